using System.Runtime.CompilerServices;

namespace OnlineSdp.Policies;

/// <summary>
/// Improves a purchase on a working set. A try gives each variable a flow f = Δ √score, and any other amounts Δ′ then have
/// q ≤ vᵀSv + Σ f² / Δ′. Amounts in proportion to f / √price make that least for their cost, so each round gives a cover that is no dearer than the
/// last.
/// </summary>
internal sealed class Reweighting(CoveringProblem problem, Holdings holdings, Tariff tariff)
{
    private const int MaxRounds = 40;

    /// <summary>The rounds end when two of them gain less than this share.</summary>
    private const double LeastGain = 3e-3;

    /// <summary>
    /// A round spends at most this many times as much as the one before, since a set that covers only at great cost should be widened.
    /// </summary>
    private const double MostGrowth = 4;

    /// <summary>A set that does not cover is tried at no more than this many times the lower bound.</summary>
    private const double MostUncovered = 30;

    private readonly IndexSet members = new(problem.Variables);
    private Growable<Member> set = new(256);
    private Growable<int> variables = new(256);
    private Growable<double> tried = new(256);
    private Growable<double> scores = new(256);
    private Growable<(int Variable, double Amount)> best = new(256);
    private IShortfall shortfall = null!;
    private double barrier;

    /// <summary>q and vᵀSv at the last try.</summary>
    private (double Quadratic, double Unbought) last;

    /// <summary>The least margin that a cover leaves.</summary>
    public double MostQuadratic => shortfall.IsSeparate ? 0.9997 : 0.995;

    public int Count => set.Count;

    /// <summary>The members that have used their discount up. They still seem better value than any newcomer.</summary>
    public int Spent
    {
        get
        {
            int count = 0;
            foreach (Member member in holdings.Advice is null ? default : set.Span)
            {
                count += member.Amount >= member.Room ? 1 : 0;
            }

            return count;
        }
    }

    /// <summary>The cheapest cover so far, as amounts to add.</summary>
    public ReadOnlySpan<(int Variable, double Amount)> Best => best.Span;

    public bool HasCover => double.IsFinite(BestObjective);

    public double BestObjective { get; private set; }

    public double BestPrice { get; private set; }

    /// <summary>What gains are measured against.</summary>
    public double Size => BestPrice + barrier;

    /// <summary>A lower bound on the price of a cover.</summary>
    public double LeastPrice { get; private set; }

    /// <summary>Whether that bound shows the best cover to be nearly the cheapest.</summary>
    public bool IsNearBound => HasCover && BestPrice <= (1.3 * LeastPrice) + (3 * barrier);

    /// <summary>The mean value for money of the set at the last try.</summary>
    public double Level { get; private set; }

    /// <summary>The number of variables that carry a good part of the best cover.</summary>
    public int Support
    {
        get
        {
            int count = 0;
            foreach ((int i, double amount) in Best)
            {
                count += 20 * best.Count * amount * tariff.Prices.Values[i] > BestPrice ? 1 : 0;
            }

            return count;
        }
    }

    /// <param name="arrival">What is to be covered.</param>
    /// <param name="mu">The weight of the margin.</param>
    public void Begin(IShortfall arrival, double mu)
    {
        (shortfall, barrier, last) = (arrival, mu, (arrival.Quadratic, arrival.Quadratic));
        (BestObjective, BestPrice, LeastPrice, Level) = (double.PositiveInfinity, 0, 0, 0);
        set.Truncate(0);
        best.Truncate(0);
    }

    /// <summary>Takes in the best value for money of any variable at the last try. False if that leaves nothing to buy.</summary>
    public bool Observe(double value)
    {
        LeastPrice = Math.Max(LeastPrice, ((last.Quadratic * last.Quadratic / MostQuadratic) - last.Unbought) / value);
        LeastPrice = set.Count == 0 ? Math.Max(LeastPrice, barrier - Math.Max(0, (1 - last.Quadratic) / value)) : LeastPrice;
        return value > 0 && LeastPrice is > 0 and < double.PositiveInfinity;
    }

    /// <summary>Drops the variables that cost less than a share of the mean, and returns how many are left.</summary>
    public int Drop(double share)
    {
        (double least, int kept) = (share * Price() / Math.Max(1, set.Count), 0);
        foreach (Member member in set.Span)
        {
            set[kept] = member;
            kept += member.Amount * member.Price >= least || member.Amount >= member.Room ? 1 : 0;
        }

        set.Truncate(kept);
        return kept;
    }

    /// <summary>Adds variables, with amounts that rise with their values for money.</summary>
    public void Widen(ReadOnlySpan<int> newcomers, ReadOnlySpan<double> values)
    {
        members.Clear();
        foreach (Member member in set.Span)
        {
            members.Add(member.Variable);
        }

        double mean = System.Numerics.Tensors.TensorPrimitives.Sum(values) / values.Length;
        double each = (set.Count == 0 ? LeastPrice : 0.3 * Price()) / (set.Count + newcomers.Length);
        for (int p = 0; p < newcomers.Length; p++)
        {
            if (!members.Contains(newcomers[p]))
            {
                Add(newcomers[p], each * Math.Sqrt(values[p] / mean), 0);
            }
        }

        Choose();
    }

