using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>Arithmetic on a single matrix, in whichever form it has.</summary>
internal static class MatrixOperations
{
    public static ReadOnlySpan<double> PackedRow(this SymmetricMatrix matrix, int row) => matrix.Packed.AsSpan(PackedStore.Length(row), row + 1);

    public static SymmetricMatrix FromLower(MatrixView lower, double scale = 1)
    {
        Limits.RequireMemory(8L * PackedStore.Length(lower.Rows), "A copy of the matrix");
        double[] packed = new double[PackedStore.Length(lower.Rows)];
        for (int i = 0, at = 0; i < lower.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                packed[at++] = scale * lower[i, j];
            }
        }

        return SymmetricMatrix.FromPacked(lower.Rows, packed);
    }

    public static SymmetricMatrix FromDiagonal(ReadOnlySpan<double> diagonal, double scale = 1)
    {
        Growable<MatrixEntry> entries = default;
        for (int j = 0; j < diagonal.Length; j++)
        {
            if (diagonal[j] * scale != 0)
            {
                entries.Add(new(j, j, diagonal[j] * scale));
            }
        }

        return SymmetricMatrix.FromEntries(diagonal.Length, entries.Span.ToArray());
    }

    /// <summary>A multiple that is not negative, in the same form unless it is zero.</summary>
    public static SymmetricMatrix Times(this SymmetricMatrix matrix, double multiple)
    {
        if (multiple == 0)
        {
            return SymmetricMatrix.FromEntries(matrix.Dimension, []);
        }

        if (matrix.Form is MatrixForm.Diagonal or MatrixForm.Sparse)
        {
            MatrixEntry[] entries = Array.ConvertAll(matrix.StoredEntries, entry => entry with { Value = multiple * entry.Value });
            return SymmetricMatrix.FromEntries(matrix.Dimension, Array.FindAll(entries, entry => entry.Value != 0));
        }

        if (matrix.StoredFactors is not { } factors)
        {
            return SymmetricMatrix.FromPacked(matrix.Dimension, Array.ConvertAll(matrix.Packed, value => multiple * value));
        }

        var scaled = new VectorList();
        for (int k = 0; k < factors.Count; k++)
        {
            scaled.Add(new VectorView(factors[k].Index, Array.ConvertAll(factors[k].Value.ToArray(), value => Math.Sqrt(multiple) * value)));
        }

        return SymmetricMatrix.FromFactors(matrix.Dimension, scaled);
    }

    public static bool IsDiagonal(this SymmetricMatrix matrix)
    {
        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            foreach (double value in matrix.PackedRow(i)[..i])
            {
                if (value != 0)
                {
                    return false;
                }
            }
        }

        return matrix.StoredFactors?.IsDiagonal ?? matrix.Form != MatrixForm.Sparse;
    }

    /// <summary>The non-zeros of the lower triangle, row by row. The array may be the matrix's own.</summary>
    public static MatrixEntry[] LowerEntries(this SymmetricMatrix matrix)
    {
        if (matrix.StoredFactors is { } factors)
        {
            return MultiplyOut(factors);
        }

        Growable<MatrixEntry> entries = default;
        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            ReadOnlySpan<double> row = matrix.PackedRow(i);
            for (int j = 0; j <= i; j++)
            {
                if (row[j] != 0)
                {
                    entries.Add(new(i, j, row[j]));
                }
            }
        }

        return matrix.Form == MatrixForm.Dense ? entries.Span.ToArray() : matrix.StoredEntries;
    }

    public static void AddTo(this SymmetricMatrix matrix, double weight, MatrixView lower)
    {
        foreach ((int row, int column, double value) in matrix.StoredEntries)
        {
            lower[row, column] += weight * value;
        }

        if (matrix.Form == MatrixForm.Dense)
        {
            PackedStore.Unpack(weight, matrix.Packed, matrix.Dimension, lower);
        }

        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            matrix.StoredFactors[k].AddOuterTo(weight, lower);
        }
    }

    public static void AddDiagonalTo(this SymmetricMatrix matrix, Span<double> diagonal)
    {
        foreach ((int row, int column, double value) in matrix.StoredEntries)
        {
            diagonal[row] += row == column ? value : 0;
        }

        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            diagonal[i] += matrix.PackedRow(i)[i];
        }

        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            matrix.StoredFactors[k].AddSquaresTo(1, diagonal);
        }
    }

    /// <summary>vᵀ A v.</summary>
    public static double Quadratic(this SymmetricMatrix matrix, ReadOnlySpan<double> v)
    {
        double sum = EntryStore.Quadratic(matrix.StoredEntries, v);
        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            ReadOnlySpan<double> row = matrix.PackedRow(i);
            sum += v[i] * ((2 * TensorPrimitives.Dot(row[..i], v[..i])) + (row[i] * v[i]));
        }

        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            double product = matrix.StoredFactors[k].Dot(v);
            sum += product * product;
        }

        return sum;
    }

    /// <summary>A • Y for the lower triangle of Y.</summary>
    public static double Inner(this SymmetricMatrix matrix, MatrixView lower)
    {
        double sum = 0;
        foreach ((int row, int column, double value) in matrix.StoredEntries)
        {
            sum += (row == column ? 1 : 2) * value * lower[row, column];
        }

        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            ReadOnlySpan<double> row = matrix.PackedRow(i);
            for (int j = 0; j <= i; j++)
            {
                sum += (i == j ? 1 : 2) * row[j] * lower[i, j];
            }
        }

        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            sum += matrix.StoredFactors[k].Quadratic(lower);
        }

        return sum;
    }

    /// <summary>Row by row over the coordinates in use, so that the work follows the non-zeros and not the dimension.</summary>
    private static MatrixEntry[] MultiplyOut(VectorList factors)
    {
        var uses = new (int Row, int Factor, int Position)[factors.StoredValues];
        for (int k = 0, at = 0; k < factors.Count; k++)
        {
            for (int p = 0; p < factors[k].Length; p++)
            {
                uses[at++] = (factors[k].CoordinateAt(p), k, p);
            }
        }

        Array.Sort(uses);
        Growable<MatrixEntry> entries = default;
        var row = new Dictionary<int, double>();
        for (int u = 0; u < uses.Length; u++)
        {
            VectorView factor = factors[uses[u].Factor];
            for (int p = 0; p <= uses[u].Position; p++)
            {
                System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(row, factor.CoordinateAt(p), out _) +=
                    factor.Value[p] * factor.Value[uses[u].Position];
            }

            if (u + 1 == uses.Length || uses[u + 1].Row != uses[u].Row)
            {
                int[] columns = [.. row.Keys];
                Array.Sort(columns);
                foreach (int column in columns)
                {
                    if (row.Remove(column, out double value) && value != 0)
                    {
                        entries.Add(new(uses[u].Row, column, value));
                    }
                }
            }
        }

        return entries.Span.ToArray();
    }
}
