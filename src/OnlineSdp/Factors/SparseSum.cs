namespace OnlineSdp.Factors;

/// <summary>A sum held by the entries of a shared pattern, with a sparse factor.</summary>
internal sealed class SparseSum(SparsePattern pattern, Workspace workspace) : SumMatrix
{
    private Growable<double> values;
    private (FactorPaths Paths, VectorList Remainders)? started;
    private int size;

    public SparsePattern Pattern => pattern;

    /// <summary>The entries by their numbers. Later ones are zero.</summary>
    public ReadOnlySpan<double> Values => values.Span;

    public SparseFactor Factor { get; } = new(workspace);

    public override int Dimension => size;

    public override (double Factor, double Solve) Work => Factor.Work;

    public override double this[int row, int column] => pattern.Find(row, column) is var entry && (uint)entry < values.Count ? values[entry] : 0;

    public override ref double Diagonal(int coordinate) => ref values[pattern.Diagonal(coordinate)];

    public override void Resize(int dimension)
    {
        for (int entry = 0; dimension < size && entry < values.Count; entry++)
        {
            values[entry] = pattern[entry].Row < dimension ? values[entry] : 0;
        }

        pattern.Widen(size = dimension);
        Follow();
    }

    public override void Clear(int dimension)
    {
        values.Truncate(size = 0);
        Resize(dimension);
    }

    public override void Scale(double factor) => Scans.Scale(factor, values.Span);

    public override void Add(int row, int column, double value)
    {
        int entry = pattern.FindOrAdd(row, column);
        if (entry >= values.Count)
        {
            Follow();
        }

        values[entry] += value;
    }

    public override void Add(MatrixSet matrices, ReadOnlySpan<double> weights)
    {
        pattern.Learn(matrices);
        workspace.Tally.Work += pattern.AddLearnt(weights, Follow());
    }

    public override void Add(VectorList vectors, double scale, ReadOnlySpan<double> weights = default)
    {
        for (int k = 0; k < vectors.Count; k++)
        {
            VectorView g = vectors[k];
            double weight = weights.IsEmpty ? scale : scale * weights[k];
            pattern.RequireRoom(g.Length);
            for (int p = 0; p < g.Length && weight != 0; p++)
            {
                for (int q = 0; q <= p && g.Value[p] != 0; q++)
                {
                    Add(g.CoordinateAt(p), g.CoordinateAt(q), weight * g.Value[p] * g.Value[q]);
                }
            }
        }
    }

    public override void Add(SumMatrix other, double weight) => Scans.AddMultiple(weight, ((SparseSum)other).Values, Follow());

    public override void Multiply(ReadOnlySpan<double> v, Span<double> product)
    {
        product.Clear();
        for (int entry = 0; entry < values.Count; entry++)
        {
            if (values[entry] is not 0 and double value && pattern[entry] is (int row, int column))
            {
                product[row] += value * v[column];
                product[column] += row == column ? 0 : value * v[row];
            }
        }

        workspace.Tally.Work += 2.0 * values.Count;
    }

    public override void Multiply(MatrixView lanes, MatrixView products)
    {
        products.Clear();
        for (int entry = 0; entry < values.Count; entry++)
        {
            if (values[entry] is not 0 and double value && pattern[entry] is (int row, int column))
            {
                Scans.AddMultiple(value, lanes.Column(column), products.Column(row));
                Scans.AddMultiple(value, row == column ? default : lanes.Column(row), products.Column(column));
            }
        }

        workspace.Tally.AddStreamed(4.0 * values.Count * (lanes.Rows + 8));
    }

    public override SymmetricMatrix ToMatrix()
    {
        Growable<MatrixEntry> entries = default;
        for (int entry = 0; entry < values.Count; entry++)
        {
            if (values[entry] != 0)
            {
                entries.Add(new(pattern[entry].Row, pattern[entry].Column, values[entry]));
            }
        }

        return MatrixOperations.FromUnsorted(size, entries.Span);
    }

    /// <summary>Empties a coordinate's row and column.</summary>
    public void Remove(int coordinate)
    {
        for (int entry = 0; entry < values.Count; entry++)
        {
            values[entry] = pattern[entry].Row == coordinate || pattern[entry].Column == coordinate ? 0 : values[entry];
        }
    }

    public override bool TryFactor()
    {
        started = null;
        return Factor.TryFactor(this);
    }

    public override void Forward(Span<double> b) => Factor.Forward(b);

    public override void Forward(VectorView g, VectorList solved)
    {
        if (started is null)
        {
            (started = (new(Factor), new())).Value.Paths.Start();
        }

        started.Value.Remainders.Clear();
        started.Value.Paths.Forward(g, solved, started.Value.Remainders);
    }

    public override void Backward(Span<double> b) => Factor.Backward(b);

    public override void Solve(MatrixView lanes) => Factor.Solve(lanes);

    public override void Solve(Span<double> b) => Factor.Solve(b);

    public override void FindLowest(ReadOnlySpan<double> diagonal, Span<double> v)
    {
        using var scale = new SparseSum(pattern, workspace);
        scale.Resize(size);
        for (int j = 0; j < size; j++)
        {
            scale.Diagonal(j) = diagonal[j];
        }

        Scale(-1);
        if (!new SparsePencil(this, scale, workspace).TryLargest(precision: 0.1, floor: Contract.Rounding(size) / 4, v, out _))
        {
            throw PrecisionException.OutOfRange();
        }
    }

    public override bool TryLargestRatio(SumMatrix positive, Span<double> v, out double ratio) =>
        new SparsePencil(this, (SparseSum)positive, workspace).TryLargest(precision: 1e-11, floor: 0, v, out ratio);

    public override void Dispose() => Factor.Dispose();

    /// <summary>Takes in the entries that the pattern has gained.</summary>
    private Span<double> Follow()
    {
        values.Reserve(pattern.Capacity);
        values.Extend(pattern.Count - values.Count).Clear();
        return values.Span;
    }
}
