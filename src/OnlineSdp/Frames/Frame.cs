namespace OnlineSdp.Frames;

/// <summary>
/// The coordinates that the solver works in, where the sum of the matrices is definite and well conditioned. Most axes are the caller's own
/// coordinates, so sparse data stays sparse. A coordinate that the others determine is dropped, and one that they nearly determine is replaced
/// by what is left of it. Immutable.
/// </summary>
internal sealed class Frame
{
    private readonly int[] positions;

    public Frame(int dimension, Axis[] axes, NullAxis[] nulls, double nullError)
    {
        (Axes, Nulls, NullError) = (axes, nulls, nullError);
        positions = new int[dimension];
        Array.Fill(positions, -1);
        for (int k = 0; k < axes.Length; k++)
        {
            positions[axes[k].Coordinate] = k;
            HasCombinations |= axes[k].Combination is not null;
        }
    }

    /// <summary>The caller's dimension.</summary>
    public int Dimension => positions.Length;

    /// <summary>The axes; those that are plain coordinates come in ascending order.</summary>
    public Axis[] Axes { get; }

    /// <summary>A basis of the directions that were dropped.</summary>
    public NullAxis[] Nulls { get; }

    /// <summary>The squared relative error of the null directions.</summary>
    public double NullError { get; }

    public bool HasCombinations { get; }

    public bool IsIdentity => Axes.Length == Dimension && !HasCombinations;

    /// <summary>Appends the vector in working coordinates.</summary>
    public void Map(VectorView vector, VectorList into)
    {
        if (HasCombinations || vector.IsDense)
        {
            Span<double> mapped = into.AddDense(Axes.Length);
            for (int k = 0; k < Axes.Length; k++)
            {
                mapped[k] = Axes[k].AccurateDot(vector);
            }

            return;
        }

        for (int p = 0; p < vector.Length; p++)
        {
            int position = positions[vector.Index[p]];
            into.Append(position, position < 0 ? 0 : vector.Value[p]);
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

    /// <summary>A working direction in the caller's coordinates. Replaced axes can cancel, so they are summed in twice the working precision.</summary>
    public double[] Unmap(ReadOnlySpan<double> direction)
    {
        double[] given = new double[Dimension];
        Unmap(direction, new AccurateSum[Dimension], given);
        return given;
    }

    /// <inheritdoc cref="Unmap(ReadOnlySpan{double})"/>
    public void Unmap(ReadOnlySpan<double> direction, Span<AccurateSum> sums, Span<double> given)
    {
        sums.Clear();
        for (int k = 0; k < direction.Length; k++)
        {
            (int coordinate, double[]? combination) = Axes[k];
            sums[coordinate].AddProduct(direction[k], combination is null ? 1 : 0);
            for (int j = 0; j < combination?.Length; j++)
            {
                sums[j].AddProduct(direction[k], combination[j]);
            }
        }

        for (int j = 0; j < given.Length; j++)
        {
            given[j] = sums[j].Value;
        }
    }

    /// <summary>A working dual matrix in the caller's coordinates.</summary>
    public SymmetricMatrix Unmap(SymmetricMatrix dual)
    {
        if (IsIdentity)
        {
            return dual;
        }

        MatrixEntry Moved(MatrixEntry entry) => new(Axes[entry.Row].Coordinate, Axes[entry.Column].Coordinate, entry.Value);
        return HasCombinations ? UnmapFactors(dual) : SymmetricMatrix.FromEntries(Dimension, Array.ConvertAll(dual.LowerEntries(), Moved));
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

    /// <summary>
    /// Along a replaced axis, the entries of Y would be so large that their rounding hid Aᵢ•Y. Its factors lose only half as many digits.
    /// </summary>
    private SymmetricMatrix UnmapFactors(SymmetricMatrix dual)
    {
        int m = Axes.Length;
        double[] roots = new double[m], column = new double[m];
        int[] order = new int[m];
        dual.AddDiagonalTo(roots);
        roots = Array.ConvertAll(roots, entry => entry > 0 ? Math.Sqrt(entry) : 1);
        using var scaled = new DenseMatrix(m, m);
        using IBackend backend = Backends.Create(Backend.Managed, 1);
        dual.AddTo(1, scaled.View);
        PsdCheck.Equilibrate(scaled.View, roots, column);
        var factors = new VectorList();
        for (int k = 0, rank = backend.PivotedCholesky(scaled.View, 1e-15, order); k < rank; k++)
        {
            for (int i = 0; i < m; i++)
            {
                column[order[i]] = i < k ? 0 : scaled.View[i, k] * roots[order[i]];
            }

            factors.Add(new VectorView(Unmap(column)));
        }

        return SymmetricMatrix.FromFactors(Dimension, factors);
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

        for (int k = 0; HasCombinations && k < Axes.Length; k++)
        {
            double[] row = IsPlain(k) ? [] : MapRow(entries, k);
            for (int j = 0; j < row.Length; j++)
            {
                if (row[j] != 0 && (j <= k || IsPlain(j)))
                {
                    mapped.Add(new(Math.Max(j, k), Math.Min(j, k), row[j]));
                }
            }
        }

        if (HasCombinations)
        {
            mapped.Span.Sort((a, b) => (a.Row, a.Column).CompareTo((b.Row, b.Column)));
        }

        return SymmetricMatrix.FromEntries(Axes.Length, mapped.Span.ToArray());
    }

    private bool IsPlain(int position) => position >= 0 && Axes[position].Combination is null;
}
