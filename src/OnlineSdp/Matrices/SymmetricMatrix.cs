using static System.FormattableString;

namespace OnlineSdp;

/// <summary>
/// An immutable real symmetric matrix in one of four forms. The factories copy their arguments and throw
/// <see cref="CoveringInputException"/> for a wrong shape, a value that is not finite, asymmetry or a repeated entry.
/// </summary>
public sealed class SymmetricMatrix : IShared
{
    private SymmetricMatrix(int dimension, MatrixForm form) => (Dimension, Form) = (dimension, form);

    /// <summary>The number of rows, and of columns.</summary>
    public int Dimension { get; }

    /// <summary>How the matrix is held.</summary>
    public MatrixForm Form { get; }

    /// <summary>The diagonal and sparse forms: the non-zeros of the lower triangle, row by row.</summary>
    internal MatrixEntry[] StoredEntries { get; private init; } = [];

    /// <summary>The dense form: the lower triangle, row by row.</summary>
    internal double[] Packed { get; private init; } = [];

    internal VectorList? StoredFactors { get; private init; }

    /// <summary>A matrix from all its entries, row by row.</summary>
    /// <param name="dimension">The number of rows.</param>
    /// <param name="values">The dimension² entries.</param>
    /// <param name="tolerance">How far two mirrored entries may differ, relative to the geometric mean of their diagonal entries. Their mean is
    /// kept.</param>
    public static SymmetricMatrix Dense(int dimension, ReadOnlySpan<double> values, double tolerance = Contract.DefaultTolerance)
    {
        InputChecks.RequireDimension(dimension);
        InputChecks.RequireTolerance(tolerance);
        InputChecks.RequireLength(values.Length, (long)dimension * dimension, "The dense matrix");
        double[] packed = new double[PackedStore.Length(dimension)];
        for (int i = 0, at = 0; i < dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                (double below, double above) = (values[(i * dimension) + j], values[(j * dimension) + i]);
                InputChecks.RequireEntry(i, j, below);
                InputChecks.RequireEntry(j, i, above);
                if (below != above
                    && Math.Abs(below - above) > tolerance * Math.Sqrt(Math.Abs(values[i * (dimension + 1)] * values[j * (dimension + 1)])))
                {
                    string entries = Invariant($"entry ({j}, {i}) is {above} and entry ({i}, {j}) is {below}");
                    throw new CoveringInputException($"The matrix is not symmetric: {entries}. Make them equal.") { Coordinate = i };
                }

                packed[at++] = (below + above) / 2;
            }
        }

