using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Buys, for an arrival g that the units leave uncovered, the unit with the best value along S⁻¹g, until it is covered. A trace of the fractional
/// solution keeps S definite, and leads the way through its null space. So this only chooses: <see cref="IntegerSlack"/> decides what is covered.
/// </summary>
internal sealed class GreedyUnits : IDisposable
{
    /// <summary>The most of a unit that the trace adds.</summary>
    private double Trace => IsLocal ? 1e-3 : 1e-2;

    private bool IsLocal => target.Space.Dimension > Small && target.Space.Matrices.Blocks.Largest == 1;

    /// <summary>Up to this dimension a step of several columns is left to the most violated direction, which takes an eigenproblem.</summary>
    private const int Small = 100;

    /// <summary>The whole amounts follow the fractional ones at this distance, where those are ahead.</summary>
    private const double Lag = 1;

    private readonly MatrixTarget target;
    private readonly Holdings fractional;
    private readonly UnitBuyer buyer;
    private readonly Workspace workspace;
    private readonly Holdings traced;
    private readonly IndexSet risenFractional, risenUnits, ahead;
    private readonly ArrivalFeed?[] feeds = new ArrivalFeed?[2];
    private bool isFollowing;

    public GreedyUnits(MatrixTarget target, Holdings fractional, UnitBuyer buyer, Workspace workspace)
    {
        (this.target, this.fractional, this.buyer, this.workspace, traced) =
            (target, fractional, buyer, workspace, new(target.Problem, hasPhases: false));
        (risenFractional, risenUnits, ahead) = (fractional.Watch(), buyer.Units.Watch(), new(target.Problem.Variables));
    }

    /// <summary>
    /// An exact fit saves a unit, but then each step takes a factorisation to verify. That is too slow where steps are otherwise local, as on a large
    /// graph.
    /// </summary>
    private SlackNeeds Needs => IsLocal
        ? new(Reserve: 2 * Trace, TakesAnyWitness: true)
        : new(Reserve: -4e-4, TakesAnyWitness: true) { Quiet = 0.9999 };

    public void Cover(bool isSeparate)
    {
        ArrivalFeed feed = feeds[isSeparate ? 1 : 0] ??= new(target, isSeparate, traced, Needs, workspace);
        Follow();
        if (target.IsGrowing || target.Demand(isSeparate).Columns is not { } columns || (columns.Count > 1 && target.Space.Dimension <= Small))
        {
            feed.Slack.Invalidate();
            return;
        }

        feed.Begin();
        Finding finding;
        for (long left = 2000 + (50L * (target.Space.Dimension + columns.Count)); (finding = feed.Examine()) == Finding.Short && left > 0; left--)
        {
            if (!CatchUp() && !buyer.TryBuyBest(feed.Shortfall))
            {
                break;
            }

            Follow();
            feed.Credit(moved: true);
        }

        if (finding != Finding.Covered)
        {
            feed.Slack.Invalidate();
        }
    }

    /// <summary>
    /// Where units are small beside the amounts, buys what the fractional solution is well ahead in. Returns whether there was any.
    /// </summary>
    public bool CatchUp()
    {
        Follow();
        double before = buyer.Units.Solution.Changed.Length + buyer.Units.Cost;
        foreach (int i in ahead.Span)
        {
            buyer.Raise(i, Math.Floor(fractional.Solution[i] - Lag));
        }

        ahead.Clear();
        return buyer.Units.Solution.Changed.Length + buyer.Units.Cost > before;
    }

    public void Commit() => traced.Commit();

    public void Rollback()
    {
        traced.Rollback();
        Array.ForEach(feeds, feed => feed?.Slack.Invalidate());
        isFollowing = false;
    }

    public void Dispose()
    {
        fractional.Unwatch(risenFractional);
        buyer.Units.Unwatch(risenUnits);
        Array.ForEach(feeds, feed => feed?.Dispose());
    }

    private void Follow()
    {
        for (int i = 0; !isFollowing && i < target.Problem.Variables; i++)
        {
            Follow(i);
        }

        foreach (IndexSet risen in (ReadOnlySpan<IndexSet>)[risenFractional, risenUnits])
        {
            foreach (int i in risen.Span)
            {
                Follow(i);
            }

            risen.Clear();
        }

        isFollowing = true;
    }

    /// <summary>The trace goes by powers of two, so that it seldom changes.</summary>
    private void Follow(int variable)
    {
        double x = fractional.Solution[variable], held = buyer.Units.Solution[variable];
        traced.Publish(variable, held + (x > 0 ? Math.ScaleB(Trace, Math.Clamp(Math.ILogB(x), -7, 0)) : 0));
        if (x >= held + 1 + Lag)
        {
            ahead.Add(variable);
        }
    }
}
