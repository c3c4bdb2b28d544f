namespace OnlineSdp.Factors;

/// <summary>
/// The inverse of the slack S under rank-one changes, as S⁻¹ = R + C M Cᵀ. Each vector that a block of changes involves gets a slot: a column
/// u of U, with C = R U and K = Uᵀ R U. A change then costs O(k²) for k slots, and R is brought up to date by one level-3 call when they are full.
/// A vector with one or two non-zeros uses the slots of its coordinates, so an edge and the purchases at its ends share two.
/// </summary>
internal sealed class BlockedInverse(DenseMatrix inverse, Workspace workspace) : KeptInverse
{
    private readonly DenseMatrix columns = new(0, 0);
    private readonly DenseMatrix scaledColumns = new(0, 0);
    private double[] products = [], middle = [], projections = [], coefficients = [];
    private int[] coordinateInSlot = [];
    private Growable<int> slotOfCoordinate;
    private int capacity;
    private int slots;
    private double lastQuadratic;
    private Growable<(int Slot, double Value)> terms = new(32);
    private AlignedScratch panel;
    private bool isChanged;

    /// <summary>The columns of R that were read across its lower triangle in this block. Past a few, it pays to fill the upper one.</summary>
    private int crossReads;

    public override DriftEstimate Drift { get; } = new();

    /// <summary>Renewing it after so many changes backs up the estimate of its drift, at a few percent of their cost.</summary>
    public override bool IsWorn => Changes >= 1024 + (64L * Dimension);

    public override int ChangesForFactorisation => Math.Max(8, Dimension / 4);

    private int Dimension => inverse.Rows;

    private bool IsMirrored => crossReads < 0;

    private MatrixView Products => new(products, slots, slots, capacity);

    private MatrixView Middle => new(middle, slots, slots, capacity);


    /// <summary>The size to keep room for, when it is to be appended to. Set it before <see cref="Start"/>.</summary>
    public int Room { get; set; }

    public override void Start(ReadOnlySpan<double> coverDiagonal)
    {
        Resize();
        workspace.Backend.InvertFromCholesky(inverse.View);
        workspace.Tally.AddDense(2 * Math.Pow(Dimension, 3) / 3);
        Drift.Restart(inverse.View, coverDiagonal);
        Changes = 0;
    }

    /// <summary>Makes sure of so many free slots, if there can be.</summary>
    public bool TryMakeRoom(int count)
    {
        if (count > 0 && slots + count > capacity)
        {
            Flush();
        }

        return count <= capacity;
    }

    /// <summary>A slot, of which the vector is a multiple. Make room first.</summary>
    public (int Slot, double Value) Slot(VectorView g) => g.Length == 1 ? (CoordinateSlot(g.CoordinateAt(0)), g.Value[0]) : (OwnSlot(g), 1);


    public override double Probe(VectorView g)
    {
        TryMakeRoom(2);
        return g.Length == 2 ? Probe([(CoordinateSlot(g.CoordinateAt(0)), g.Value[0]), (CoordinateSlot(g.CoordinateAt(1)), g.Value[1])])
            : Probe([Slot(g)]);
    }

    /// <summary>The same for g = U a, given by the terms of a. Then S⁻¹g = C b for b = a + M K a, and gᵀS⁻¹g = (K a) · b.</summary>
    public double Probe(ReadOnlySpan<(int Slot, double Value)> combination)
    {
        combination.CopyTo(terms.Take(combination.Length));
        Span<double> ka = projections.AsSpan(0, slots), b = coefficients.AsSpan(0, slots);
        ka.Clear();
        foreach ((int slot, double value) in combination)
        {
            Scans.AddMultiple(value, Products.Column(slot), ka);
        }

        workspace.Backend.MultiplyVector(Middle, transpose: false, ka, 0, b);
        foreach ((int slot, double value) in combination)
        {
            b[slot] += value;
        }

        workspace.Tally.Work += 100 + (0.1 * slots * slots);
        return lastQuadratic = Scans.Dot(ka, b);
    }

    /// <summary>uᵀS⁻¹g for a slot's vector and the one probed last.</summary>
    public double ProductWith(int slot) => Scans.Dot(Products.Column(slot), coefficients);

    public override void Solve(Span<double> v)
    {
        workspace.Backend.MultiplyVector(columns.View.FirstColumns(slots), transpose: false, coefficients, 0, v);
        workspace.Tally.AddStreamed(2.0 * Dimension * slots);
    }

    public override void Buy(VectorView g, double weight)
    {
        Probe(g);
        Drift.Raise(g, weight);
        Change(g, weight);
    }

    public override void Change(VectorView g, double weight)
    {
        ChangeByTerms(weight);
        workspace.Tally.SlackUpdates++;
    }

