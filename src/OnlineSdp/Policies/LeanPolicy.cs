namespace OnlineSdp.Policies;

/// <summary>
/// The paper's multiplicative step with a floor in place of phases, a small margin, a short stride and sharp rates.
/// A guard falls back to the paper's rates whenever the cost runs ahead of the lower bound; docs/algorithms.md has the argument.
/// </summary>
internal sealed class LeanPolicy(CoveringProblem problem, Transaction journal) : CoverPolicy(problem, journal, hasPhases: false)
{
    /// <summary>Every variable holds at least this share of the cost, divided by n.</summary>
    private const double Floor = 0.02;

    /// <summary>The floor is renewed for all variables when the cost has grown by this factor.</summary>
    private const double FloorLag = 1.5;

    /// <summary>A witness is over-satisfied by this share.</summary>
    private const double Margin = 0.02;

    /// <summary>One increase raises the cost by at most this share.</summary>
    private const double Stride = 0.015;

    /// <summary>A variable with less than this share of the best value for money is left out of a sharp increase.</summary>
    private const double SharpCut = 0.5;

    private const double Reserve = 5e-4;

    private readonly JournalValue<State> saved = journal.Value<State>();

    public override SlackNeeds Needs { get; } = new(Reserve, TakesAnyWitness: true);

    /// <summary>What the floor and the stride are shares of.</summary>
    private double Scale => Math.Max(Now.Spent, Now.Bound);

    private ref State Now => ref saved.Value;

    public override void Start(double bound)
    {
        Now.Bound = Math.Max(Now.Bound, bound);
        FollowPrices();
        RenewFloor();
    }

    protected override Purchase Increase(Constraint constraint, IBoundSource bounds)
    {
        double margin = constraint.IsRow ? 0 : constraint.Kind == WitnessKind.DirectionInLargeStep ? Margin / 2 : Margin;
        (double cover, double demand, double best) = Measure(constraint);
        if (!(best > 0 && cover < (1 + (margin / 2)) * demand))
        {
            return default;
        }

        Now.Bound = Math.Max(Math.Max(Now.Bound, bounds.Known), demand / best);
        if (FollowPrices() || (constraint.IsRow ? RaiseToFloor(constraint.Variables) : RenewFloor()))
        {
            return new Purchase(Moved: true, Bound: demand / best);
        }

        bool guarded = IsAheadOfBound(bounds);
        ChooseMovers(constraint, best, sharp: !guarded);
        double delta = Search.Solve(Weights, Rates, ((1 + margin) * demand) - cover + (1e-13 * constraint.Demand));
        if (PriceOfIncrease() > Stride * Scale)
        {
            delta = SolveForSpending(Stride * Scale);
        }

        // A saturation changes what is left of the demand, which the guarantee measures the cost against.
        if (guarded && HasBounds)
        {
            Search.Evaluate(Math.Min(delta, UntilSaturation()), Rates);
        }

        double before = Now.Spent;
        ApplyIncrease();
        return new Purchase(Moved: true, Weight: (Now.Spent - before) / demand, Bound: demand / best, IsNeeded: guarded);
    }

    /// <summary>Raises every variable by a small factor, to restore the slack's reserve. All nudges together get no more of the cost than the floor does.</summary>
    public override bool RestoreReserve()
    {
        double price = 4 * Reserve * Now.Spent;
        if (Now.Nudged + price > Floor * Now.Spent)
        {
            return false;
        }

        Now.Nudged += price;
        for (int i = 0; i < Costs.Length; i++)
        {
            Raise(i, Math.Min(Upper[i], Amounts[i] * (1 + (4 * Reserve))));
        }

        return true;
    }

    public override void UsePrices(Prices prices)
    {
        base.UsePrices(prices);
        Reprice();
    }

    public override void Write(BinaryWriter writer)
    {
        base.Write(writer);
        writer.WriteEach(Now.Spent, Now.Bound, Now.FlooredAt, Now.RefinedAt, Now.Nudged);
    }

    public override void Read(BinaryReader reader)
    {
        base.Read(reader);
        Now = new State(reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount());
    }

    protected override void Raise(int variable, double amount)
    {
        Now.Spent += Prices.Values[variable] * Math.Max(amount - Amounts[variable], 0);
        Holdings.Publish(variable, amount);
    }

