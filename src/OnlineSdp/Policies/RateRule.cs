namespace OnlineSdp.Policies;

/// <summary>
/// The paper's multiplicative increase against one witness, with a small margin and a short stride. At the paper's rates each variable grows in
/// proportion to its value for money. At sharp rates only the best few grow, each from the floor if it is below that.
/// </summary>
internal sealed class RateRule(CoveringProblem problem, Holdings holdings, Tariff tariff)
{
    /// <summary>The floor gives each variable this share of the cost, divided by n.</summary>
    public const double Floor = 0.02;

    /// <summary>A witness is over-satisfied by this share.</summary>
    private const double Margin = 0.02;

    /// <summary>One increase raises the cost by at most this share.</summary>
    private const double Stride = 0.015;

    /// <summary>A variable with less than this share of the best value for money is left out of a sharp increase.</summary>
    private const double SharpCut = 0.5;

    private readonly Movers movers = new(problem.Variables);

    /// <summary>The lower bound that a witness gives alone, at the prices.</summary>
    public double BoundOf(Constraint constraint) => Measure(constraint) is { Best: > 0 } found ? found.Demand / found.Best : 0;

    /// <summary>Whether there is anything to buy.</summary>
    public bool IsViolated(Constraint constraint) => IsViolated(constraint, Measure(constraint));

    public void Propose(Constraint constraint, double scale, bool isSharp, Proposal proposal)
    {
        (double cover, double demand, double best) = Measure(constraint);
        if (!IsViolated(constraint, (cover, demand, best)))
        {
            return;
        }

        cover += ChooseMovers(constraint, best, isSharp, isSharp ? Floor * scale / problem.Variables : 0);
        double gain = ((1 + MarginOf(constraint)) * demand) - cover + (1e-13 * constraint.Demand), delta = movers.SolveForGain(Math.Max(gain, 0));
        if (movers.Price(tariff.Prices.Values) > Stride * scale)
        {
            delta = movers.SolveForSpending(tariff.Prices.Values, Stride * scale);
        }

        if (!isSharp && problem.HasBounds)
        {
            movers.Search.Evaluate(Math.Min(delta, UntilSaturation()), movers.Rates);
        }

        for (int k = 0; k < movers.Count && double.IsFinite(delta); k++)
        {
            proposal.Raise(movers.Variables[k], movers.Amount(k));
        }

        proposal.Weight = demand > 0 ? proposal.Price / demand : 0;
    }

    /// <summary>
    /// The witnesses of a large increment spread over many coordinates, where a margin on the whole demand is dear, so it is halved.
    /// </summary>
    private static double MarginOf(Constraint constraint) =>
        constraint.IsRow ? 0 : constraint.Kind == WitnessKind.DirectionInLargeStep ? Margin / 2 : Margin;

    private static bool IsViolated(Constraint constraint, (double Cover, double Demand, double Best) found) =>
        found.Best > 0 && found.Cover < (1 + (MarginOf(constraint) / 2)) * found.Demand;

    /// <summary>The cover by unsaturated variables, the demand that saturated ones leave, and the best value for money.</summary>
    private (double Cover, double Demand, double Best) Measure(Constraint constraint)
    {
        ReadOnlySpan<double> x = holdings.Amounts.Span, scores = constraint.Scores, inverse = tariff.Prices.Inverse, upper = problem.UpperBounds;
        if (!constraint.IsRow && !problem.HasBounds)
        {
            (double sum, double largest) = Scans.DotAndLargestProduct(scores, x, inverse);
            return (sum, constraint.Demand, largest);
        }

        (double cover, double demand, double best) = (0, constraint.Demand, 0);
        for (int k = 0; k < scores.Length; k++)
        {
            int i = constraint.Variables[k];
            if (x[i] < upper[i])
            {
                double value = scores[k] * inverse[i];
                (cover, best) = (cover + (scores[k] * x[i]), value > best ? value : best);
            }
            else
            {
                demand -= scores[k] * x[i];
            }
        }

        return (cover, demand, best);
    }

    /// <summary>Returns the cover that raising the movers to the floor adds.</summary>
    private double ChooseMovers(Constraint constraint, double best, bool isSharp, double floor)
    {
        movers.Clear();
        ReadOnlySpan<double> x = holdings.Amounts.Span, scores = constraint.Scores, inverse = tariff.Prices.Inverse, upper = problem.UpperBounds;
        (double least, double floored) = ((isSharp ? SharpCut : 1e-100) * best, 0);
        for (int k = 0; k < scores.Length; k++)
        {
            k = constraint.IsRow ? k : Scans.NextProductAbove(scores, inverse, least, k);
            int i = k < scores.Length ? constraint.Variables[k] : -1;
            if (i >= 0 && scores[k] * inverse[i] > least && x[i] < upper[i])
            {
                double rate = scores[k] * inverse[i] / best, fourth = rate * rate * rate * rate, start =
                    Math.Max(x[i], Math.Min(upper[i], floor * inverse[i]));
                movers.Add(i, isSharp ? fourth * fourth : rate, scores[k] * start, start);
                floored += scores[k] * (start - x[i]);
            }
        }

        return floored;
    }

    /// <summary>The δ at which the first mover has just passed its bound.</summary>
    private double UntilSaturation()
    {
        double delta = double.PositiveInfinity;
        for (int k = 0; k < movers.Count; k++)
        {
            int i = movers.Variables[k];
            delta = Math.Min(delta, (Math.Log(problem.UpperArray[i] / holdings.Amounts[i]) + 1e-12) / movers.Rates[k]);
        }

        return delta;
    }
}
