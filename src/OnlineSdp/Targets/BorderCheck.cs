namespace OnlineSdp.Targets;

/// <summary>Checks that one growing matrix stays PSD, in O(m²) a row, from a factor of the matrix with the tolerance added to its diagonal.</summary>
internal sealed class BorderCheck
{
    private readonly GrowingCholesky factor;
    private readonly List<int> support;
    private readonly double tolerance;
    private int keptSize;

    private BorderCheck(GrowingCholesky factor, int[] support, double tolerance) =>
        (this.factor, this.support, this.tolerance, keptSize) = (factor, [.. support], tolerance, support.Length);

    /// <summary>Starts from a matrix that has passed already.</summary>
    public static BorderCheck Of(SymmetricMatrix matrix, double tolerance, IBackend backend)
    {
        SymmetricMatrix whole = matrix.Form == MatrixForm.Factored ? SymmetricMatrix.FromEntries(matrix.Dimension, matrix.LowerEntries()) : matrix;
        int[] support = PsdCheck.Support(whole, "The matrix");
        using var work = new DenseMatrix(support.Length, support.Length);
        double[] roots = new double[support.Length], rowSums = new double[support.Length];
        for (double shift = tolerance; ; shift *= 4)
        {
            PsdCheck.Gather(whole, support, work.View);
            for (int j = 0; j < roots.Length; j++)
            {
                roots[j] = Math.Sqrt(work.View[j, j]);
            }

            PsdCheck.Equilibrate(work.View, roots, rowSums);
            if (PsdCheck.PassesWithShift(work.View, rowSums, shift, backend))
            {
                return new BorderCheck(GrowingCholesky.From(work.View, roots), support, tolerance);
            }
        }
    }

    /// <summary>Starts from a matrix that has passed already, and appends a row or refuses it.</summary>
    public static BorderCheck Bordered(SymmetricMatrix matrix, VectorView row, double tolerance, string subject, IBackend backend)
    {
        int coordinate = matrix.Dimension;
        BorderCheck check = Of(matrix, tolerance, backend);
        if (!check.TryAppend(row, coordinate))
        {
            throw Refusal(subject, coordinate, PassesWith(matrix, row, backend));
        }

        return check;
    }

    public void Append(VectorView row, int coordinate, string subject)
    {
        if (!TryAppend(row, coordinate))
        {
            throw Refusal(subject, coordinate, null);
        }
    }

    public bool TryAppend(VectorView row, int coordinate)
    {
        double diagonal = 0;
        double[] solved = new double[support.Count];
        for (int p = 0; p < row.Length; p++)
        {
            int position = support.BinarySearch(row.CoordinateAt(p));
            if (row.CoordinateAt(p) == coordinate)
            {
                diagonal = row.Value[p];
            }
            else if (position >= 0)
            {
                solved[position] = row.Value[p];
            }
            else if (row.Value[p] != 0)
            {
                return false;
            }
        }

        if (diagonal == 0)
        {
            return solved.AsSpan().IndexOfAnyExcept(0.0) < 0;
        }

        // Rounding errors in a row of k entries add up like √k. Should a row need more, the caller's fresh factor has the full row sums.
        double pivot = (diagonal * (1 + (tolerance * Math.Sqrt(support.Count + 1.0)))) - factor.Forward(solved);
        if (pivot > 0)
        {
            factor.Append(solved, pivot);
            support.Add(coordinate);
        }

        return pivot > 0;
    }

    /// <summary>Follows an increment g gᵀ. False when it reaches a coordinate that was empty, which this factor cannot follow.</summary>
    public bool TryAdd(VectorView increment)
    {
        double[] g = new double[support.Count];
        for (int p = 0; p < increment.Length; p++)
        {
            int position = support.BinarySearch(increment.CoordinateAt(p));
            if (position < 0 && increment.Value[p] != 0)
            {
                return false;
            }

            if (position >= 0)
            {
                g[position] = increment.Value[p];
            }
        }

        factor.Update(g);
        return true;
    }

    public void Commit() => keptSize = support.Count;

    public void Rollback()
    {
        support.RemoveRange(keptSize, support.Count - keptSize);
        factor.Truncate(keptSize);
    }

    private static CoveringInputException Refusal(string subject, int coordinate, Func<double, bool>? passes) => PsdCheck.NotSemidefinite(
        $"With its new row, {subject}", $"the diagonal is too small for the other entries of row {coordinate}", coordinate, passes);

    private static Func<double, bool> PassesWith(SymmetricMatrix matrix, VectorView row, IBackend backend)
    {
        (int[] index, double[] value) = (row.Index.ToArray(), row.Value.ToArray());
        return tolerance => Of(matrix, tolerance, backend).TryAppend(new VectorView(index, value), matrix.Dimension);
    }
}