    /// <summary>The cover by unsaturated variables, the demand that saturated ones leave, and the best value for money.</summary>
    private (double Cover, double Demand, double Best) Measure(Constraint constraint)
    {
        ReadOnlySpan<double> x = Amounts.Span, scores = constraint.Scores;
        if (!constraint.IsRow && !HasBounds)
        {
            (double sum, double largest) = Scans.DotAndLargestProduct(scores, x, Prices.Inverse);
            return (sum, constraint.Demand, largest);
        }

        (double cover, double demand, double best) = (0, constraint.Demand, 0);
        for (int k = 0; k < scores.Length; k++)
        {
            int i = constraint.Variables[k];
            if (x[i] < Upper[i])
            {
                double value = scores[k] * Prices.Inverse[i];
                (cover, best) = (cover + (scores[k] * x[i]), value > best ? value : best);
            }
            else
            {
                demand -= scores[k] * x[i];
            }
        }

        return (cover, demand, best);
    }

    private bool IsAheadOfBound(IBoundSource bounds)
    {
        double allowed = Math.Log(2.0 * Costs.Length);
        if (Now.Spent > allowed * Now.Bound && Now.Spent > (1 + (Stride / 2)) * Now.RefinedAt)
        {
            (Now.Bound, Now.RefinedAt) = (Math.Max(Now.Bound, bounds.Refine()), Now.Spent);
        }

        return Now.Spent > allowed * Now.Bound;
    }

    private void ChooseMovers(Constraint constraint, double best, bool sharp)
    {
        ClearMovers();
        ReadOnlySpan<double> x = Amounts.Span, scores = constraint.Scores;
        double least = (sharp ? SharpCut : 1e-100) * best;
        for (int k = 0; k < scores.Length; k++)
        {
            k = constraint.IsRow ? k : Scans.NextProductAbove(scores, Prices.Inverse, least, k);
            int i = k < scores.Length ? constraint.Variables[k] : -1;
            if (i >= 0 && scores[k] * Prices.Inverse[i] > least && x[i] < Upper[i])
            {
                double rate = scores[k] * Prices.Inverse[i] / best, fourth = rate * rate * rate * rate;
                AddMover(i, sharp ? fourth * fourth : rate, scores[k] * x[i]);
            }
        }
    }

    /// <summary>The δ at which the first mover has just passed its bound.</summary>
    private double UntilSaturation()
    {
        double delta = double.PositiveInfinity;
        for (int k = 0; k < Movers.Length; k++)
        {
            delta = Math.Min(delta, (Math.Log(Upper[Movers[k]] / Amounts[Movers[k]]) + 1e-12) / Rates[k]);
        }

        return delta;
    }

    private bool RenewFloor()
    {
        if (Scale <= FloorLag * Now.FlooredAt)
        {
            return false;
        }

        Now.FlooredAt = Scale;
        double share = Floor * Scale / Costs.Length;
        for (int i = 0; i < Costs.Length; i++)
        {
            Raise(i, Math.Min(Upper[i], share * Prices.Inverse[i]));
        }

        return true;
    }

    /// <summary>A row needs the floor only under its own variables, so the others stay at zero and cost neither money nor time.</summary>
    private bool RaiseToFloor(ReadOnlySpan<int> variables)
    {
        double share = Floor * Scale / Costs.Length;
        bool raised = false;
        foreach (int i in variables)
        {
            double floor = Math.Min(Upper[i], share * Prices.Inverse[i]);
            if (FloorLag * Amounts[i] < floor)
            {
                Raise(i, floor);
                raised = true;
            }
        }

        return raised;
    }

    private bool FollowPrices()
    {
        bool changed = Prices.Follow(Now.Bound);
        if (changed)
        {
            Reprice();
            RenewFloor();
        }

        return changed;
    }

    /// <summary>What was bought before counts at its true cost: at a lifted price, a vast amount that was cheap would raise every floor.</summary>
    private void Reprice() => (Now.Spent, Now.FlooredAt) = (Holdings.Cost, 0);

    /// <param name="Spent">The cost at the policy's prices.</param>
    /// <param name="Bound">The best lower bound seen, at those prices.</param>
    /// <param name="FlooredAt">The scale when the floor was last renewed.</param>
    /// <param name="RefinedAt">The cost when the guard last asked for a better bound.</param>
    /// <param name="Nudged">What the nudges have cost.</param>
    private record struct State(double Spent, double Bound, double FlooredAt, double RefinedAt, double Nudged);
}
