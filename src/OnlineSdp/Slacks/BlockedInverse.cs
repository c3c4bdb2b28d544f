namespace OnlineSdp.Slacks;

/// <summary>
/// The inverse of the slack S under rank-one changes, as S⁻¹ = R + C M Cᵀ. Each vector that a block of changes involves gets a slot: a column
/// u of U, with C = R U and K = Uᵀ R U. A change then costs O(k²) for k slots, and R is brought up to date by one level-3 call when they are full.
/// A vector with one or two non-zeros uses the slots of its coordinates, so an edge and the purchases at its ends share two.
/// </summary>
internal sealed class BlockedInverse : IDisposable
{
    private readonly Workspace workspace;
    private readonly bool isBlocked;
    private readonly DenseMatrix inverse = new(0, 0);
    private readonly DenseMatrix columns = new(0, 0);
    private readonly DenseMatrix scaledColumns = new(0, 0);
    private double[] gram = [], middle = [], projections = [], coefficients = [];
    private int[] coordinateInSlot = [];
    private Growable<int> slotOfCoordinate;
    private int capacity;
    private int slots;
    private int heldSlot = -1;
    private double lastQuadratic;
    private (int Slot, double Value) firstTerm, secondTerm;

    /// <param name="workspace">The solver's.</param>
    /// <param name="isBlocked">False applies every change to R at once, which exists to show what blocking is worth.</param>
    public BlockedInverse(Workspace workspace, bool isBlocked) => (this.workspace, this.isBlocked) = (workspace, isBlocked);

    public DriftEstimate Drift { get; } = new();

    /// <summary>The changes since it was computed from the data.</summary>
    public long Changes { get; private set; }

    private int Dimension => inverse.Rows;

    private MatrixView Gram => new(gram, slots, slots, capacity);

    private MatrixView Middle => new(middle, slots, slots, capacity);

    /// <summary>Discards the inverse, and lends its memory for an m × m matrix.</summary>
    public MatrixView Borrow(int dimension)
    {
        ClearSlots();
        Resize(dimension);
        return inverse.View;
    }

    /// <summary>Starts from the Cholesky factor of S that is now in the borrowed matrix.</summary>
    public void InvertFactor(ReadOnlySpan<double> coverDiagonal)
    {
        workspace.Backend.InvertFromCholesky(inverse.View);
        workspace.Tally.Flops += 2 * Math.Pow(Dimension, 3) / 3;
        Drift.Restart(inverse.View, coverDiagonal);
        Changes = 0;
    }

    /// <summary>Lets go of the vector that was probed with <c>hold</c>.</summary>
    public void Release() => heldSlot = -1;

    /// <summary>gᵀS⁻¹g. With <paramref name="hold"/>, g must be the same vector until <see cref="Release"/>, and its slot is reused.</summary>
    public double Probe(VectorView g, bool hold = false)
    {
        bool byCoordinates = g.Length <= 2;
        if (slots + 2 > capacity)
        {
            Flush();
        }

        int first = byCoordinates ? CoordinateSlot(g.Length > 0 ? g.CoordinateAt(0) : 0) : hold && heldSlot >= 0 ? heldSlot : OwnSlot(g);
        int second = byCoordinates && g.Length == 2 ? CoordinateSlot(g.CoordinateAt(1)) : first;
        heldSlot = hold && !byCoordinates ? first : heldSlot;

        // With g = U a: S⁻¹g = C b for b = a + M K a, and gᵀS⁻¹g = (K a) · b.
        (double a, double other) = (!byCoordinates ? 1 : g.Length > 0 ? g.Value[0] : 0, second == first ? 0 : g.Value[1]);
        (firstTerm, secondTerm) = ((first, a), (second, other));
        Span<double> ka = projections.AsSpan(0, slots), b = coefficients.AsSpan(0, slots);
        ReadOnlySpan<double> firstColumn = Gram.Column(first), secondColumn = Gram.Column(second);
        for (int k = 0; k < ka.Length; k++)
        {
            ka[k] = (a * firstColumn[k]) + (other * secondColumn[k]);
        }

        workspace.Backend.MultiplyVector(Middle, transpose: false, ka, 0, b);
        b[first] += a;
        b[second] += other;
        return lastQuadratic = Scans.Dot(ka, b);
    }

    /// <summary>v = factor · S⁻¹g for the vector probed last.</summary>
    public void Solve(double factor, Span<double> v)
    {
        Span<double> scaled = stackalloc double[slots];
        for (int k = 0; k < scaled.Length; k++)
        {
            scaled[k] = factor * coefficients[k];
        }

        workspace.Backend.MultiplyVector(columns.View.FirstColumns(slots), transpose: false, scaled, 0, v);
        workspace.Tally.Flops += 2.0 * Dimension * slots;
    }

