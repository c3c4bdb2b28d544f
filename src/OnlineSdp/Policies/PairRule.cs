namespace OnlineSdp.Policies;

/// <summary>
/// Covers an arrival on two coordinates that are each a block of their own, such as an edge. It minimises p·Δ − μ log det(S + AΔ − g gᵀ) over
/// the two, which has a closed form. The prices p lean towards the end that holds less, since the other may just be the one that comes first.
/// </summary>
internal sealed class PairRule(CoveringProblem problem, Holdings holdings, Tariff tariff)
{
    /// <summary>μ as a share of what the two ends have cost, on average.</summary>
    private static readonly double Barrier = Tune.Get("MU", 0.08);

    /// <summary>The prices are in the ratio of the two ends' costs, to this power.</summary>
    private static readonly double Lean = Tune.Get("LEAN", 0.4);

    /// <summary>The least share of the arrival's own price that counts as an end's cost.</summary>
    private static readonly double Own = Tune.Get("OWN", 1);

    public bool TryPropose(IShortfall shortfall, double scale, Proposal proposal)
    {
        if (!shortfall.TryGetPair(tariff.Prices.Inverse, out Pair pair))
        {
            return false;
        }

        (PairEnd first, PairEnd second, double coupling) = pair;
        (double price0, double price1) = (tariff.Prices.Values[first.Variable] / first.Cover, tariff.Prices.Values[second.Variable] / second.Cover);
        double price = Math.Sqrt(price0) * Math.Sqrt(price1), own = Own * price * Math.Abs(coupling);
        (double cost0, double cost1) = (own + Cost(first), own + Cost(second));
        double lean = Math.Pow(cost0 / cost1, Lean / 2), mu = Barrier * (Tune.Get("GEO", 0) > 0 ? Math.Sqrt(cost0 * cost1) : (cost0 + cost1) / 2);
        mu = Tune.Get("GLOBAL", 0) > 0 ? (Barrier * scale / problem.Dimension) + (0.01 * own) : mu;
        (price0, price1) = (price0 * lean, price1 / lean);

        // With both ends bought, each diagonal entry becomes z over its price.
        double z = (mu + double.Hypot(mu, 2 * price * coupling)) / 2;
        (double add0, double add1) = ((z / price0) - first.Slack, (z / price1) - second.Slack);
        (add0, add1) = add0 < 0 ? (0, Alone(second, first, price1)) : add1 < 0 ? (Alone(first, second, price0), 0) : (add0, add1);
        (double amount0, double amount1) = (Amount(first, add0), Amount(second, add1));
        if (!(amount0 <= problem.UpperArray[first.Variable] && amount1 <= problem.UpperArray[second.Variable] && double.IsFinite(amount0 + amount1)))
        {
            return false;
        }

        proposal.Raise(first.Variable, amount0);
        proposal.Raise(second.Variable, amount1);
        proposal.Weight = proposal.Price / (cost0 + cost1);
        return true;

        double Cost(PairEnd end) => tariff.Prices.Values[end.Variable] * holdings.Amounts[end.Variable];

        double Amount(PairEnd end, double add) => holdings.Amounts[end.Variable] + (Math.Max(0, add) / end.Cover);

        double Alone(PairEnd end, PairEnd other, double its) => (mu / its) + (coupling * coupling / other.Slack) - end.Slack;
    }
}
