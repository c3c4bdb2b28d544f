namespace OnlineSdp.Policies;

/// <summary>
/// The lean policy: any proposer's purchases while the cost stays within ln(2n) times the lower bound, and beyond that the paper's rates from a
/// floor under every variable. docs/algorithms.md has the argument.
/// </summary>
internal sealed class Guard : CoverPolicy
{
    /// <summary>The floor is renewed for all variables when the cost has grown by this factor.</summary>
    private const double FloorLag = 1.5;

    /// <summary>The seeds of a block cost this share of a lower bound for it.</summary>
    private const double SeedShare = 1e-3;

    private const double Reserve = 5e-4;

    private readonly JournalValue<State> saved;
    private readonly IProposer proposer;
    private readonly RateRule rates;
    private readonly Proposal proposal;
    private readonly AdviceShare advised;

    /// <summary>Whether a proposal for an arrival of this step was refused. They take work to make, so no more are asked for.</summary>
    private bool hasRefused;

    public Guard(CoveringProblem problem, Transaction journal, Func<Holdings, IProposer> proposer)
        : base(problem, journal, hasPhases: false)
    {
        (saved, this.proposer, proposal) = (journal.Value<State>(), proposer(Holdings), new(problem, Holdings));
        (rates, advised) = (new(problem, Holdings, new Tariff(Holdings)), new(Holdings, journal));
    }

    public override SlackNeeds Needs { get; } = new(Reserve, TakesAnyWitness: true) { Mends = true };

    private ref State Now => ref saved.Value;

    /// <summary>What the floor and the stride are shares of.</summary>
    private double Scale => Math.Max(Now.Spent, Now.Bound);

    /// <summary>How many times the lower bound proposals may take the cost to.</summary>
    private double Allowance => Math.Max(2, Math.Log(2.0 * Costs.Length));

    public override void Start(double bound)
    {
        (Now.Bound, hasRefused) = (Math.Max(Now.Bound, bound), false);
        FollowPrices();
        proposer.Start();
    }

    public override void Seed(Constraint seeds)
    {
        foreach (int i in seeds.Variables)
        {
            Raise(i, Math.Min(Upper[i], SeedShare * seeds.Demand / seeds.Variables.Length * Prices.Inverse[i]));
        }
    }

    /// <summary>
    /// Mending a place counts as a proposal, though not with advice, which it would not catch up with. All the rest together gets no more of the cost
    /// than the floor does.
    /// </summary>
    public override bool Thicken(ReadOnlySpan<int> variables, double share)
    {
        double price = variables.IsEmpty ? share * Now.Spent : 0;
        foreach (int i in variables)
        {
            price += share * Prices.Values[i] * Amounts[i];
        }

        bool isAllowed = !variables.IsEmpty && Holdings.Advice is null && Now.Spent + price <= Allowance * Now.Bound;
        if (!isAllowed && Now.Nudged + price > RateRule.Floor * Now.Spent)
        {
            return false;
        }

        Now.Nudged += isAllowed ? 0 : price;
        for (int p = 0; p < (variables.IsEmpty ? Costs.Length : variables.Length); p++)
        {
            int i = variables.IsEmpty ? p : variables[p];
            Raise(i, Math.Min(Upper[i], Amounts[i] * (1 + share)));
        }

        return true;
    }

    public override void UsePrices(Prices prices)
    {
        base.UsePrices(prices);
        Reprice();
    }

    public override void Advise(Advice? advice)
    {
        Holdings.Advice = advice;
        advised.Restart();
    }

    public override void Write(BinaryWriter writer)
    {
        base.Write(writer);
        writer.WriteEach(Now.Spent, Now.Bound, Now.FlooredAt, Now.RefinedAt, Now.Nudged);
        advised.Write(writer);
        proposer.Write(writer);
    }

    public override void Read(BinaryReader reader)
    {
        base.Read(reader);
        Now = new State(reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount());
        advised.Read(reader, Upper, Costs);
        if (reader.Version() >= 2)
        {
            proposer.Read(reader);
        }
    }

