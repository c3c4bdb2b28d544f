using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// The slack of a general problem. A step first goes into a kept inverse, at O(m²) an arrival or less. Whatever that cannot settle goes to
/// the exact test, which works from the data at O(m³) a witness.
/// </summary>
internal sealed class MatrixSlack : ISlack
{
    private readonly MatrixTarget target;
    private readonly Workspace workspace;
    private readonly KeptSlack kept;
    private readonly Witness witness;
    private readonly ArrivalFeed arrivals;
    private readonly ExactTest exact;
    private bool isFeeding;
    private bool isEmpty;

    public MatrixSlack(MatrixTarget target, Holdings holdings, SlackNeeds needs, Workspace workspace, bool isBlocked)
    {
        (this.target, this.workspace) = (target, workspace);
        (kept, witness) = (new(target, holdings, needs.Reserve, workspace, isBlocked), new(target, holdings, workspace));
        (arrivals, exact) = (new(target, holdings, needs, kept, witness, workspace), new(target, holdings, needs.Box, kept, witness, workspace));
    }

    public Constraint Constraint => witness.Constraint;

    public VectorView Witness => new(witness.Direction);

    public double[]? Proof => witness.Proof is { } working ? BoxFeasibility.Unmap(target, working, workspace) : null;

    public void Begin(double bound, CancellationToken cancellation)
    {
        kept.Begin(isEmpty = bound == 0);
        witness.Begin(bound, cancellation);
        isFeeding = true;
        if (!isEmpty)
        {
            arrivals.Begin();
        }
    }

    public Verdict Examine()
    {
        if (isEmpty || witness.Proof is not null)
        {
            return isEmpty ? Verdict.Covered : Verdict.Infeasible;
        }

        if (isFeeding)
        {
            Finding finding = arrivals.Examine();
            if (finding == Finding.Witness)
            {
                return Verdict.Violated;
            }

            exact.Begin(finding);
            isFeeding = false;
        }

        return exact.Examine();
    }

    public void Credit(bool moved)
    {
        witness.CheckBoxIfCostly();
        if (isFeeding)
        {
            arrivals.Credit(moved);
        }
        else
        {
            exact.Credit(moved);
        }
    }

    public void Commit()
    {
    }

    public void Rollback() => kept.Invalidate();

    public void Dispose()
    {
        exact.Dispose();
        kept.Dispose();
    }
}