    /// <summary>The change itself. Returns whether the slots are still there.</summary>
    public bool ChangeByTerms(double weight)
    {
        double factor = -weight / (1 + (weight * lastQuadratic));
        ReadOnlySpan<double> b = coefficients.AsSpan(0, slots);
        Scans.AddOuter(factor, b, middle, capacity);
        if (weight > 0)
        {
            Drift.Buy(weight, terms.Span, projections.AsSpan(0, slots));
        }

        Drift.Change(factor, b);
        (Changes, isChanged) = (Changes + 1, true);
        if (!workspace.IsBlocked)
        {
            Flush();
        }

        return workspace.IsBlocked;
    }

    public override void AddError(double share) => Drift.Add(share * Drift.Condition);

    public override void Gram(VectorList vectors, MatrixView gram)
    {
        int count = vectors.Count;
        if (count <= 4 || (count <= capacity / 2 && vectors.StoredValues <= 2 * count))
        {
            GramBySolves(vectors, gram, Dimension);
            return;
        }

        Flush();
        Mirror();
        MatrixView both = panel.Take(Dimension, 2 * count);
        MatrixView given = both.FirstColumns(count), solved = both.Slice(0, count, Dimension, count);
        given.Clear();
        for (int k = 0; k < count; k++)
        {
            vectors[k].AddTo(1, given.Column(k));
        }

        workspace.Backend.Multiply(1, inverse.View, false, given, false, 0, solved);
        workspace.Backend.Multiply(1, given, true, solved, false, 0, gram);
        workspace.Tally.AddDense(2.0 * count * Dimension * (Dimension + count));
    }

    /// <summary>
    /// Adds a last row to S. If S would then not be safely definite, its diagonal entry is taken larger than it is, by the amount returned:
    /// the caller owes that much as an arrival along the new coordinate.
    /// </summary>
    public double Border(ReadOnlySpan<double> row, double coverDiagonal)
    {
        Flush();
        int old = Dimension;
        double[] solved = new double[old];
        workspace.Backend.MultiplySymmetric(inverse.View, row[..old], solved);
        double schur = row[old] - Scans.Dot(solved, row);
        double pivot = schur > 1e-3 * coverDiagonal ? schur : Math.Max(coverDiagonal, -schur);
        new VectorView(solved).AddOuterTo(1 / pivot, inverse.View);
        inverse.Resize(old + 1, old + 1);
        Resize();
        for (int j = 0; j < old; j++)
        {
            inverse.View[old, j] = -solved[j] / pivot;
        }

        inverse.View[old, old] = 1 / pivot;
        Drift.Border(inverse.View, coverDiagonal, Math.Abs(schur) / coverDiagonal);
        (Changes, workspace.Tally.SlackUpdates) = (Changes + 1, workspace.Tally.SlackUpdates + 1);
        return pivot - schur;
    }

    /// <summary>
    /// Takes back the elimination of a coordinate, which becomes the last: S was the Schur complement of its pivot, with this column of L.
    /// The slots stay as they are.
    /// </summary>
    public void Append(VectorView column, double pivot, double coverDiagonal)
    {
        int old = Dimension;
        Span<double> solved = scaledColumns.View.Column(1);
        Multiply(column, solved);
        inverse.Reset(old + 1, old + 1, 0);
        MatrixView r = inverse.View;
        double entry = (1 / pivot) + column.Dot(solved), terms = 0;
        for (int j = 0; j < old; j++)
        {
            r[old, j] = r[j, old] = -solved[j];
        }

        for (int p = 0; p < column.Length; p++)
        {
            terms += Math.Abs(column.Value[p]) * Math.Sqrt(Math.Abs(r[column.Index[p], column.Index[p]]));
        }

        r[old, old] = entry;
        columns.Reset(old + 1, capacity, 0);
        scaledColumns.Reset(old + 1, capacity, 0);
        MatrixView c = columns.View;
        slotOfCoordinate.Add(-1);
        for (int k = 0; k < slots; k++)
        {
            c[old, k] = -column.Dot(c.Column(k));
        }

        Drift.Append(entry, terms * terms, coverDiagonal);
    }

    public override void Dispose()
    {
        columns.Dispose();
        scaledColumns.Dispose();
    }

    private void Resize()
    {
        int dimension = Dimension;
        (slots, crossReads, isChanged) = (0, 0, false);

        // Wider blocks spend more on the O(k²) and O(mk) terms, and narrower ones more on streaming R through the cache.
        int width = Math.Clamp(Math.Max(dimension, Room * 3 / 4) / 16, 32, 128) & ~7;

        columns.Reset(dimension, width, Room);
        scaledColumns.Reset(dimension, width, Room);

        Drift.Reserve(Room);
        slotOfCoordinate.Reserve(Room);
        slotOfCoordinate.Take(dimension).Fill(-1);
        if (width != capacity)
        {
            (capacity, products, middle, coordinateInSlot) = (width, new double[width * width], new double[width * width], new int[width]);
            (projections, coefficients) = (new double[width], new double[width]);
        }
    }