    protected override Purchase Increase(IViolation violation, IBoundSource bounds)
    {
        Now.Bound = Math.Max(Math.Max(Now.Bound, bounds.Known), violation.Shortfall is null ? rates.BoundOf(violation.Constraint) : 0);
        FollowPrices();
        proposal.Clear();
        if (!hasRefused && Allows(0, bounds))
        {
            proposer.Propose(violation, Scale, proposal);
            if (proposal.Raises.IsEmpty && violation.Shortfall is null && violation.Constraint.Kind == WitnessKind.Lowest)
            {
                return new Purchase(Moved: RaiseToFloor(violation.Constraint));
            }
            if (Allows(proposal.Price, bounds))
            {
                return Accept();
            }

            hasRefused = violation.Shortfall is not null;
            proposal.Clear();
        }

        // The paper's rates stop at a saturation, which changes what is left of the demand that the guarantee measures the cost against.
        Constraint constraint = violation.Constraint;
        Now.Bound = Math.Max(Now.Bound, rates.BoundOf(constraint));
        if ((rates.IsViolated(constraint) || constraint.Kind == WitnessKind.Lowest) && RaiseToFloor(constraint))
        {
            return new Purchase(Moved: true);
        }

        rates.Propose(constraint, Scale, isSharp: false, proposal);
        return Accept();
    }

    protected override void Raise(int variable, double amount)
    {
        advised.Note(variable, amount);
        Now.Spent += Prices.Values[variable] * Math.Max(amount - Amounts[variable], 0);
        Holdings.Publish(variable, amount);
    }

    private Purchase Accept()
    {
        if (advised.CatchUp(proposal))
        {
            return new Purchase(Moved: true);
        }
        foreach ((int variable, double amount) in proposal.Raises)
        {
            Raise(variable, amount);
        }

        return new Purchase(Moved: !proposal.Raises.IsEmpty, proposal.Weight);
    }

    /// <summary>Whether the cost may rise by this much. A better bound is asked for first, but not again until the cost has grown.</summary>
    private bool Allows(double price, IBoundSource bounds)
    {
        double needed = (Now.Spent + price) / Allowance;
        if (needed > Now.Bound && Now.Spent + price > 1.01 * Now.RefinedAt)
        {
            (Now.Bound, Now.RefinedAt) = (Math.Max(Now.Bound, bounds.Refine(needed)), Now.Spent + price);
        }

        return needed <= Now.Bound;
    }

    /// <summary>A row needs the floor only under its own variables, so the others stay at zero and cost neither money nor time.</summary>
    private bool RaiseToFloor(Constraint constraint)
    {
        if (!constraint.IsRow && Scale <= FloorLag * Now.FlooredAt)
        {
            return false;
        }

        (double share, double lag, bool raised) = (RateRule.Floor * Scale / Costs.Length, constraint.IsRow ? FloorLag : 1, false);
        Now.FlooredAt = constraint.IsRow ? Now.FlooredAt : Scale;
        foreach (int i in constraint.Variables)
        {
            double floor = Math.Min(Upper[i], share * Prices.Inverse[i]);
            if (lag * Amounts[i] < floor)
            {
                Raise(i, floor);
                raised = true;
            }
        }

        return raised;
    }

    private void FollowPrices()
    {
        if (Prices.Follow(Now.Bound))
        {
            Reprice();
        }
    }

    /// <summary>What was bought before counts at its true cost: at a lifted price, a vast amount that was cheap would raise every floor.</summary>
    private void Reprice() => (Now.Spent, Now.FlooredAt, Now.RefinedAt) = (Holdings.Cost, 0, 0);

    /// <param name="Spent">The cost at the policy's prices.</param>
    /// <param name="Bound">The best lower bound seen, at those prices.</param>
    /// <param name="FlooredAt">The scale when the floor was last renewed.</param>
    /// <param name="RefinedAt">The cost for which the guard last asked for a better bound.</param>
    /// <param name="Nudged">What restoring the reserve has cost.</param>
    private record struct State(double Spent, double Bound, double FlooredAt, double RefinedAt, double Nudged);
}
