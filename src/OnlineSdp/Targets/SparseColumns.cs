namespace OnlineSdp.Targets;

/// <summary>Splits a sparse increment, or the difference between two sparse targets, into sparse columns. That also proves it semidefinite.</summary>
internal static class SparseColumns
{
    /// <summary>
    /// Returns the multiple of the matrix's diagonal that the columns may miss by, which is infinite if it is semidefinite only by the tolerance.
    /// Null, with nothing appended, if it is not semidefinite, or is small and no sum of edges.
    /// </summary>
    public static double? TryAppend(
        SymmetricMatrix matrix, SymmetricMatrix? before, int[] support, double tolerance, VectorList columns, Workspace workspace)
    {
        using SparseSum difference = Difference(matrix, before, support, workspace, out double[] diagonal);
        if (TryAppendEdges(difference.ToMatrix().StoredEntries, diagonal, support, columns))
        {
            return 2 * PsdCheck.Rounding;
        }

        // A change of t in every entry moves the matrix, scaled to a unit diagonal, by at most t times its row sums.
        double[] rowSums = new double[support.Length];
        foreach ((int row, int column, double value) in matrix.Moved(support.Length, j => Array.BinarySearch(support, j)).StoredEntries)
        {
            double size = Math.Abs(value) / Math.Sqrt(diagonal[row]) / Math.Sqrt(diagonal[column]);
            (rowSums[row], rowSums[column]) = (rowSums[row] + size, rowSums[column] + size);
        }

        for (int attempt = 0; attempt < 2 && support.Length > IncrementFactoriser.LargestDense; attempt++)
        {
            for (int j = 0; j < support.Length; j++)
            {
                difference.Diagonal(j) += (attempt == 0 ? 10 * PsdCheck.Rounding : tolerance) * Math.Min(rowSums[j], support.Length) * diagonal[j];
            }

            if (difference.TryFactor())
            {
                AppendFactor(difference.Factor, support, columns);
                return attempt == 0 ? 20 * PsdCheck.Rounding * rowSums.Max() : double.PositiveInfinity;
            }
        }

        return null;
    }

    public static CoveringInputException Explain(SymmetricMatrix matrix, SymmetricMatrix? before, int[] support, string subject, Workspace workspace)
    {
        using SparseSum difference = Difference(matrix, before, support, workspace, out double[] diagonal);
        SymmetricMatrix entries = difference.ToMatrix();
        double[] v = new double[support.Length];
        difference.FindLowest(diagonal, v);
        int largest = Enumerable.Range(0, v.Length).MaxBy(j => v[j] * v[j] * diagonal[j]);
        return PsdCheck.Explain(subject, entries.Quadratic(v) / Scans.WeightedSquares(v, diagonal), support[largest]);
    }

    private static SparseSum Difference(SymmetricMatrix matrix, SymmetricMatrix? before, int[] support, Workspace workspace, out double[] diagonal)
    {
        var difference = new SparseSum(new SparsePattern(), workspace);
        difference.Resize(support.Length);
        difference.Add(matrix.Moved(support.Length, j => Array.BinarySearch(support, j)), 1);
        diagonal = [.. Enumerable.Range(0, support.Length).Select(j => difference.Diagonal(j))];
        if (before is not null)
        {
            difference.Add(before.Moved(support.Length, j => Math.Max(-1, Array.BinarySearch(support, j))), -1);
        }

        return difference;
    }

    /// <summary>
    /// A diagonally dominant matrix, such as a graph's, is a column for each entry below the diagonal and one for what is left on it.
    /// </summary>
    private static bool TryAppendEdges(MatrixEntry[] entries, double[] diagonal, int[] support, VectorList columns)
    {
        double[] spare = new double[support.Length];
        foreach ((int row, int column, double value) in entries)
        {
            spare[row] += row == column ? value : -Math.Abs(value);
            spare[column] -= row == column ? 0 : Math.Abs(value);
        }

        if (!Enumerable.Range(0, spare.Length).All(j => spare[j] >= -PsdCheck.Rounding * diagonal[j]))
        {
            return false;
        }

        foreach ((int row, int column, double value) in entries)
        {
            if (row != column || spare[row] > PsdCheck.Rounding * diagonal[row])
            {
                double root = Math.Sqrt(row == column ? spare[row] : Math.Abs(value));
                columns.Append(support[column], row == column ? 0 : Math.CopySign(root, value));
                columns.Append(support[row], root);
                columns.EndVector();
            }
        }

        return true;
    }

    private static void AppendFactor(SparseFactor factor, int[] support, VectorList columns)
    {
        for (int place = 0; place < support.Length; place++)
        {
            int[] coordinates = [place, .. factor.Rows(place)];
            double[] values = [1, .. factor.Values(place)];
            coordinates = Array.ConvertAll(coordinates, row => support[factor.Plan.Order[row]]);
            Array.Sort(coordinates, values);
            Scans.Scale(Math.Sqrt(factor.Pivots[place]), values);
            columns.Add(new VectorView(coordinates, values));
        }
    }
}
