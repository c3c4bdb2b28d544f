namespace OnlineSdp.Policies;

/// <summary>Algorithms 1 and 2: a multiplicative increase within a phase whose budget α doubles, and the sum of the phases as the solution.</summary>
internal sealed class PhasePolicy(CoveringProblem problem, Transaction journal) : CoverPolicy(problem, journal, hasPhases: true)
{
    private readonly Movers movers = new(problem.Variables);
    private readonly JournalValue<State> saved = journal.Value<State>();

    public override SlackNeeds Needs { get; } = new(Reserve: 1e-6);

    /// <summary>α, the budget of the current phase.</summary>
    public double Budget => Now.Budget;

    private ref State Now => ref saved.Value;

    public override void Start(double bound)
    {
        if (Holdings.Phases == 0)
        {
            BeginPhase(bound);
        }
        else if (Now.HasNewPrices)
        {
            RaiseToInitialValues();
        }
    }

    protected override Purchase Increase(IViolation violation, IBoundSource bounds)
    {
        if (Now.HasNewPrices && Holdings.Phases > 0)
        {
            RaiseToInitialValues();
            return new Purchase(Moved: true);
        }

        Constraint constraint = violation.Constraint;
        movers.Clear();
        (double cover, double best, double logarithm) = (0, 0, Math.Log(2.0 * Costs.Length));
        for (int k = 0; k < constraint.Scores.Length; k++)
        {
            int i = constraint.Variables[k];
            double value = constraint.Scores[k] * Prices.Inverse[i];
            (cover, best) = (cover + (constraint.Scores[k] * Amounts[i]), Math.Max(best, value));
            if (value > 0)
            {
                movers.Add(i, logarithm * value, constraint.Scores[k] * Amounts[i], Amounts[i]);
            }
        }

        if (!(best > 0 && cover < 2 * constraint.Demand))
        {
            return default;
        }

        if (Holdings.Phases == 0)
        {
            BeginPhase(constraint.Demand / best);
            return new Purchase(Moved: true);
        }

        // Increase until Ax•V = 2 B•V, or until the phase has spent α.
        double delta = movers.SolveForGain((2 * constraint.Demand) - cover);
        bool finished = !(Now.Spent + movers.Price(Prices.Values) < Budget);
        if (finished)
        {
            delta = movers.SolveForSpending(Prices.Values, Math.Max(Budget - Now.Spent, 0));
        }

        for (int k = 0; k < movers.Count; k++)
        {
            Raise(movers.Variables[k], movers.Amount(k));
        }

        if (finished)
        {
            BeginPhase(2 * Budget);
        }

        return new Purchase(Moved: true, delta, IsNeeded: true, EndsPhase: finished);
    }

    public override void UsePrices(Prices prices)
    {
        base.UsePrices(prices);
        (Now.Spent, Now.HasNewPrices) = (new VectorView(Amounts.Span).Dot(Prices.Values), true);
    }

    public override void Write(BinaryWriter writer)
    {
        base.Write(writer);
        writer.WriteEach(Now.Budget, Now.Spent);
        writer.Write(Now.HasNewPrices);
    }

    public override void Read(BinaryReader reader)
    {
        base.Read(reader);
        Now = new State(reader.ReadAmount(), reader.ReadAmount(), reader.ReadBoolean());
    }

    protected override void Raise(int variable, double amount)
    {
        double increase = amount - Amounts[variable];
        if (increase > 0)
        {
            Now.Spent += Prices.Values[variable] * increase;
            Amounts[variable] = amount;
            Holdings.Publish(variable, Math.Max(Holdings.Solution[variable] + increase, amount));
        }
    }

    private void BeginPhase(double budget)
    {
        Holdings.Phases++;
        Prices.Follow(budget);
        Now = new State(budget);
        for (int i = 0; i < Costs.Length; i++)
        {
            Amounts[i] = 0;
        }

        RaiseToInitialValues();
    }

    private void RaiseToInitialValues()
    {
        Now.HasNewPrices = false;
        for (int i = 0; i < Costs.Length; i++)
        {
            Raise(i, Budget / (2.0 * Costs.Length) * Prices.Inverse[i]);
        }
    }

    /// <param name="Budget">α.</param>
    /// <param name="Spent">The phase's cost.</param>
    /// <param name="HasNewPrices">Whether a variable may have become useful since the phase began.</param>
    private record struct State(double Budget, double Spent = 0, bool HasNewPrices = false);
}
