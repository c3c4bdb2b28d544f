namespace OnlineSdp.Integer;

/// <summary>
/// The integer solution, and the choice of what to add to it along one violated direction. While the guard allows it buys any variable, and beyond
/// that from the sample. Where the sample falls short it repairs from the fractional solution rounded up, which always covers.
/// </summary>
internal sealed class UnitBuyer(CoveringProblem problem, Holdings fractional, Sample sample, Prospects prospects, Transaction journal, bool isGreedy)
{
    /// <summary>The fractional solution's margins and floors are mostly below this part of a unit, so it is not rounded up at first.</summary>
    private const double Sliver = 0.1;

    /// <summary>A witness turns away from what is bought, so it buys at most this share of a variable's fractional amount, or one unit.</summary>
    private const double Lot = 0.1;

    /// <summary>An offer is passed over when all the offers of its size could not meet this share of the deficit.</summary>
    private const double Negligible = 1e-3;

    /// <summary>The guard always allows this multiple of the fractional cost, which is the least that ρ can be.</summary>
    private const double AlwaysAllowed = 3;

    /// <summary>The candidates that are compared, and the weight of their leverage.</summary>
    private const int Finalists = 8;
    private const double Thin = 0.3;

    private Growable<Offer> offers = new(problem.Variables);
    private readonly Tariff tariff = journal.Add(new Tariff(fractional, sliver: 0.25));
    private Growable<double> inPool;

    private enum Source
    {
        Any,

        /// <summary>The sample, up to the fractional solution rounded up. It is tried first: that solution has seen every direction.</summary>
        NearFractional,
        Sample,
        Repair,
    }

    public Holdings Units { get; } = journal.Add(new Holdings(problem, hasPhases: false));

    /// <summary>What brings the sample up to date, when the guard is about to fall back on it.</summary>
    public IFallback? Fallback { get; set; }

    /// <summary>Whether the staged step bought a unit from outside the sample.</summary>
    public bool IsRepaired { get; set; }

    /// <summary>Buys what the staged step added to the sample.</summary>
    public void BuySample()
    {
        foreach (int i in sample.Units.Changed)
        {
            Raise(i, sample.Units[i]);
        }
    }

    /// <summary>Buys at least this multiple of the fractional solution, as far as the bounds allow.</summary>
    public void BuyFractional(double multiple)
    {
        for (int i = 0; i < Units.Solution.Length; i++)
        {
            Raise(i, Math.Min(problem.UpperArray[i], Math.Ceiling(multiple * fractional.Solution[i])));
        }
    }

    public void Raise(int variable, double units)
    {
        IsRepaired |= !isGreedy && units > Math.Max(Units.Solution[variable], sample.Units[variable]);
        Units.Publish(variable, Math.Min(units, problem.UpperArray[variable]));
    }

    /// <summary>Buys a unit of the variable with the best value for a shortfall. False if neither the guard nor the sample allows one.</summary>
    public bool TryBuyBest(IShortfall shortfall)
    {
        tariff.Refresh(Units);
        int best = Choose(shortfall, tariff.Prices.Inverse);
        if (best >= 0 && !Allows(problem.CostArray[best], shortfall.Dimension))
        {
            inPool.Take(problem.Variables);
            foreach (int i in shortfall.Variables)
            {
                inPool[i] = sample.Units[i] > Units.Solution[i] ? fractional.Prices.Inverse[i] : 0;
            }

            best = Choose(shortfall, inPool.Span);
        }

        Add(best, best >= 0 ? 1 : 0);
        return best >= 0;
    }