    /// <summary>Starts afresh from all the variables. Those that have been bought are kept above a cost.</summary>
    public void ChooseAll(ReadOnlySpan<int> all, double floor)
    {
        set.Truncate(0);
        foreach (int i in all)
        {
            if (tariff.Prices.Inverse[i] > 0 && holdings.Amounts[i] < problem.UpperArray[i])
            {
                Add(i, LeastPrice / all.Length, holdings.Amounts[i] > 0 ? (floor * tariff.Prices.Inverse[i]) - holdings.Amounts[i] : 0);
            }
        }

        Choose();
    }

    /// <summary>Runs rounds until they stall. False if a try failed, or the bounds leave no way on.</summary>
    public bool TryImprove(bool untilCovered)
    {
        (double older, double previous) = (double.PositiveInfinity, double.PositiveInfinity);
        double least = double.PositiveInfinity, start = Price();
        for (int round = 0; round < MaxRounds; round++)
        {
            double objective = Round(mayLeap: round > 0, previous, untilCovered || HasCover ? double.PositiveInfinity : MostUncovered * LeastPrice);
            if (double.IsNaN(objective))
            {
                return false;
            }

            (least, older, previous) = (Math.Min(least, older), previous, objective);
            if (round >= 2 && (double.IsFinite(objective) ? least - Math.Min(older, objective) < LeastGain * (Price() + barrier) : !untilCovered))
            {
                break;
            }
        }

        return HasCover || Price() > start || set.Count < shortfall.Variables.Length;
    }

    /// <summary>
    /// Leaves out the variables that are not yet bought and would cost less than a share of the mean, if the rest can take over their flows.
    /// </summary>
    public void Prune(double share)
    {
        double least = share * BestPrice / best.Count, before = BestObjective;
        members.Clear();
        int dropped = 0, k = 0;
        for (int p = 0; p < set.Count; p++)
        {
            bool isInBest = k < best.Count && best[k].Variable == set[p].Variable;
            double amount = isInBest ? best[k++].Amount : 0;
            bool isDropped =
                amount * set[p].Price < least && amount < set[p].Room && (holdings.Amounts[set[p].Variable] == 0 || set.Count < shortfall.Capacity);
            (tried[p], dropped) = (isDropped ? 0 : amount, dropped + (isDropped && isInBest ? 1 : 0));
        }

        // The best cover may be of an earlier set.
        if (k == best.Count && dropped > 0)
        {
            BestObjective += LeastGain * Size;
            for (int round = 0; round < 3 && BestObjective > before && best.Count == k
                && !double.IsNaN(Round(mayLeap: false, 0, double.PositiveInfinity)); round++)
            {
            }
        }
    }

    /// <summary>A variable with a discount is two members: the amount that has it, and the rest.</summary>
    private void Add(int variable, double cost, double least)
    {
        double room = problem.UpperArray[variable] - holdings.Amounts[variable], cheap = tariff.Discounted(variable, holdings.Amounts[variable]);
        if (cheap > 0)
        {
            set.Add(Member.Of(variable, tariff.Prices.Values[variable], cheap, cost, least));
        }

        if (room > cheap)
        {
            set.Add(Member.Of(variable, tariff.Full.Values[variable], room - cheap, cost, cheap > 0 ? 0 : least));
        }
    }

    private void Choose()
    {
        variables.Take(set.Count);
        tried.Take(set.Count);
        scores.Take(set.Count);
        for (int p = 0; p < set.Count; p++)
        {
            (variables[p], tried[p]) = (set[p].Variable, set[p].Amount);
        }

        shortfall.Choose(variables.Span);
    }

    private double Price()
    {
        double price = 0;
        foreach (Member member in set.Span)
        {
            price += member.Amount * member.Price;
        }

        return price;
    }

