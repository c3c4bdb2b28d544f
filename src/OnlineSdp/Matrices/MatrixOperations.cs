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

    /// <summary>From entries of the lower triangle, each once, which it sorts.</summary>
    public static SymmetricMatrix FromUnsorted(int dimension, ReadOnlySpan<MatrixEntry> entries)
    {
        MatrixEntry[] sorted = entries.ToArray();
        Array.Sort(Array.ConvertAll(sorted, entry => ((long)entry.Row << 32) + entry.Column), sorted);
        return SymmetricMatrix.FromEntries(dimension, sorted);
    }

    /// <summary>The matrix in other coordinates, or in more of them. The map keeps their order, and is −1 for one that is left out.</summary>
    public static SymmetricMatrix Moved(this SymmetricMatrix matrix, int dimension, Func<int, int> map)
    {
        if (matrix.StoredFactors is not { } factors)
        {
            MatrixEntry[] all = Array.ConvertAll(matrix.LowerEntries(), entry => new MatrixEntry(map(entry.Row), map(entry.Column), entry.Value));
            return SymmetricMatrix.FromEntries(dimension, Array.FindAll(all, entry => entry.Row >= 0 && entry.Column >= 0));
        }

        var moved = new VectorList();
        for (int k = 0; k < factors.Count; k++)
        {
            for (int p = 0; p < factors[k].Length; p++)
            {
                int place = factors[k].Value[p] == 0 ? -1 : map(factors[k].CoordinateAt(p));
                moved.Append(place, place < 0 ? 0 : factors[k].Value[p]);
            }

            moved.EndVector();
        }

        return SymmetricMatrix.FromFactors(dimension, moved);
    }

    /// <summary>The matrix with zero rows and columns added.</summary>
    public static SymmetricMatrix Padded(this SymmetricMatrix matrix, int dimension) =>
        dimension == matrix.Dimension ? matrix : matrix.Moved(dimension, j => j);

    /// <summary>The matrix with a new last row, by its entries.</summary>
    public static SymmetricMatrix Bordered(this SymmetricMatrix matrix, VectorView row)
    {
        Growable<MatrixEntry> all = default;
        all.AddRange(matrix.LowerEntries());
        for (int p = 0; p < row.Length; p++)
        {
            if (row.Value[p] != 0)
            {
                all.Add(new(matrix.Dimension, row.CoordinateAt(p), row.Value[p]));
            }
        }

        return SymmetricMatrix.FromEntries(matrix.Dimension + 1, all.Span.ToArray());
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

    /// <summary>The non-zeros of the diagonal, in ascending order.</summary>
    public static MatrixEntry[] DiagonalEntries(this SymmetricMatrix matrix)
    {
        if (matrix.StoredFactors is not { } factors)
        {
            return matrix.Form == MatrixForm.Dense
                ? [.. Enumerable.Range(0, matrix.Dimension).Select(i => new MatrixEntry(i, i, matrix.PackedRow(i)[i])).Where(entry =>
                entry.Value != 0)]
                : Array.FindAll(matrix.StoredEntries, entry => entry.Row == entry.Column);
        }

        var sums = new Dictionary<int, double>();
        for (int k = 0; k < factors.Count; k++)
        {
            for (int p = 0; p < factors[k].Length; p++)
            {
                sums[factors[k].CoordinateAt(p)] = sums.GetValueOrDefault(factors[k].CoordinateAt(p)) + (factors[k].Value[p] * factors[k].Value[p]);
            }
        }

        return [.. sums.Where(sum => sum.Value != 0).Select(sum => new MatrixEntry(sum.Key, sum.Key, sum.Value)).OrderBy(entry => entry.Row)];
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

    /// <summary>products += lanes · A.</summary>
    public static void AddProduct(this SymmetricMatrix matrix, MatrixView lanes, MatrixView products)
    {
        foreach ((int row, int column, double value) in matrix.Form == MatrixForm.Factored ? [] : matrix.LowerEntries())
        {
            Scans.AddMultiple(value, lanes.Column(column), products.Column(row));
            Scans.AddMultiple(value, row == column ? default : lanes.Column(row), products.Column(column));
        }

        matrix.StoredFactors?.AddProduct(lanes, products);
    }

    /// <summary>products += lanes · Σ g gᵀ.</summary>
    public static void AddProduct(this VectorList factors, MatrixView lanes, MatrixView products)
    {
        Span<double> along = stackalloc double[lanes.Rows];
        for (int k = 0; k < factors.Count; k++)
        {
            VectorView g = factors[k];
            g.Combine(lanes, along);
            for (int p = 0; p < g.Length; p++)
            {
                Scans.AddMultiple(g.Value[p], along, products.Column(g.CoordinateAt(p)));
            }
        }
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