        return FromPacked(dimension, packed);
    }

    /// <summary>A diagonal matrix.</summary>
    public static SymmetricMatrix Diagonal(ReadOnlySpan<double> diagonal)
    {
        Growable<MatrixEntry> entries = default;
        for (int j = 0; j < diagonal.Length; j++)
        {
            InputChecks.RequireEntry(j, j, diagonal[j]);
            if (diagonal[j] != 0)
            {
                entries.Add(new(j, j, diagonal[j]));
            }
        }

        return FromEntries(diagonal.Length, entries.Span.ToArray());
    }

    /// <summary>A matrix from its non-zeros, with each off-diagonal pair once, in either triangle.</summary>
    public static SymmetricMatrix Sparse(int dimension, ReadOnlySpan<MatrixEntry> entries)
    {
        InputChecks.RequireDimension(dimension);
        var sorted = new MatrixEntry[entries.Length];
        long[] keys = new long[entries.Length];
        for (int p = 0; p < entries.Length; p++)
        {
            (int row, int column, double value) = entries[p];
            InputChecks.RequireIndex(row, dimension);
            InputChecks.RequireIndex(column, dimension);
            InputChecks.RequireEntry(row, column, value);
            sorted[p] = new(Math.Max(row, column), Math.Min(row, column), value);
            keys[p] = ((long)sorted[p].Row << 32) + sorted[p].Column;
        }

        Array.Sort(keys, sorted);
        int kept = 0;
        for (int p = 0; p < sorted.Length; p++)
        {
            if (p > 0 && keys[p] == keys[p - 1])
            {
                string place = $"Entry ({sorted[p].Row}, {sorted[p].Column})";
                throw new CoveringInputException($"{place} is repeated. Give each pair once, in either triangle.") { Coordinate = sorted[p].Row };
            }

            sorted[kept] = sorted[p];
            kept += sorted[kept].Value != 0 ? 1 : 0;
        }

        Array.Resize(ref sorted, kept);
        return FromEntries(dimension, sorted);
    }

    /// <summary>The sum of g gᵀ over dense vectors g, given one after another.</summary>
    public static SymmetricMatrix Factored(int dimension, ReadOnlySpan<double> factors)
    {
        InputChecks.RequireDimension(dimension);
        if (dimension == 0 ? factors.Length != 0 : factors.Length % dimension != 0)
        {
            throw new CoveringInputException($"The factors hold {factors.Length} values, which is not a multiple of the dimension {dimension}.");
        }

        var list = new VectorList();
        for (int at = 0; at < factors.Length; at += dimension)
        {
            list.AddChecked(factors.Slice(at, dimension), dimension);
        }

        return FromFactors(dimension, list);
    }

    /// <summary>The sum of g gᵀ over sparse vectors g.</summary>
    public static SymmetricMatrix Factored(int dimension, ReadOnlySpan<IndexedVector> factors)
    {
        InputChecks.RequireDimension(dimension);
        var list = new VectorList();
        foreach (IndexedVector factor in factors)
        {
            list.AddChecked(factor.Index.Span, factor.Value.Span, dimension);
        }

        return FromFactors(dimension, list);
    }

    /// <summary>The non-zeros of the lower triangle, row by row. A factored matrix is multiplied out.</summary>
    public IEnumerable<MatrixEntry> Entries() => Array.AsReadOnly(this.LowerEntries());

    /// <summary>Copies of the vectors of a factored matrix. Empty for the other forms.</summary>
    public IReadOnlyList<IndexedVector> Factors()
    {
        var factors = new IndexedVector[StoredFactors?.Count ?? 0];
        for (int k = 0; k < factors.Length; k++)
        {
            VectorView factor = StoredFactors![k];
            factors[k] = new(factor.IsDense ? Enumerable.Range(0, factor.Length).ToArray() : factor.Index.ToArray(), factor.Value.ToArray());
        }

        return factors;
    }

    /// <summary>All the dimension² entries, row by row.</summary>
    public double[] ToArray()
    {
        InputChecks.RequireMatrixDimension(Dimension);
        Limits.RequireMemory(8L * Dimension * Dimension, "The dense matrix");
        double[] values = new double[Dimension * Dimension];
        var view = new LinearAlgebra.MatrixView(values, Dimension, Dimension);
        this.AddTo(1, view);
        for (int j = 0; j < Dimension; j++)
        {
            for (int i = j + 1; i < Dimension; i++)
            {
                view[j, i] = view[i, j];
            }
        }

        return values;
    }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant(
        $"{Form} {Dimension} × {Dimension}{(Dimension <= 2 ? " " + Text.Of(ToArray()) : "")}");

    internal static SymmetricMatrix FromEntries(int dimension, MatrixEntry[] entries) =>
        new(dimension, Array.TrueForAll(entries, entry => entry.Row == entry.Column) ? MatrixForm.Diagonal : MatrixForm.Sparse)
        {
            StoredEntries =
            entries
        };

    internal static SymmetricMatrix FromPacked(int dimension, double[] packed) => new(dimension, MatrixForm.Dense) { Packed = packed };

    internal static SymmetricMatrix FromFactors(int dimension, VectorList factors) => new(dimension, MatrixForm.Factored) { StoredFactors = factors };
}