    /// <summary>
    /// Tries the amounts in hand, and works out the next. Returns the objective of the cover that this gives, which is infinite if none.
    /// </summary>
    private double Round(bool mayLeap, double previous, double mostSpent)
    {

        double q = shortfall.Try(tried.Span, scores.Span), carried = 0, spent = 0, flow = 0, active = 0, free = 0, freeCarried = 0;
        Span<Member> all = set.Span;
        for (int p = 0; p < all.Length; p++)
        {
            (double amount, double score) = (tried[p], double.MaxNative(scores[p], 0));
            all[p].Flow = amount > 0 ? amount * Math.Sqrt(score * all[p].Price) : -1;
            (carried, spent, flow, active) =
                (carried + (amount * score), spent + (amount * all[p].Price), flow + double.MaxNative(0, all[p].Flow), active + (amount > 0 ? 1 : 0));
            (free, freeCarried) = amount < all[p].Room ? (free + (amount * all[p].Price), freeCarried + (amount * score)) : (free, freeCarried);
        }

        if (!(flow is > 0 and < double.PositiveInfinity && double.IsFinite(q)))
        {
            return double.NaN;
        }

        (last, Level) = ((q, q - carried), free > 0 ? freeCarried / free : 0);
        double leastFlow = 1e-5 * flow / active, most = Math.Min(mostSpent, MostGrowth * Math.Max(LeastPrice, spent)) / flow;
        (double scale, double objective) = Fit(leastFlow);
        if (objective < BestObjective)
        {
            Keep(scale, leastFlow, objective);
        }

        Advance(Math.Min(scale, most), leastFlow, mayLeap && !(objective > previous));
        return objective;
    }

    /// <summary>
    /// The best multiple of the flows as costs, with variables saturating as it rises, and its objective. Both are infinite if none covers.
    /// </summary>
    private (double Scale, double Objective) Fit(double leastFlow)
    {
        (double scale, double objective) = (0, 0);
        for (int saturated = 0, before = -1; saturated > before;)
        {
            (double weight, double energy, double room, double price) = (0, 0, 1 - last.Unbought, 0);
            (before, saturated) = (scale == 0 ? -1 : saturated, 0);
            foreach (Member member in set.Span)
            {
                double share = member.Flow < 0 ? 0 : double.MaxNative(member.Flow, leastFlow), full = member.Room * member.Price;
                if (scale * share >= full)
                {
                    (room, price, saturated) = (room - (member.Flow * member.Flow / full), price + full, saturated + 1);
                }
                else if (share > 0)
                {
                    (weight, energy) = (weight + share, energy + (member.Flow * member.Flow / share));
                }
            }

            if (!(room > 1 - MostQuadratic))
            {
                return (double.PositiveInfinity, double.PositiveInfinity);
            }

            if (weight > 0)
            {
                double balanced = (energy + Math.Sqrt(energy * (energy + (4 * room * barrier / weight)))) / (2 * room);
                scale = Math.Max(scale, Math.Max(balanced, energy / (room - 1 + MostQuadratic)));
            }

            objective = price + (scale * weight) - (barrier * Math.Log(room - (weight > 0 ? energy / scale : 0)));
            before = problem.HasBounds || holdings.Advice is not null ? before : saturated;
        }

        return (scale, objective);
    }

    private void Keep(double scale, double leastFlow, double objective)
    {
        (BestObjective, BestPrice) = (objective, 0);
        best.Truncate(0);
        foreach (Member member in set.Span)
        {
            if (member.AmountAt(scale, leastFlow) is > 0 and double amount)
            {
                best.Add((member.Variable, amount));
                BestPrice += amount * member.Price;
            }
        }
    }

    private void Advance(double scale, double leastFlow, bool leaps)
    {
        Span<Member> all = set.Span;
        double before = Price(), now = 0, leapt = 0;
        foreach (Member member in all)
        {
            now += member.AmountAt(scale, leastFlow) * member.Price;
        }

        for (int p = 0; p < all.Length; p++)
        {
            double amount = all[p].AmountAt(scale, leastFlow);
            tried[p] = leaps && amount > 0 ? amount * Leap(amount * before / (all[p].Amount * now)) : amount;
            (all[p].Amount, leapt) = (amount, leapt + (tried[p] * all[p].Price));
        }

        for (int p = 0; p < all.Length && leaps; p++)
        {
            tried[p] = all[p].Amount >= all[p].Room ? all[p].Room : tried[p] > 0 ? Between(tried[p] * (now / leapt), all[p].Least, all[p].Room) : 0;
        }
    }

    /// <summary>The next try goes further the way that the last two rounds went, by about this ratio to the power 3/4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Leap(double ratio)
    {
        ratio = Between(ratio, 0.1, 10);
        return ratio * (5 + (3 * ratio)) / (3 + (5 * ratio));
    }

    /// <summary>A clamp that is cheap enough for the inner loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Between(double value, double least, double most) => double.MinNative(double.MaxNative(value, least), most);

    private struct Member
    {
        public int Variable;
        public double Price;

        /// <summary>The least and the most that may be added.</summary>
        public double Least, Room;

        /// <summary>The amount that the last round gave.</summary>
        public double Amount;

        /// <summary>f √price at the last try, or −1 for a variable that has been left out.</summary>
        public double Flow;

        public static Member Of(int variable, double price, double room, double cost, double least) => new()
        {
            Variable = variable,
            Price = price,
            Room = room,
            Least = Math.Clamp(least, 0, room),
            Amount = Math.Min(room, Math.Max(least, cost / price)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double AmountAt(double scale, double leastFlow) =>
            Flow < 0 ? 0 : Between(scale * double.MaxNative(Flow, leastFlow) / Price, Least, Room);
    }
}
