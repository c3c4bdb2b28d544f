namespace OnlineSdp.Policies;

/// <summary>
/// What lean proposes: for an arrival nearly its cheapest cover, in closed form on a pair of coordinates; and for a row, or any other witness,
/// an increase at sharp rates.
/// </summary>
internal sealed class LeanRules(CoveringProblem problem, Holdings holdings, Transaction journal) : IProposer
{
    private readonly CheapestCover cheapest = new(problem, holdings, journal);
    private readonly RateRule rates = new(problem, holdings);

    /// <summary>Whether an arrival of this step has had no cover with a margin, as in a box that is nearly full.</summary>
    private bool hasFailed;

    public void Start() => hasFailed = false;

    public void Propose(IViolation violation, double scale, Proposal proposal)
    {
        if (violation.Shortfall is { } shortfall && !hasFailed)
        {
            if (PairRule.TryPropose(shortfall, problem, holdings, scale, proposal) || cheapest.TryPropose(shortfall, proposal))
            {
                return;
            }

            hasFailed = true;
        }

        rates.Propose(violation.Constraint, scale, isSharp: true, proposal);
    }
}