    /// <summary>S += weight · g gᵀ for the vector probed last. A positive weight is a purchase, which raises Ax too.</summary>
    public void Change(VectorView g, double weight)
    {
        double factor = -weight / (1 + (weight * lastQuadratic));
        ReadOnlySpan<double> b = coefficients.AsSpan(0, slots);
        Scans.AddOuter(factor, b, middle, capacity);
        if (weight > 0)
        {
            Drift.Buy(g, weight, [firstTerm, secondTerm], projections.AsSpan(0, slots));
        }

        Drift.Change(factor, b);
        (Changes, workspace.Tally.SlackUpdates) = (Changes + 1, workspace.Tally.SlackUpdates + 1);
        if (!isBlocked)
        {
            Flush();
        }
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
        Resize(old + 1);
        for (int j = 0; j < old; j++)
        {
            inverse.View[old, j] = -solved[j] / pivot;
        }

        inverse.View[old, old] = 1 / pivot;
        Drift.Border(inverse.View, coverDiagonal, Math.Abs(schur) / coverDiagonal);
        (Changes, workspace.Tally.SlackUpdates) = (Changes + 1, workspace.Tally.SlackUpdates + 1);
        return pivot - schur;
    }

    public void Dispose()
    {
        inverse.Dispose();
        columns.Dispose();
        scaledColumns.Dispose();
    }

    private void Resize(int dimension)
    {
        if (dimension == Dimension && capacity > 0)
        {
            return;
        }

        // Wider blocks spend more on the O(k²) and O(mk) terms, and narrower ones more on streaming R through the cache.
        int width = Math.Clamp(Math.Min(dimension / 16, Math.Max(48, dimension / 32)), 16, 128) & ~7;
        inverse.Resize(dimension, dimension);
        columns.Resize(dimension, width);
        scaledColumns.Resize(dimension, width);
        slotOfCoordinate.Take(dimension).Fill(-1);
        if (width != capacity)
        {
            (capacity, gram, middle, coordinateInSlot) = (width, new double[width * width], new double[width * width], new int[width]);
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
        CopyColumn(coordinate, column);
        for (int k = 0; k <= slots; k++)
        {
            gram[(slots * capacity) + k] = c[coordinate, k];
        }

        slotOfCoordinate[coordinate] = slots;
        return EndSlot(coordinate, column);
    }

    private int OwnSlot(VectorView g)
    {
        Span<double> column = columns.View.Column(slots), spare = scaledColumns.View.Column(0);
        if (g.IsDense || g.Length * 16 > Dimension)
        {
            spare.Clear();
            g.AddTo(1, spare);
            workspace.Backend.MultiplySymmetric(inverse.View, spare, column);
            workspace.Backend.MultiplyVector(columns.View.FirstColumns(slots + 1), transpose: true, spare, 0, gram.AsSpan(slots * capacity, slots + 1));
            workspace.Tally.Flops += 2.0 * Dimension * (Dimension + slots);
            return EndSlot(-1, column);
        }

        column.Clear();
        for (int p = 0; p < g.Length; p++)
        {
            CopyColumn(g.Index[p], spare);
            new VectorView(spare).AddTo(g.Value[p], column);
        }

        for (int k = 0; k <= slots; k++)
        {
            gram[(slots * capacity) + k] = g.Dot(columns.View.Column(k));
        }

        return EndSlot(-1, column);
    }

    private int EndSlot(int coordinate, Span<double> column)
    {
        int slot = slots++;
        coordinateInSlot[slot] = coordinate;
        Scans.DropTiny(column, Drift.Scale, 1e-80 * gram[(slot * capacity) + slot]);
        Drift.AddSlot(gram.AsSpan(slot * capacity, slots));
        for (int k = 0; k <= slot; k++)
        {
            gram[(k * capacity) + slot] = gram[(slot * capacity) + k];
            middle[(k * capacity) + slot] = middle[(slot * capacity) + k] = 0;
        }

        return slot;
    }

    /// <summary>A whole column of R, of which only the lower triangle is held.</summary>
    private void CopyColumn(int coordinate, Span<double> column)
    {
        MatrixView r = inverse.View;
        ReadOnlySpan<double> data = r.Data;
        for (int j = 0, at = coordinate, stride = r.Stride; j < coordinate; j++, at += stride)
        {
            column[j] = data[at];
        }

        r.LowerColumn(coordinate).CopyTo(column[coordinate..]);
    }

    private void Flush()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Update);
        MatrixView c = columns.View.FirstColumns(slots), cm = scaledColumns.View.FirstColumns(slots);
        workspace.Backend.Multiply(1, c, false, Middle, false, 0, cm);
        workspace.Backend.UpdateLower(1, cm, c, inverse.View);
        workspace.Tally.Flops += (double)Dimension * Dimension * slots;
        Drift.Flush(inverse.View, c);
        ClearSlots();
    }

    private void ClearSlots()
    {
        for (int k = 0; k < slots; k++)
        {
            if (coordinateInSlot[k] >= 0)
            {
                slotOfCoordinate[coordinateInSlot[k]] = -1;
            }
        }

        (slots, heldSlot) = (0, -1);
    }
}
