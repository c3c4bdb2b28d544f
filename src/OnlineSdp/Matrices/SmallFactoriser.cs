namespace OnlineSdp.Matrices;

/// <summary>Factors a diagonal matrix, or a sparse one on a few coordinates such as an edge or a finite element, without allocating.</summary>
internal static class SmallFactoriser
{
    public const int MaxSupport = 24;

    /// <summary>
    /// Appends vectors whose g gᵀ sum to the matrix up to rounding. False, with nothing appended, when it is larger or not that nearly PSD.
    /// </summary>
    public static bool TryAppend(ReadOnlySpan<MatrixEntry> entries, VectorList factors)
    {
        int diagonals = 0;
        foreach (MatrixEntry entry in entries)
        {
            diagonals += entry.Row == entry.Column && entry.Value > 0 ? 1 : 0;
        }

        if (diagonals < entries.Length)
        {
            return diagonals <= MaxSupport && TryCholesky(entries, diagonals, factors);
        }

        foreach (MatrixEntry entry in entries)
        {
            factors.Append(entry.Row, Math.Sqrt(entry.Value));
            factors.EndVector();
        }

        return true;
    }

    private static bool TryCholesky(ReadOnlySpan<MatrixEntry> entries, int size, VectorList factors)
    {
        Span<int> support = stackalloc int[size];
        Span<double> scale = stackalloc double[size];
        int found = 0;
        foreach (MatrixEntry entry in entries)
        {
            if (entry.Row == entry.Column && entry.Value > 0)
            {
                (support[found], scale[found++]) = (entry.Row, Math.Sqrt(entry.Value));
            }
        }

        var rest = new MatrixView(stackalloc double[size * size], size, size);
        foreach ((int row, int column, double value) in entries)
        {
            (int i, int j) = (support.IndexOf(row), support.IndexOf(column));
            if (i < 0 || j < 0)
            {
                return false;
            }

            rest[i, j] = rest[j, i] = value / (scale[i] * scale[j]);
        }

        int before = factors.Count;
        Span<double> factor = stackalloc double[size];
        while (LargestPivot(rest) is int pivot and >= 0)
        {
            double root = Math.Sqrt(rest[pivot, pivot]);
            for (int i = 0; i < size; i++)
            {
                factor[i] = rest[i, pivot] / root;
                factors.Append(support[i], factor[i] * scale[i]);
            }

            factors.EndVector();
            for (int j = 0; j < size; j++)
            {
                new VectorView(factor).AddTo(-factor[j], rest.Column(j));
            }
        }

        foreach (double left in rest.Data)
        {
            if (!(Math.Abs(left) <= PsdCheck.Rounding))
            {
                factors.Truncate(before);
                return false;
            }
        }

        return true;
    }

    private static int LargestPivot(MatrixView rest)
    {
        (int pivot, double largest) = (-1, PsdCheck.Rounding / 2);
        for (int j = 0; j < rest.Rows; j++)
        {
            (pivot, largest) = rest[j, j] > largest ? (j, rest[j, j]) : (pivot, largest);
        }

        return pivot;
    }
}
