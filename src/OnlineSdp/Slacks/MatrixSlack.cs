using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// The slack of a general problem. A demand first goes into a kept inverse. Whatever that cannot settle goes to the exact test, which works from
/// the data at a factorisation or more a witness. B and the separate demands each have their own inverse, made when it is first needed.
/// </summary>
internal sealed class MatrixSlack(MatrixTarget target, Holdings holdings, SlackNeeds needs, Workspace workspace) : ISlack
{
    private readonly Witness witness = new(target, holdings, workspace);
    private readonly BareBlocks bare = new(target, holdings, workspace);
    private readonly (ArrivalFeed Feed, ExactTest Exact)?[] lanes = new (ArrivalFeed, ExactTest)?[2];
    private DemandSweep sweep;
    private Stage stage;
    private bool hasBought;
    private bool isScored;

    private enum Stage
    {
        Seeding,
        Feeding,
        Mending,
        Testing,
        Done,
    }

    public Constraint Constraint
    {
        get
        {
            if (stage == Stage.Feeding && !isScored)
            {
                witness.FindFor(Feed, needs.Reserve);
            }

            isScored = true;
            return witness.Constraint;
        }
    }

    public IShortfall? Shortfall => stage == Stage.Feeding && !Feed.IsBordered ? Feed.Shortfall : null;

    public Constraint Seeds => bare.Seeds;

    public double Lack => stage == Stage.Testing ? Lane.Exact.Lack * needs.Reserve : Feed.Weakness.Share;

    public ReadOnlySpan<int> Weak => stage == Stage.Testing ? default : Blocks.Variables(Blocks.Of(Feed.Weakness.Coordinate));

    public VectorView Witness => sweep.IsSeparate ? default : isScored ? new(witness.Direction) : Feed.Shortfall.Witness;

    public double[]? Proof => witness.Proof is { } working ? BoxFeasibility.Unmap(target, witness.Demand, working, workspace) : null;

    private Blocks Blocks => target.Space.Matrices.Blocks;

    private ArrivalFeed Feed => Lane.Feed;

    private (ArrivalFeed Feed, ExactTest Exact) Lane => lanes[sweep.IsSeparate ? 1 : 0] ??= NewLane();

    public void Begin(double bound)
    {
        witness.Begin(bound);
        (sweep, stage, hasBought) = (new(target), Stage.Done, holdings.Solution.Changed.Length > 0);
        if (bound > 0)
        {
            BeginDemand();
        }
    }

    public Verdict Examine()
    {
        isScored = false;
        while (stage != Stage.Done && witness.Proof is null)
        {
            if (ExamineDemand() is var verdict and not Verdict.Covered)
            {
                return verdict;
            }

            stage = Stage.Done;
            if (sweep.MoveNext(hasBought))
            {
                hasBought = false;
                BeginDemand();
            }
        }

        return witness.Proof is null ? Verdict.Covered : Verdict.Infeasible;
    }

    public void Credit(bool moved)
    {
        hasBought |= moved;
        witness.CheckBoxIfCostly(isScored);
        if (stage == Stage.Feeding)
        {
            Feed.Credit(moved);
        }
        else if (stage == Stage.Testing)
        {
            Lane.Exact.Credit(moved);
        }
    }

    public void Commit() => bare.Commit();

    public void Rollback()
    {
        bare.Rollback();
        Array.ForEach(lanes, lane => lane?.Feed.Slack.Invalidate());
    }

    public void Dispose() => Array.ForEach(lanes, lane =>
    {
        lane?.Exact.Dispose();
        lane?.Feed.Dispose();
    });

    private void BeginDemand()
    {
        stage = Stage.Seeding;
        witness.BeginDemand(target.Demand(sweep.IsSeparate));
        if (needs.TakesAnyWitness)
        {
            bare.Begin();
        }
    }

    private Verdict ExamineDemand()
    {
        if (stage == Stage.Seeding)
        {
            if (needs.TakesAnyWitness && bare.TryFindNext(witness.Demand))
            {
                return Verdict.Bare;
            }

            Feed.Begin();
            stage = Stage.Feeding;
        }

        if (stage is Stage.Feeding or Stage.Mending)
        {
            Finding finding = Feed.Examine();
            stage = finding == Finding.Weak ? Stage.Mending : Stage.Feeding;
            if (finding == Finding.Weak)
            {
                return Verdict.Thin;
            }

            witness.Count();
            if (finding == Finding.Short)
            {
                return Verdict.Violated;
            }

            Lane.Exact.Begin(finding);
            stage = Stage.Testing;
        }

        return Lane.Exact.Examine();
    }

    private (ArrivalFeed, ExactTest) NewLane()
    {
        var feed = new ArrivalFeed(target, sweep.IsSeparate, holdings, needs, workspace);
        return (feed, new ExactTest(target, holdings, needs.Box, feed, witness, workspace));
    }
}
