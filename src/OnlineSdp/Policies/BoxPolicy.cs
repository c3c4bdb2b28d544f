namespace OnlineSdp.Policies;

/// <summary>
/// Algorithm 3. A variable's share of its bound follows (exp(pressure · ln(F + 1)) − 1) / F, where its pressure is Aᵢ•Y / cᵢ, and never falls.
/// A variable with no bound gets the one at which it alone costs α; when it reaches that, α doubles and the algorithm starts again.
/// </summary>
internal sealed class BoxPolicy(CoveringProblem problem, Transaction journal) : CoverPolicy(problem, journal, hasPhases: true), IBox
{
    /// <summary>
    /// The paper starts from x = 0, where Ax is singular and no test in floating point could pass. All start-up amounts cost this share of the
    /// optimum.
    /// </summary>
    private const double FirstShare = 1e-6;

    private readonly double[] owned = problem.OwnedArray;
    private readonly JournalArray pressures = journal.Array(problem.Variables);
    private Growable<double> movingWeights = new(problem.Variables);
    private readonly Movers movers = new(problem.Variables);
    private readonly JournalValue<State> saved = journal.Value(new State(Sparsity: 1));

    public override SlackNeeds Needs => new(Reserve: 1e-6, Box: this);

    public double Sparsity => Now.Sparsity;

    public double LargestSparsity => Math.Max(Now.Sparsity, Now.EarlierSparsity);

    public double Cap(int variable) => double.IsFinite(Upper[variable]) ? Upper[variable] : Now.Budget * Prices.Inverse[variable];

    private ref State Now => ref saved.Value;

    public override void Start(double bound)
    {
        if (Holdings.Phases == 0)
        {
            BeginPhase(bound);
        }
        else if (Now.FlooredAt == 0 && IsOutbid())
        {
            BeginPhase(Now.Budget);
        }

        if (bound > 1e3 * Now.FlooredAt)
        {
            Now.FlooredAt = bound;
            for (int i = 0; i < Costs.Length; i++)
            {
                Raise(i, FirstShare * Math.Min(Cap(i), bound / Costs.Length * Prices.Inverse[i]));
            }
        }
    }

    protected override Purchase Increase(IViolation violation, IBoundSource bounds)
    {
        Constraint constraint = violation.Constraint;
        movers.Clear();
        (double cover, double potential, double remainder, double best) = (0, 0, constraint.Demand, 0);
        for (int k = 0; k < constraint.Scores.Length; k++)
        {
            (int i, double score) = (constraint.Variables[k], constraint.Scores[k]);
            if (score * Prices.Inverse[i] > 0 && (Holdings.Phases == 0 || Amounts[i] < Cap(i)))
            {
                movers.Add(i, score * Prices.Inverse[i], score, Amounts[i]);
                (cover, potential, best) = (cover + (score * Amounts[i]), potential + (score * Cap(i)), Math.Max(best, movers.Rates[^1]));
            }
            else
            {
                remainder -= score * Amounts[i];
            }
        }

        if (!(best > 0 && cover < 2 * remainder))
        {
            return default;
        }

        if (Holdings.Phases == 0)
        {
            BeginPhase(remainder / best);
            return new Purchase(Moved: true);
        }

        Now.Sparsity = Math.Max(Now.Sparsity, potential / remainder);

        // After the prices have raised a cap, the formula may be past the goal already.
        double delta = Math.Max(0, UntilCovered(2 * remainder, UntilSaturation()));
        bool restart = Advance(delta);
        if (restart)
        {
            BeginPhase(2 * Math.Max(Now.Budget, new VectorView(Amounts.Span).Dot(Costs)));
        }

        return new Purchase(Moved: true, delta, IsNeeded: true, EndsPhase: restart);
    }

    public override void UsePrices(Prices prices)
    {
        base.UsePrices(prices);
        Now.FlooredAt = 0;
    }

    public override void Write(BinaryWriter writer)
    {
        base.Write(writer);
        writer.WriteAmounts(pressures.Span);
        writer.WriteEach(Now.Sparsity, Now.EarlierSparsity, Now.Budget, Now.FlooredAt);
    }

