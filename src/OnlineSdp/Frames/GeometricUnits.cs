namespace OnlineSdp.Frames;

/// <summary>
/// Curtis and Reid's scaling of the table of diagonal entries: a factor for each variable and each coordinate that together bring the logarithms
/// of the entries nearest to zero. It undoes any scaling of either, where a variable's share of the diagonal can rest on one coordinate alone.
/// </summary>
internal static class GeometricUnits
{
    private const int MaxSweeps = 40;

    /// <summary>Replaces each positive unit.</summary>
    public static void Write(MatrixSet matrices, double[] units)
    {
        double[] ofVariable = new double[units.Length], ofCoordinate = new double[matrices.Dimension];
        (int, int, double)[] table =
            [.. Enumerable.Range(0, units.Length).Where(i => units[i] > 0).SelectMany(i => Diagonal(matrices, i))];
        for (int sweep = 0; sweep < MaxSweeps && Centre(table, ofVariable, ofCoordinate, byVariable: true) > 0.01; sweep++)
        {
            Centre(table, ofVariable, ofCoordinate, byVariable: false);
        }

        for (int i = 0; i < units.Length; i++)
        {
            units[i] *= Math.Exp(Math.Clamp(ofVariable[i], -300, 300));
        }
    }

    /// <summary>A matrix's positive diagonal entries.</summary>
    private static IEnumerable<(int, int, double)> Diagonal(MatrixSet matrices, int variable) =>
        matrices.Matrix(variable).DiagonalEntries().Where(entry => entry.Value > 0).Select(entry => (variable, entry.Row, Math.Log(entry.Value)));

    /// <summary>Makes the mean of each variable's or each coordinate's scaled logarithms zero. Returns the largest change.</summary>
    private static double Centre((int Variable, int Coordinate, double Logarithm)[] table, double[] ofVariable, double[] ofCoordinate,
        bool byVariable)
    {
        double[] own = byVariable ? ofVariable : ofCoordinate, sums = new double[own.Length], counts = new double[own.Length];
        foreach ((int i, int j, double logarithm) in table)
        {
            sums[byVariable ? i : j] += logarithm + ofVariable[i] + ofCoordinate[j];
            counts[byVariable ? i : j]++;
        }

        double largest = 0;
        for (int k = 0; k < own.Length; k++)
        {
            double change = sums[k] / Math.Max(counts[k], 1);
            (own[k], largest) = (own[k] - change, Math.Max(largest, Math.Abs(change)));
        }

        return largest;
    }
}
