namespace OnlineSdp.Policies;

/// <summary>
/// Finds nearly the least of p·Δ − μ log(1 − q): the cheapest cover of an arrival, with a margin that grows as purchases become small beside the
/// cost of their blocks. It reweights a working set, and widens that while a variable outside it is better value than those within.
/// </summary>
internal sealed class CheapestCover(CoveringProblem problem, Holdings holdings, Tariff tariff, Transaction journal)
{
    /// <summary>
    /// μ as a share of what the arrival's blocks have cost for each coordinate. A separate demand leaves no slack behind, and needs little.
    /// </summary>
    private const double Barrier = 0.03, SeparateBarrier = 0.002;

    /// <summary>
    /// The variables that have been bought in a block keep at least this share of its cost together, so that Ax stays well conditioned.
    /// </summary>
    private const double Floor = 1e-3;

    /// <summary>Widening ends when it gains less than this share.</summary>
    private const double LeastGain = 0.01;

    /// <summary>A variable that costs less than this share of the mean is left out.</summary>
    private const double Negligible = 0.02;

    /// <summary>A widening adds this many newcomers for each member.</summary>
    private const double Grow = 0.7;

    private const int FirstSet = 8, MaxWidenings = 40;

    private readonly Reweighting set = new(problem, holdings, tariff);
    private readonly SteadyGrowth growth = new(journal);
    private readonly IndexSet listed = new(problem.Variables);
    private readonly JournalValue<int> lastSupport = journal.Value<int>();
    private Growable<int> newcomers = new(256);
    private Growable<double> values = new(256);
    private Growable<int> bought = new(problem.Variables);

    public void Start() => growth.CountStep();

    /// <summary>False if it finds no cover with a margin.</summary>
    public bool TryPropose(IShortfall shortfall, Proposal proposal)
    {
        double spent = Survey(shortfall.Variables);
        set.Begin(shortfall, (shortfall.IsSeparate ? SeparateBarrier : Barrier) * spent / shortfall.Dimension);
        bool isAll = false, wantsAll = false;
        for (int widening = 0; widening < MaxWidenings && !isAll; widening++)
        {
            double before = set.BestObjective;
            bool goesOn = TryWiden(shortfall, spent, wantsAll, out isAll) && set.TryImprove(untilCovered: isAll);
            if (!goesOn || before - set.BestObjective < LeastGain * set.Size)
            {
                // A set can stall where a cheaper cover needs several newcomers at once, such as the links of a path.
                if (wantsAll || set.IsNearBound || (set.HasCover && shortfall.Capacity >= shortfall.Variables.Length) || !(set.LeastPrice > 0))
                {
                    break;
                }

                wantsAll = true;
            }
        }


        if (!set.HasCover)
        {
            return shortfall.Quadratic < set.MostQuadratic;
        }

        set.Prune(Negligible);
        lastSupport.Value = set.Support;
        bool isWhole = !shortfall.IsSeparate && 2 * shortfall.Variables.Length > problem.Variables && holdings.Advice is null;
        Propose(spent, isWhole ? growth.Factor(spent, set.BestPrice, shortfall.Dimension) : 1, proposal);
        return true;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(lastSupport.Value);
        growth.Write(writer);
    }

    public void Read(BinaryReader reader)
    {
        lastSupport.Value = reader.ReadIndex((2 * problem.Variables) + 1);
        growth.Read(reader);
    }

    /// <summary>Lists the variables that have been bought, and returns what they cost.</summary>
    private double Survey(ReadOnlySpan<int> variables)
    {
        ReadOnlySpan<double> x = holdings.Amounts.Span;
        double spent = 0;
        bought.Truncate(0);
        foreach (int i in variables)
        {
            if (x[i] > 0)
            {
                bought.Add(i);
                spent += tariff.Prices.Values[i] * x[i];
            }
        }

        return spent;
    }

    /// <summary>Drops the negligible variables and adds the best of the others, or takes all. False if none is worth adding.</summary>
    private bool TryWiden(IShortfall shortfall, double spent, bool wantsAll, out bool isAll)
    {
        bool isFirst = set.Count == 0;
        int kept = set.Drop(Negligible / 2), count =
            Math.Min(2 * shortfall.Dimension, Math.Max(isFirst ? lastSupport.Value : 0, (int)((set.HasCover ? Grow : 2 * Grow) * kept)));
        count = Math.Max(FirstSet, count) + set.Spent;
        isAll = wantsAll || kept + count >= shortfall.Capacity;
        count = shortfall.FindBest(tariff.Prices.Inverse, 1.05 * set.Level, newcomers.Take(isAll ? 1 : count), values.Take(isAll ? 1 : count));
        double best = count == 0 ? set.Level : System.Numerics.Tensors.TensorPrimitives.Max<double>(values.Span[..count]);
        if (!set.Observe(best) || (count == 0 && set.HasCover && !wantsAll))
        {
            return false;
        }

        if (isAll)
        {
            set.ChooseAll(shortfall.Variables, Floor * (spent + set.LeastPrice) / Math.Max(1, bought.Count));
            return true;
        }

        set.Widen(newcomers.Span[..count], values.Span[..count]);
        return true;
    }

    private void Propose(double spent, double factor, Proposal proposal)
    {
        double floor = Floor * (spent + set.BestPrice) / (bought.Count + set.Best.Length);
        bool isLow = false;
        foreach (int i in bought.Span)
        {
            isLow |= 8 * holdings.Amounts[i] < Math.Min(problem.UpperArray[i], floor * tariff.Full.Inverse[i]);
        }

        listed.Clear();
        for (int p = 0; p < set.Best.Length; p++)
        {
            (int i, double amount) = set.Best[p];
            amount += p + 1 < set.Best.Length && set.Best[p + 1].Variable == i ? set.Best[++p].Amount : 0;
            listed.Add(i);
            proposal.Raise(i, Math.Max((factor * holdings.Amounts[i]) + amount, floor * tariff.Full.Inverse[i]));
        }

        foreach (int i in isLow || factor > 1 ? bought.Span : default)
        {
            proposal.Raise(i, listed.Contains(i) ? 0 : Math.Max(factor * holdings.Amounts[i], floor * tariff.Full.Inverse[i]));
        }

        proposal.Weight = set.Level > 0 ? proposal.Price / (spent + proposal.Price) / set.Level : 0;
    }
}
