namespace OnlineSdp.Policies;

/// <summary>What the policies share: the holdings, and buying a free variable for a row outright.</summary>
internal abstract class CoverPolicy(CoveringProblem problem, Transaction journal, bool hasPhases) : IPolicy
{
    public Holdings Holdings { get; } = journal.Add(new Holdings(problem, hasPhases));

    public abstract SlackNeeds Needs { get; }

    protected JournalArray Amounts => Holdings.Amounts;

    protected Prices Prices => Holdings.Prices;

    protected double[] Costs { get; } = problem.CostArray;

    protected double[] Upper { get; } = problem.UpperArray;

    public abstract void Start(double bound);

    public Purchase Buy(IViolation violation, IBoundSource bounds) =>
        violation.Shortfall is null && violation.Constraint.IsRow && TryBuyFree(violation.Constraint)
            ? new(Moved: true)
            : Increase(violation, bounds);

    public virtual void Seed(Constraint seeds)
    {
    }

    public virtual bool Thicken(ReadOnlySpan<int> variables, double share) => false;

    public virtual void UsePrices(Prices prices) => Holdings.Prices = prices;

    public virtual void Advise(Advice? advice)
    {
        if (advice is not null)
        {
            throw new CoveringInputException("The paper policy takes no advice. Use lean, or a trust of 0.");
        }
    }

    /// <summary>The first bound turns Algorithm 2 into Algorithm 3, which starts afresh beside what has been bought.</summary>
    public void Inherit(IPolicy earlier)
    {
        if (earlier.GetType() == GetType())
        {
            BinaryIO.Copy(earlier.Write, Read, Costs.Length);
        }
        else
        {
            Holdings.Restore(
                [.. earlier.Holdings.Solution.Span, .. new double[Costs.Length - earlier.Holdings.Solution.Length]], earlier.Holdings.Cost);
        }

        UsePrices(Prices);
    }

    public virtual void Write(BinaryWriter writer) => Holdings.Write(writer);

    public virtual void Read(BinaryReader reader) => Holdings.Read(reader);

    protected abstract Purchase Increase(IViolation violation, IBoundSource bounds);

    /// <summary>Raises a variable's amount, and the solution with it.</summary>
    protected abstract void Raise(int variable, double amount);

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
