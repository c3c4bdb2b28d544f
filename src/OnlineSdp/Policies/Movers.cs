namespace OnlineSdp.Policies;

/// <summary>A continuous increase: each of some variables goes from a start to start · exp(δ · rate), for one δ.</summary>
internal sealed class Movers(int capacity)
{
    private Growable<int> variables = new(capacity);
    private Growable<double> rates = new(capacity);
    private Growable<double> weights = new(capacity);
    private Growable<double> starts = new(capacity);

    public IncreaseSearch Search { get; } = new(capacity);

    public int Count => variables.Count;

    public ReadOnlySpan<int> Variables => variables.Span;

    public ReadOnlySpan<double> Rates => rates.Span;

    /// <summary>Each mover's term in the sum that the increase has to raise.</summary>
    public Span<double> Weights => weights.Span;

    public void Clear()
    {
        variables.Truncate(0);
        rates.Truncate(0);
        weights.Truncate(0);
        starts.Truncate(0);
    }

    public void Add(int variable, double rate, double weight, double start)
    {
        variables.Add(variable);
        rates.Add(rate);
        weights.Add(weight);
        starts.Add(start);
    }

    /// <summary>A mover's amount at the δ that was found last.</summary>
    public double Amount(int mover) => starts[mover] * Search.Factors[mover];

    /// <summary>The δ at which the sum of the weights has risen by the gain.</summary>
    public double SolveForGain(double gain) => Search.Solve(Weights, Rates, gain);

    /// <summary>The δ at which the movers have spent this much. It replaces the weights.</summary>
    public double SolveForSpending(ReadOnlySpan<double> prices, double budget)
    {
        for (int k = 0; k < Count; k++)
        {
            weights[k] = prices[variables[k]] * starts[k];
        }

        return SolveForGain(budget);
    }

    /// <summary>What the δ that was found last would cost.</summary>
    public double Price(ReadOnlySpan<double> prices)
    {
        double price = 0;
        for (int k = 0; k < Count; k++)
        {
            price += prices[variables[k]] * starts[k] * (Search.Factors[k] - 1);
        }

        return price;
    }
}
