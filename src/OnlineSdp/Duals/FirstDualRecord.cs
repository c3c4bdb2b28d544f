namespace OnlineSdp.Duals;

/// <summary>Reads the general dual of a version 1 checkpoint, which held its sums of witnesses as dense matrices.</summary>
internal static class FirstDualRecord
{
    private const int Diagonal = 1, Sum = 3, Forms = 4;

    /// <summary>Fills an empty dual and packing, and returns the dual's scaling and value.</summary>
    public static (Scaling Scaling, double Value) Read(BinaryReader reader, int dimension, HeldDual best, PackingSum packing, Workspace workspace)
    {
        using DenseMatrix current = new(0, 0), earlier = new(0, 0), bestSum = new(0, 0), bestVector = new(0, 1);
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[current, earlier, bestSum, bestVector])
        {
            reader.ReadLower(matrix, dimension, isColumn: matrix == bestVector);
        }

        // The scores of the two sums come first, and are worked out from the data now.
        for (int part = 0; part < 3; part++)
        {
            reader.ReadVector(best.Scores);
        }

        (int form, Scaling scaling, double value) = (reader.ReadIndex(Forms), new(reader.ReadAmount(), reader.ReadAmount()), reader.ReadFinite());
        var waiting = new VectorList();
        reader.ReadVectors(waiting, dimension);
        for (int k = 0; k < waiting.Count; k++)
        {
            waiting[k].AddTo(1, packing.Add(new double[dimension], 0));
        }

        Array.ForEach([.. Factors(current, workspace), .. Factors(earlier, workspace)], factor => packing.Add(factor, 1));
        best.Clear(isDiagonal: form == Diagonal);
        Array.ForEach(form == Sum ? Factors(bestSum, workspace) : [[.. bestVector.View.Column(0)]], vector => best.Add(new VectorView(vector), -1));
        return (scaling, value);
    }

    private static double[][] Factors(DenseMatrix sum, Workspace workspace)
    {
        double[] roots = [.. Enumerable.Range(0, sum.Rows).Select(j => sum.View[j, j] > 0 ? Math.Sqrt(sum.View[j, j]) : 1)];
        int[] order = new int[sum.Rows];
        PsdCheck.Equilibrate(sum.View, roots, new double[sum.Rows]);
        double[][] factors = new double[workspace.Backend.PivotedCholesky(sum.View, 1e-15, order)][];
        for (int k = 0; k < factors.Length; k++)
        {
            factors[k] = new double[sum.Rows];
            for (int i = k; i < sum.Rows; i++)
            {
                factors[k][order[i]] = sum.View[i, k] * roots[order[i]];
            }
        }

        return factors;
    }
}
