namespace OnlineSdp.Policies;

/// <summary>A rule that suggests what to buy. It promises nothing: a <see cref="Guard"/> around it keeps the guarantee.</summary>
internal interface IProposer
{
    /// <summary>Begins a step of a problem that is not diagonal.</summary>
    void Start();

    /// <summary>Fills an empty proposal, or leaves it so when there is nothing to buy.</summary>
    /// <param name="violation">What is not covered.</param>
    /// <param name="scale">The cost so far, or the lower bound if that is larger.</param>
    /// <param name="proposal">Receives the purchases.</param>
    void Propose(IViolation violation, double scale, Proposal proposal);

    void Write(BinaryWriter writer);

    void Read(BinaryReader reader);
}

/// <summary>New amounts for some variables, each listed once.</summary>
internal sealed class Proposal(CoveringProblem problem, Holdings holdings)
{
    private Growable<(int Variable, double Amount)> raises = new(problem.Variables);

    public ReadOnlySpan<(int Variable, double Amount)> Raises => raises.Span;

    /// <summary>What it would cost, at the prices.</summary>
    public double Price { get; private set; }

    /// <summary>The multiple of the witness that the packing gains.</summary>
    public double Weight { get; set; }

    public void Clear()
    {
        raises.Truncate(0);
        (Price, Weight) = (0, 0);
    }

    /// <summary>Raises a variable to an amount, as far as its bound allows.</summary>
    public void Raise(int variable, double amount)
    {
        amount = Math.Min(amount, problem.UpperArray[variable]);
        if (amount > holdings.Amounts[variable])
        {
            raises.Add((variable, amount));
            Price += holdings.Prices.Values[variable] * (amount - holdings.Amounts[variable]);
        }
    }
}
