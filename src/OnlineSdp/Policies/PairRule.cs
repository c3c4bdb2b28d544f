namespace OnlineSdp.Policies;

/// <summary>
/// Covers an arrival on two coordinates that are each a block of their own, such as an edge. It minimises p·Δ − μ log det(S + AΔ − g gᵀ) over
/// the two, which has a closed form. Where arrivals come coordinate by coordinate, the end that holds more may just be the one that has had its
/// turn, so the prices p then lean towards the other.
/// </summary>
internal sealed class PairRule(CoveringProblem problem, Holdings holdings, Tariff tariff, Transaction journal)
{
    /// <summary>μ as a share of the harmonic mean of what the two ends have cost.</summary>
    private const double Barrier = 0.09;

    /// <summary>The prices are in the ratio of the two ends' costs to at most this power.</summary>
    private const double Lean = 1.15;

    /// <summary>
    /// For that ratio, each end counts as having cost this many more arrivals. Leaning along a chain would wear the slack out behind it.
    /// </summary>
    private const double Head = 2;

    /// <summary>Neither price changes by more than this factor: a hub is ahead for good.</summary>
    private const double MostLean = 2.4;

    /// <summary>The last pair, and the running share of pairs that had an end in common with the one before.</summary>
    private readonly JournalValue<(int First, int Second, double InRuns)> recent = journal.Value((0, 0, 0.5));

    public bool TryPropose(IShortfall shortfall, Proposal proposal)
    {
        if (!shortfall.TryGetPair(tariff.Prices.Inverse, out Pair pair))
        {
            return false;
        }

        (PairEnd first, PairEnd second, double coupling) = pair;
        (double price0, double price1) = (tariff.Prices.Values[first.Variable] / first.Cover, tariff.Prices.Values[second.Variable] / second.Cover);
        double price = Math.Sqrt(price0) * Math.Sqrt(price1), own = price * Math.Abs(coupling);
        (double cost0, double cost1) = (own + Cost(first), own + Cost(second));
        double lean = Math.Pow((cost0 + (Head * own)) / (cost1 + (Head * own)), Lean * Math.Pow(Follow(pair), 2) / 2);
        lean = Math.Clamp(lean, 1 / MostLean, MostLean);
        double mu = 2 * Barrier / ((1 / cost0) + (1 / cost1));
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

    public void Write(BinaryWriter writer) => writer.WriteEach(recent.Value.First, recent.Value.Second, recent.Value.InRuns);

    public void Read(BinaryReader reader) =>
        recent.Value = ((int)reader.ReadAmount(int.MaxValue), (int)reader.ReadAmount(int.MaxValue), reader.ReadAmount(1));

    private double Follow(Pair pair)
    {
        ((int first, int second, double inRuns), int one, int other) = (recent.Value, pair.First.Variable, pair.Second.Variable);
        bool isInRun = one == first || one == second || other == first || other == second;
        return (recent.Value = (one, other, double.Lerp(inRuns, isInRun ? 1 : 0, 1.0 / 32))).InRuns;
    }
}
