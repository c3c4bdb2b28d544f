namespace OnlineSdp.Frames;

/// <summary>
/// A natural unit for each variable: amounts at which all matrices weigh about the same, however they and the coordinates are scaled.
/// </summary>
internal static class Balance
{
    private const int MaxSweeps = 24;

    /// <summary>The unit of each variable whose entry in <paramref name="included"/> is positive; 0 for the others and for a zero matrix.</summary>
    public static double[] Units(MatrixSet matrices, ReadOnlySpan<double> included)
    {
        double[] units = new double[matrices.Count], shares = new double[matrices.Count];
        for (int i = 0; i < units.Length; i++)
        {
            units[i] = included[i] > 0 ? 1 : 0;
        }

        matrices.DiagonalScores([.. Enumerable.Repeat(1.0, matrices.Dimension)], shares);
        if (AreFarApart(shares, units))
        {
            GeometricUnits.Write(matrices, units);
        }

        // A variable's share is its part of the sum's diagonal, added over the coordinates. Equal shares need not exist: a variable that is alone
        // on a coordinate has a share of 1 at any weight. So a sweep only raises the variables that the others drown, to a share that all can have.
        for (int sweep = 0, raised = 1; sweep < MaxSweeps && raised > 0; sweep++)
        {
            matrices.DiagonalScores(Reciprocals(matrices.Diagonal(units)), shares);
            double goal = (sweep == 0 ? Math.Max(1, matrices.Dimension / 16.0) : 1) / units.Length;
            raised = 0;
            for (int i = 0; i < units.Length; i++)
            {
                double share = shares[i] * units[i];
                raised += share > 0 && share < goal / 4 ? 1 : 0;
                units[i] = !(share > 0) ? 0 : share < goal / 4 ? goal / shares[i] : units[i];
            }
        }

        return units;
    }

    private static bool AreFarApart(double[] traces, double[] units)
    {
        (double least, double most) = (double.PositiveInfinity, 0);
        for (int i = 0; i < traces.Length; i++)
        {
            (least, most) = traces[i] * units[i] > 0 ? (Math.Min(least, traces[i]), Math.Max(most, traces[i])) : (least, most);
        }

        return most > 1e5 * least;
    }

    /// <summary>1 / d where d is positive, and 0 elsewhere.</summary>
    public static double[] Reciprocals(double[] values) => Array.ConvertAll(values, value => value > 0 ? 1 / value : 0);

    /// <summary>
    /// Weights in proportion to the given ones that stay within a fixed range of the units. Null when they are so near the units that
    /// a frame that suits one suits the other.
    /// </summary>
    public static double[]? Clamped(ReadOnlySpan<double> weights, ReadOnlySpan<double> units)
    {
        const double Near = 1e3, Range = 1e22, AboveAllFinite = 1e6;
        (double least, double most, bool infinite) = (double.PositiveInfinity, 0, false);
        for (int i = 0; i < units.Length; i++)
        {
            double ratio = units[i] > 0 ? weights[i] / units[i] : double.NaN;
            infinite |= double.IsInfinity(ratio);
            if (double.IsFinite(ratio))
            {
                (least, most) = (Math.Min(least, ratio), Math.Max(most, ratio));
            }
        }

        most *= infinite ? AboveAllFinite : 1;
        if (!(most > Near * least))
        {
            return null;
        }

        double[] clamped = new double[units.Length];
        for (int i = 0; i < units.Length; i++)
        {
            clamped[i] = units[i] > 0 ? units[i] * Math.Clamp(weights[i] / units[i] / most, 1 / Range, 1) : 0;
        }

        return clamped;
    }
}