    private int CoordinateSlot(int coordinate)
    {
        if (slotOfCoordinate[coordinate] >= 0)
        {
            return slotOfCoordinate[coordinate];
        }

        MatrixView c = columns.View;
        Span<double> column = c.Column(slots);
        Column(coordinate, column).CopyTo(column);
        for (int k = 0; k <= slots; k++)
        {
            products[(slots * capacity) + k] = c[coordinate, k];
        }

        slotOfCoordinate[coordinate] = slots;
        return EndSlot(coordinate, column);
    }

    private int OwnSlot(VectorView g)
    {
        Span<double> column = columns.View.Column(slots);
        if (Multiply(g, column))
        {
            Span<double> ofSlot = products.AsSpan(slots * capacity, slots + 1);
            workspace.Backend.MultiplyVector(columns.View.FirstColumns(slots + 1), transpose: true, scaledColumns.View.Column(0), 0, ofSlot);
            return EndSlot(-1, column);
        }

        MatrixView c = columns.View;
        for (int k = 0; k <= slots; k++)
        {
            products[(slots * capacity) + k] = g.Dot(c.Column(k));
        }

        return EndSlot(-1, column);
    }

    /// <summary>product = R g. Returns whether g is so full that it was written out, in the first spare column.</summary>
    private bool Multiply(VectorView g, Span<double> product)
    {
        Span<double> spare = scaledColumns.View.Column(0);
        if (g.IsDense || g.Length * 2 > Dimension)
        {
            spare.Clear();
            g.AddTo(1, spare);
            workspace.Backend.MultiplySymmetric(inverse.View, spare, product);
            workspace.Tally.AddStreamed(2.0 * Dimension * (Dimension + slots));
            return true;
        }

        product.Clear();
        int p = 0;
        for (; p < g.Length && !IsMirrored; p++)
        {
            Scans.AddMultiple(g.Value[p], Column(g.Index[p], spare), product);
        }

        Scans.AddColumns(inverse.View, g.Index[p..], g.Value[p..], product);
        workspace.Tally.AddStreamed(2.0 * Dimension * (g.Length - p));

        return false;
    }

    private int EndSlot(int coordinate, Span<double> column)
    {
        int slot = slots++;
        coordinateInSlot[slot] = coordinate;
        Scans.DropTiny(column, Drift.Scale, 1e-80 * products[(slot * capacity) + slot]);
        Drift.AddSlot(products.AsSpan(slot * capacity, slots));
        for (int k = 0; k <= slot; k++)
        {
            products[(k * capacity) + slot] = products[(slot * capacity) + k];
            middle[(k * capacity) + slot] = middle[(slot * capacity) + k] = 0;
        }

        return slot;
    }

    /// <summary>A whole column of R: in place if the upper triangle is filled, and otherwise gathered into the spare vector.</summary>
    private Span<double> Column(int coordinate, Span<double> spare)
    {
        MatrixView r = inverse.View;
        workspace.Tally.AddStreamed(2.0 * Dimension);
        if (IsMirrored || ++crossReads > capacity + (Dimension / 16))
        {
            Mirror();
            return r.Column(coordinate);
        }

        ReadOnlySpan<double> data = r.Data;
        for (int j = 0, at = coordinate, stride = r.Stride; j < coordinate; j++, at += stride)
        {
            spare[j] = data[at];
        }

        r.LowerColumn(coordinate).CopyTo(spare[coordinate..]);
        return spare;
    }

    private void Mirror()
    {
        if (!IsMirrored)
        {
            workspace.Backend.Mirror(inverse.View);
            crossReads = -1;
        }
    }

    private void Flush()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Update);
        MatrixView c = columns.View.FirstColumns(slots), cm = scaledColumns.View.FirstColumns(slots);
        if (isChanged)
        {
            workspace.Backend.Multiply(1, c, false, Middle, false, 0, cm);
            workspace.Backend.UpdateLower(1, cm, c, inverse.View);
            workspace.Tally.AddDense((double)Dimension * Dimension * slots);
            crossReads = 0;
        }

        Drift.Flush(inverse.View, c);
        for (int k = 0; k < slots; k++)
        {
            if (coordinateInSlot[k] >= 0)
            {
                slotOfCoordinate[coordinateInSlot[k]] = -1;
            }
        }

        (slots, isChanged) = (0, false);
    }
}