    /// <summary>Buys against a deficit, best value for money first. False, with nothing bought, when what is on offer cannot meet it.</summary>
    /// <param name="scores">What a unit of each variable covers: sparse for a row, and dense for a witness.</param>
    /// <param name="deficit">What is missing.</param>
    /// <param name="mayRepair">Whether to go outside the sample. It then buys what it can, even if that is too little.</param>
    /// <param name="margin">How far past the deficit small units may go.</param>
    /// <param name="budget">The spending after which to stop early. One unit is bought in any case.</param>
    public bool TryBuy(VectorView scores, double deficit, bool mayRepair, double margin = 0, double budget = double.PositiveInfinity)
    {
        bool isMet = mayRepair ? Gather(scores, deficit, Source.Repair) > 0
            : (isGreedy && Gather(scores, deficit, Source.Any) >= deficit
                && Allows(BestOffer(), deficit, isRow: !scores.IsDense))
                || Gather(scores, deficit, Source.NearFractional) >= deficit || Gather(scores, deficit, Source.Sample) >= deficit;
        IsRepaired |= isMet && mayRepair;
        if (!isMet)
        {
            return false;
        }

        Offer best = BestOffer();

        if (best.Score >= deficit)
        {
            Add(best.Variable, Math.Clamp(Math.Floor(Math.Min((deficit + margin) / best.Score, budget / best.Price)), 1, best.Room));
            return true;
        }



        offers.Span.Sort();
        for (int k = 0; k < offers.Count && deficit > 0; k++)
        {
            ref Offer offer = ref offers[k];
            double units = Math.Min(offer.Room, Math.Floor((deficit + margin) / offer.Score));
            if (units * offer.Price > budget)
            {
                Add(offer.Variable, Math.Max(k == 0 ? 1 : 0, Math.Floor(budget / offer.Price)));
                break;
            }

            Add(offer.Variable, units);
            (deficit, budget, offer.Room) = (deficit - (units * offer.Score), budget - (units * offer.Price), offer.Room - units);
            if (offer.Room > 0 && deficit > 0)
            {
                Finish(offers.Span[k..], deficit);
                break;
            }
        }

        return true;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Units.Cost);
        writer.WriteUnits([.. problem.OwnedArray.Select((owned, i) => Units.Solution[i] - owned)]);
    }

    public void Read(BinaryReader reader)
    {
        double cost = reader.ReadAmount();
        Units.Restore(reader.ReadUnits(problem.UpperArray), cost);
    }

    /// <summary>
    /// The variable with the best value, or −1. Among a few dense ones that are nearly as good, it prefers one that adds where the slack is thin,
    /// which later arrivals will need, and above all one that covers alone what is far from covered.
    /// </summary>
    private static int Choose(IShortfall shortfall, ReadOnlySpan<double> inversePrices)
    {
        Span<int> variables = stackalloc int[shortfall.Dimension is > 2 and <= Blocks.LargestLocal ? Finalists : 1];
        Span<double> values = stackalloc double[variables.Length], amounts = stackalloc double[variables.Length], scores =
            stackalloc double[variables.Length];
        (int count, int best, double most) = (shortfall.FindBest(inversePrices, 0, variables, values), -1, 0);
        if (count <= 1)
        {
            return count == 0 ? -1 : variables[0];
        }

        shortfall.Choose(variables[..count]);
        for (int k = 0; k < count; k++)
        {
            // A unit with the leverage l leaves a score of 1 / (1 + l)² of what it was.
            amounts.Clear();
            amounts[k] = 1;
            double left = shortfall.Try(amounts[..count], scores[..count]);
            bool isTried = double.IsFinite(left) && scores[k] > 0, closesRange = left < 1 && shortfall.Quadratic > 10;
            double inverse = inversePrices[variables[k]], leverage = isTried ? Math.Sqrt(values[k] / inverse / scores[k]) - 1 : 0;
            double value = (closesRange ? 1e3 : 1) * ((values[k] / shortfall.Quadratic) + (Thin * leverage * inverse));
            (best, most) = value > most ? (variables[k], value) : (best, most);
        }

        shortfall.Choose([]);
        shortfall.Try([], []);
        return best;
    }

    /// <summary>
    /// The guard. Purchases at will stay within ρ times the fractional cost, as the sample does. They also stay within a small multiple of it,
    /// apart from the units that it takes to span so many dimensions.
    /// </summary>
    private bool Allows(double price, int dimension)
    {
        double cost = Units.Cost + price;
        if (cost > AlwaysAllowed * fractional.Cost)
        {
            Fallback?.Measure();
        }

        return cost <= Math.Min(Math.Max(AlwaysAllowed, sample.Rho) * fractional.Cost, (AlwaysAllowed * fractional.Cost) + (2 * dimension * price));
    }

    /// <summary>Rows are where a greedy choice is most easily led astray, so there it only keeps level with the fractional solution.</summary>
    private bool Allows(Offer best, double deficit, bool isRow)
    {
        double price = problem.CostArray[best.Variable];
        return isRow ? Units.Cost + (price * Math.Ceiling(deficit / best.Score)) <= fractional.Cost : Allows(price, problem.Dimension);
    }

    private Offer BestOffer()
    {
        Offer best = offers[0];
        foreach (Offer offer in offers.Span)
        {
            best = offer.CompareTo(best) < 0 ? offer : best;
        }

        return best;
    }

    /// <summary>Lists the offers, and returns what they cover together.</summary>
    private double Gather(VectorView scores, double deficit, Source source)
    {
        offers.Truncate(0);
        tariff.Refresh(Units);
        double reach = 0;
        for (int p = 0; p < scores.Length; p++)
        {
            (int i, double score) = (scores.CoordinateAt(p), scores.Value[p]);
            double x = fractional.Solution[i], room = source switch
            {
                Source.Any => Math.Min(problem.UpperArray[i], Units.Solution[i] + Math.Ceiling(deficit / score)),
                Source.NearFractional => Math.Min(sample.Units[i], Math.Ceiling(x - Sliver)),
                Source.Sample => sample.Units[i],
                _ => Math.Max(sample.Units[i], Math.Min(problem.UpperArray[i], Math.Ceiling(x))),
            } - Units.Solution[i];
            if (score > 0 && room > 0 && score * room * scores.Length >= Negligible * deficit)
            {
                double price = tariff.Prices.Values[i];
                double lot = scores.IsDense ? Math.Min(room, Math.Max(1, Math.Floor(Lot * x))) : room;
                offers.Add(new Offer(i, score, price, price / (scores.IsDense ? score : Math.Min(score, deficit)), prospects[i],
                    x - Units.Solution[i])
                { Room = lot });
                reach += score * room;
            }
        }

        return reach;
    }

    /// <summary>Meets the rest, which is less than a unit of the first offer, in the cheapest way that takes one variable.</summary>
    private void Finish(ReadOnlySpan<Offer> rest, double deficit)
    {
        (Offer best, double bestUnits) = (rest[0], 1);
        foreach (Offer offer in rest)
        {
            double units = Math.Max(1, Math.Ceiling(deficit / offer.Score));
            (best, bestUnits) = units <= offer.Room && units * offer.Price < bestUnits * best.Price ? (offer, units) : (best, bestUnits);
        }

        Add(best.Variable, bestUnits);
    }

    /// <summary>Past 2⁵³ a unit no longer changes a double, and the next one up is taken.</summary>
    private void Add(int variable, double units)
    {
        if (units > 0)
        {
            Raise(variable, Math.Max(Units.Solution[variable] + units, Math.BitIncrement(Units.Solution[variable])));
        }
    }

    /// <summary>
    /// Ordered by the price of useful cover, then by size, by what it may cover later, and by how far the fractional solution is ahead.
    /// </summary>
    private record struct Offer(int Variable, double Score, double Price, double Rate, double Prospects, double Lead) : IComparable<Offer>
    {
        public double Room { get; set; }

        public readonly int CompareTo(Offer other) =>
            Rate != other.Rate ? Rate.CompareTo(other.Rate)
            : Score != other.Score ? other.Score.CompareTo(Score)
            : Prospects != other.Prospects ? other.Prospects.CompareTo(Prospects)
            : Lead != other.Lead ? other.Lead.CompareTo(Lead)
            : Variable.CompareTo(other.Variable);
    }
}

internal interface IFallback
{
    /// <summary>Measures R if it may have risen, and draws the sample for it. Returns whether it had to.</summary>
    bool Measure();
}