    public override void Read(BinaryReader reader)
    {
        base.Read(reader);
        pressures.Restore(reader.ReadAmounts(Costs.Length));
        Now = new State(reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount());
        BinaryIO.Require(Now.Sparsity >= 1, "the sparsity");
    }

    protected override void Raise(int variable, double amount)
    {
        if (amount > Amounts[variable])
        {
            Amounts[variable] = amount;
            Holdings.Publish(variable, amount);
        }
    }

    /// <summary>Whether new prices have put a variable with no bound of its own at the one in force, where it could never be bought again.</summary>
    private bool IsOutbid()
    {
        for (int i = 0; i < Costs.Length; i++)
        {
            if (!double.IsFinite(Upper[i]) && Prices.Inverse[i] > 0 && Amounts[i] >= Cap(i))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The paper's formula for a variable at this pressure.</summary>
    private double Formula(int variable, double pressure)
    {
        double exponent = Math.Log(Sparsity + 1) * pressure;
        return Cap(variable) * (exponent < 1e-5 ? exponent * (1 + (exponent / 2)) : Math.Exp(exponent) - 1) / Sparsity;
    }

    /// <summary>The δ at which the first pressure reaches 1.</summary>
    private double UntilSaturation()
    {
        double delta = double.PositiveInfinity;
        for (int k = 0; k < movers.Count; k++)
        {
            delta = Math.Min(delta, (1 - pressures[movers.Variables[k]]) / movers.Rates[k]);
        }

        return delta;
    }

    /// <summary>
    /// The δ at which the cover reaches the goal, or the limit if that comes first. After F has grown, a variable stays flat until the formula
    /// catches up. Solving for just the variables that move at δ gives a smaller δ at which fewer may move; it is exact once no more drop out.
    /// </summary>
    private double UntilCovered(double goal, double limit)
    {
        double logarithm = Math.Log(Sparsity + 1), delta = limit;
        Span<double> moving = movingWeights.Take(movers.Count);
        for (int before = int.MaxValue; ;)
        {
            (double gain, int count) = (goal, 0);
            for (int k = 0; k < movers.Count; k++)
            {
                int i = movers.Variables[k];
                bool moves = Formula(i, pressures[i] + (delta * movers.Rates[k])) > Amounts[i];
                double now = moves ? Formula(i, pressures[i]) : Amounts[i];
                moving[k] = moves ? movers.Weights[k] * (now + (Cap(i) / Sparsity)) : 0;
                (gain, count) = (gain - (movers.Weights[k] * now), count + (moves ? 1 : 0));
            }

            if (count >= before || count == 0)
            {
                return delta;
            }

            (delta, before) = (Math.Min(delta, movers.Search.Solve(moving, movers.Rates, gain) / logarithm), count);
        }
    }

    /// <summary>Moves by δ. Returns whether a variable with no bound of its own has saturated.</summary>
    private bool Advance(double delta)
    {
        bool restart = false;
        for (int k = 0; k < movers.Count; k++)
        {
            int i = movers.Variables[k];
            pressures[i] += delta * movers.Rates[k];
            bool saturated = pressures[i] >= 1 - 1e-12;
            Raise(i, saturated ? Cap(i) : Math.Min(Cap(i), Formula(i, pressures[i])));
            restart |= Amounts[i] >= Cap(i) && !double.IsFinite(Upper[i]);
        }

        return restart;
    }

    private void BeginPhase(double budget)
    {
        double flooredAt = Now.FlooredAt;
        Holdings.Phases++;
        Prices.Follow(budget);
        Now = new State(Sparsity: 1, LargestSparsity, budget);
        for (int i = 0; i < Costs.Length; i++)
        {
            (Amounts[i], pressures[i]) = (owned[i], 0);
        }

        if (flooredAt > 0)
        {
            Start(Math.Max(flooredAt, budget / 1e3));
        }
    }

    /// <param name="Sparsity">F.</param>
    /// <param name="EarlierSparsity">The largest F of the phases before.</param>
    /// <param name="Budget">α.</param>
    /// <param name="FlooredAt">The lower bound when the start-up amounts were last set.</param>
    private record struct State(double Sparsity, double EarlierSparsity = 0, double Budget = 0, double FlooredAt = 0);
}
