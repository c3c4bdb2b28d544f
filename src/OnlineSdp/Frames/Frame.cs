namespace OnlineSdp.Frames;

/// <summary>
/// The coordinates that the solver works in, where the sum of the matrices is definite and well conditioned. Most axes are the caller's own
/// coordinates, so sparse data stays sparse. A coordinate that the others determine is dropped, and one that they nearly determine is replaced
/// by what is left of it. Immutable.
/// </summary>
internal sealed class Frame : IShared
{
    /// <summary>The axis that each coordinate is, or −1.</summary>
    private readonly int[] positions;

    /// <summary>The axes that are not plain coordinates.</summary>
    private readonly int[] combined;

    public Frame(int dimension, Axis[] axes, NullAxis[] nulls, double nullError)
    {
        (Axes, Nulls, NullError) = (axes, nulls, nullError);
        positions = new int[dimension];
        Array.Fill(positions, -1);
        for (int k = 0; k < axes.Length; k++)
        {
            positions[axes[k].Coordinate] = axes[k].Combination is null ? k : positions[axes[k].Coordinate];
        }

        combined = [.. Enumerable.Range(0, axes.Length).Where(k => axes[k].Combination is not null)];
    }

    /// <summary>The caller's dimension.</summary>
    public int Dimension => positions.Length;

    /// <summary>The axes; those that are plain coordinates come in ascending order.</summary>
    public Axis[] Axes { get; }

    /// <summary>A basis of the directions that were dropped.</summary>
    public NullAxis[] Nulls { get; }

    /// <summary>The squared relative error of the null directions.</summary>
    public double NullError { get; }

    public bool HasCombinations => combined.Length > 0;

    public bool IsIdentity => Axes.Length == Dimension && !HasCombinations;

    /// <summary>Appends the vector in working coordinates.</summary>
    public void Map(VectorView vector, VectorList into)
    {
        if (vector.IsDense)
        {
            Span<double> mapped = into.AddDense(Axes.Length);
            for (int k = 0; k < Axes.Length; k++)
            {
                mapped[k] = Axes[k].AccurateDot(vector);
            }

            return;
        }

        for (int p = 0, c = 0; p <= vector.Length; p++)
        {
            int position = p < vector.Length ? positions[vector.Index[p]] : Axes.Length;
            bool isPlain = p < vector.Length && IsPlain(position);
            for (; (isPlain || p == vector.Length) && c < combined.Length && combined[c] < position; c++)
            {
                into.Append(combined[c], Axes[combined[c]].AccurateDot(vector));
            }

            into.Append(position, isPlain ? vector.Value[p] : 0);
        }

        into.EndVector();
    }

    public SymmetricMatrix Map(SymmetricMatrix matrix)
    {
        if (IsIdentity)
        {
            return matrix;
        }

        VectorList? factors = matrix.StoredFactors;
        if (HasCombinations && matrix.Form == MatrixForm.Diagonal && SmallFactoriser.TryAppend(matrix.StoredEntries, factors = new()) is false)
        {
            factors = null;
        }

        if (factors is null)
        {
            return MapEntries(matrix.LowerEntries());
        }

        VectorList mapped = new(), compact = new();
        for (int k = 0; k < factors.Count; k++)
        {
            Map(factors[k], mapped);
            compact.Add(mapped[k]);
        }

        return SymmetricMatrix.FromFactors(Axes.Length, compact);
    }

    public MatrixSet Map(MatrixSet matrices)
    {
        if (IsIdentity)
        {
            return matrices;
        }

        var builder = new MatrixSetBuilder(Axes.Length);
        for (int i = 0; i < matrices.Count; i++)
        {
            builder.Add(Map(matrices.Matrix(i)));
        }

        return builder.Build();
    }

    /// <summary>Row k of a matrix in working coordinates.</summary>
    public double[] MapRow(ReadOnlySpan<MatrixEntry> entries, int k)
    {
        double[] direction = Axes[k].ToArray(Dimension);
        var product = new AccurateSum[Dimension];
        foreach ((int row, int column, double value) in entries)
        {
            product[row].AddProduct(value, direction[column]);
            product[column].AddProduct(row == column ? 0 : value, direction[row]);
        }

        return Array.ConvertAll(Axes, axis => axis.AccurateDot(product));
    }

