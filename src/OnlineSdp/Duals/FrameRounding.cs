using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Allows for the rounding of a dual that is held along replaced axes. Those suit the sum of the matrices, so the terms of a single Aᵢ•Y, or of
/// B•Y, can be far larger there than in the caller's coordinates, and cancel. The matrix that the caller gets then differs from the witnesses
/// whose scores were kept. Y is a witness, or if that is empty a lower triangle. Nothing is allocated.
/// </summary>
internal sealed class FrameRounding(MatrixTarget target)
{
    /// <summary>A relative error that <see cref="DualScaling.Safety"/> has room for, and that therefore changes nothing here.</summary>
    private const double Absorbed = 2e-10;

    private readonly double[] raised = new double[target.Problem.Variables];
    private Growable<double> errors = new(target.Space.Dimension);

    /// <summary>The least that B•Y can be, from its computed value.</summary>
    public double Lowered(double value, ReadOnlySpan<double> witness, MatrixView lower) =>
        target.Space.Frame.HasCombinations ? value - Margin(value, Scans.Dot(Errors(witness, lower), target.Sum.Diagonal)) : value;

    /// <summary>
    /// The most that the scores can be, in a view that the next call changes. An unbounded variable whose price is lifted gets no margin,
    /// which would leave nothing of the bound at its true cost: in any frame, its constraint holds only up to the rounding of Y.
    /// </summary>
    public ReadOnlySpan<double> Raised(ReadOnlySpan<double> scores, Prices prices, ReadOnlySpan<double> witness, MatrixView lower)
    {
        if (!target.Space.Frame.HasCombinations)
        {
            return scores;
        }

        double[] upper = target.Problem.UpperArray;
        target.Space.Matrices.DiagonalScores(Errors(witness, lower), raised);
        for (int i = 0; i < raised.Length; i++)
        {
            raised[i] = scores[i] + (!prices.IsLifted(i) || double.IsFinite(upper[i]) ? Margin(scores[i], raised[i]) : 0);
        }

        return raised;
    }

    private static double Margin(double value, double error) => Math.Max(0, Math.Abs(error) - (Absorbed * Math.Abs(value)));

    /// <summary>Y is off by about 1e-15 √(YⱼⱼYₖₖ) in each entry, which by Cauchy and Schwarz is within this diagonal matrix.</summary>
    private ReadOnlySpan<double> Errors(ReadOnlySpan<double> witness, MatrixView lower)
    {
        Span<double> diagonal = errors.Take(target.Space.Dimension);
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = 1e-15 * diagonal.Length * (witness.IsEmpty ? lower[j, j] : witness[j] * witness[j]);
        }

        return diagonal;
    }
}
