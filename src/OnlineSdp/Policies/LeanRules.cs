namespace OnlineSdp.Policies;

/// <summary>
/// What lean proposes: for an arrival nearly its cheapest cover, in closed form on a pair of coordinates; and for a row, or any other witness,
/// an increase at sharp rates.
/// </summary>
internal sealed class LeanRules : IProposer
{
    private readonly Holdings holdings;
    private readonly Tariff tariff;
    private readonly PairRule pairs;
    private readonly CheapestCover cheapest;
    private readonly RateRule rates;

    /// <summary>Whether an arrival of this step has had no cover with a margin, as in a box that is nearly full.</summary>
    private bool hasFailed;

    public LeanRules(CoveringProblem problem, Holdings holdings, Transaction journal)
    {
        (this.holdings, tariff) = (holdings, journal.Add(new Tariff(holdings)));
        (pairs, cheapest, rates) = (new(problem, holdings, tariff, journal), new(problem, holdings, tariff, journal), new(problem, holdings, tariff));
    }

    public void Start()
    {
        hasFailed = false;
        cheapest.Start();
    }

    public void Propose(IViolation violation, double scale, Proposal proposal)
    {
        tariff.Refresh(holdings);
        if (violation.Shortfall is { } shortfall && !hasFailed)
        {
            if (pairs.TryPropose(shortfall, proposal) || cheapest.TryPropose(shortfall, proposal))
            {
                return;
            }

            hasFailed = true;
        }

        rates.Propose(violation.Constraint, scale, isSharp: true, proposal);
    }

    public void Write(BinaryWriter writer)
    {
        pairs.Write(writer);
        cheapest.Write(writer);
    }

    public void Read(BinaryReader reader)
    {
        pairs.Read(reader);
        cheapest.Read(reader);
    }
}