    /// <summary>
    /// A working direction in the caller's coordinates. Replaced axes can cancel, so they are summed in twice the working precision.
    /// </summary>
    public double[] Unmap(VectorView direction)
    {
        var sums = new AccurateSum[Dimension];
        for (int p = 0; p < direction.Length; p++)
        {
            Axis axis = Axes[direction.CoordinateAt(p)];
            sums[axis.Coordinate].AddProduct(direction.Value[p], axis.Combination is null ? 1 : 0);
            for (int q = 0; q < axis.Combination?.Length; q++)
            {
                sums[axis.View.CoordinateAt(q)].AddProduct(direction.Value[p], axis.Combination[q]);
            }
        }

        return Array.ConvertAll(sums, sum => sum.Value);
    }

    /// <summary>
    /// A working dual matrix in the caller's coordinates. With replaced axes it must be diagonal or factored, and comes back factored: its entries
    /// would be so large that their rounding hid Aᵢ•Y, and factors lose only half as many digits.
    /// </summary>
    public SymmetricMatrix Unmap(SymmetricMatrix dual)
    {
        if (!HasCombinations)
        {
            return dual.Moved(Dimension, k => Axes[k].Coordinate);
        }

        VectorList factors = dual.StoredFactors ?? new(), given = new();
        SmallFactoriser.TryAppend(dual.StoredEntries, factors);
        for (int k = 0; k < factors.Count; k++)
        {
            given.Add(new VectorView(Unmap(factors[k])));
        }

        return SymmetricMatrix.FromFactors(Dimension, given);
    }

    /// <summary>The inverse of <see cref="Unmap(SymmetricMatrix)"/>, up to directions that no variable covers.</summary>
    public SymmetricMatrix Restate(SymmetricMatrix dual)
    {
        if (IsIdentity || (!HasCombinations && dual.Form != MatrixForm.Factored))
        {
            return Map(dual);
        }

        (VectorList factors, VectorList working, double[] v) = (dual.StoredFactors ?? new(), new(), new double[Dimension]);
        SmallFactoriser.TryAppend(dual.StoredEntries, factors);
        for (int k = 0; k < factors.Count; k++)
        {
            Array.Clear(v);
            factors[k].AddTo(1, v);
            working.Add(new VectorView(Restate(v)));
        }

        return SymmetricMatrix.FromFactors(Axes.Length, working);
    }

    /// <summary>Another frame's axes in this one's working coordinates, which maps a working matrix from this frame to that.</summary>
    public Frame Towards(Frame next)
    {
        Axis Restated(Axis axis) =>
            axis.Combination is null && positions[axis.Coordinate] >= 0 ? new(positions[axis.Coordinate]) : new(0, Restate(axis.ToArray(Dimension)));
        return new Frame(Axes.Length, Array.ConvertAll(next.Axes, Restated), [], 0);
    }

    /// <summary>The combination of the null directions that agrees with v on their own coordinates.</summary>
    public void ProjectOntoNulls(ReadOnlySpan<double> v, Span<double> projected)
    {
        projected.Clear();
        foreach (NullAxis direction in Nulls)
        {
            direction.Axis.AddTo(v[direction.Axis.Coordinate], projected);
        }
    }

    /// <summary>The working coordinates of a direction, which is overwritten.</summary>
    private double[] Restate(double[] v)
    {
        foreach (Axis axis in Nulls.Select(direction => direction.Axis).Concat(combined.Reverse().Select(position => Axes[position])))
        {
            // An axis is 1 at its own coordinate, where no axis before it is anything.
            double amount = v[axis.Coordinate];
            axis.AddTo(-amount, v);
            v[axis.Coordinate] = amount;
        }

        return Array.ConvertAll(Axes, axis => v[axis.Coordinate]);
    }

    private SymmetricMatrix MapEntries(MatrixEntry[] entries)
    {
        Growable<MatrixEntry> mapped = default;
        foreach ((int row, int column, double value) in entries)
        {
            if (IsPlain(positions[row]) && IsPlain(positions[column]))
            {
                mapped.Add(new(positions[row], positions[column], value));
            }
        }

        foreach (int k in combined)
        {
            double[] row = Array.Exists(entries, entry => Axes[k][entry.Row] != 0 || Axes[k][entry.Column] != 0) ? MapRow(entries, k) : [];
            for (int j = 0; j < row.Length; j++)
            {
                if (row[j] != 0 && (j <= k || IsPlain(j)))
                {
                    mapped.Add(new(Math.Max(j, k), Math.Min(j, k), row[j]));
                }
            }
        }

        return HasCombinations
            ? MatrixOperations.FromUnsorted(Axes.Length, mapped.Span)
            : SymmetricMatrix.FromEntries(Axes.Length, mapped.Span.ToArray());
    }

    private bool IsPlain(int position) => position >= 0 && Axes[position].Combination is null;
}
