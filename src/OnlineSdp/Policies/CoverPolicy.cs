namespace OnlineSdp.Policies;

/// <summary>What the policies share: the holdings, and an increase that multiplies some of them at different rates.</summary>
internal abstract class CoverPolicy : IPolicy
{
    private Growable<int> movers;
    private Growable<double> rates;
    private Growable<double> weights;

    protected CoverPolicy(CoveringProblem problem, Transaction journal, bool hasPhases)
    {
        int n = problem.Variables;
        (Costs, Upper, HasBounds, Search) = (problem.CostArray, problem.UpperArray, problem.HasBounds, new(n));
        (Holdings, movers, rates, weights) = (journal.Add(new Holdings(problem, hasPhases)), new(n), new(n), new(n));
    }


    public Holdings Holdings { get; }

    public abstract SlackNeeds Needs { get; }

    protected JournalArray Amounts => Holdings.Amounts;

    protected Prices Prices => Holdings.Prices;

    protected double[] Costs { get; }

    protected double[] Upper { get; }

    protected bool HasBounds { get; }

    protected IncreaseSearch Search { get; }

    /// <summary>The variables that the current increase moves.</summary>
    protected Span<int> Movers => movers.Span;

    protected Span<double> Rates => rates.Span;

    /// <summary>Each mover's term in the sum that the increase has to raise.</summary>
    protected Span<double> Weights => weights.Span;

    public abstract void Start(double bound);

    public Purchase Buy(Constraint constraint, IBoundSource bounds) =>
            constraint.IsRow && TryBuyFree(constraint) ? new(Moved: true) : Increase(constraint, bounds);

    public virtual bool RestoreReserve() => false;

    public virtual void UsePrices(Prices prices) => Holdings.Prices = prices;

    public virtual void Write(BinaryWriter writer) => Holdings.Write(writer);


    public virtual void Read(BinaryReader reader) => Holdings.Read(reader);

    protected abstract Purchase Increase(Constraint constraint, IBoundSource bounds);

    /// <summary>Raises a variable's amount, and the solution with it.</summary>
    protected abstract void Raise(int variable, double amount);

    protected void ClearMovers()
    {
        movers.Truncate(0);
        rates.Truncate(0);
        weights.Truncate(0);
    }

    protected void AddMover(int variable, double rate, double weight)
    {
        movers.Add(variable);
        rates.Add(rate);
        weights.Add(weight);
    }

    /// <summary>What the search's last increase would cost.</summary>
    protected double PriceOfIncrease()
    {
        double price = 0;
        for (int k = 0; k < Movers.Length; k++)
        {
            price += Prices.Values[Movers[k]] * Amounts[Movers[k]] * (Search.Factors[k] - 1);
        }

        return price;
    }

    /// <summary>The δ at which the movers have spent this much.</summary>
    protected double SolveForSpending(double budget)
    {
        for (int k = 0; k < Movers.Length; k++)
        {
            Weights[k] = Prices.Values[Movers[k]] * Amounts[Movers[k]];
        }

        return Search.Solve(Weights, Rates, budget);
    }

    /// <summary>Multiplies each mover by its factor from the search, up to its bound.</summary>
    protected void ApplyIncrease()
    {
        for (int k = 0; k < Movers.Length; k++)
        {
            Raise(Movers[k], Math.Min(Upper[Movers[k]], Amounts[Movers[k]] * Search.Factors[k]));
        }
    }

    /// <summary>Meets a row with a variable that costs nothing, as far as its bound allows. False if the row has none left.</summary>
    private bool TryBuyFree(Constraint row)
    {
        for (int k = 0; k < row.Variables.Length; k++)
        {
            int i = row.Variables[k];
            if (Costs[i] == 0 && Amounts[i] < Upper[i])
            {
                double cover = new VectorView(row.Variables, row.Scores).Dot(Amounts.Span);
                Raise(i, Math.Min(Upper[i], Math.BitIncrement(Amounts[i] + ((row.Demand - cover) / row.Scores[k]))));
                return true;
            }
        }

        return false;
    }
}
