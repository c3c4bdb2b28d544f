using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Covers a general problem's demands with whole units: greedily if it may, and then along each direction that the exact test finds.
/// </summary>
internal sealed class MatrixRounding : IFallback, IDisposable
{
    /// <summary>Where units are small, a witness is over-satisfied by this share, so that the search for the next one ends.</summary>
    private const double Margin = 0.01;

    /// <summary>Purchases along one witness stop at this share of the fractional cost.</summary>
    private const double Stride = 0.02;

    private readonly Rounder rounder;
    private readonly Holdings fractional;
    private readonly UnitBuyer buyer;
    private readonly Workspace workspace;
    private readonly IntegerSlack slack;
    private readonly GreedyUnits? greedy;
    private Growable<double> scores;
    private bool isSeparate;

    public MatrixRounding(Rounder rounder, MatrixTarget target, Holdings fractional, UnitBuyer buyer, bool isGreedy, Workspace workspace)
    {
        (this.rounder, Target, this.fractional, this.buyer, this.workspace) = (rounder, target, fractional, buyer, workspace);
        (slack, greedy) = (new(target, buyer.Units, workspace), isGreedy ? new(target, fractional, buyer, workspace) : null);
    }

    public MatrixTarget Target { get; }

    private ReadOnlySpan<double> Solution => buyer.Units.Solution.Span;

    public void Cover()
    {
        var sweep = new DemandSweep(Target);
        buyer.Fallback = this;
        for (bool hasMore = Target.HasDemand; hasMore;)
        {
            (double cost, int changed, isSeparate) = (buyer.Units.Cost, buyer.Units.Solution.Changed.Length, sweep.IsSeparate);
            sweep.Begin();
            CoverDemand();
            hasMore = sweep.MoveNext(hasBought: buyer.Units.Cost > cost || buyer.Units.Solution.Changed.Length > changed);
        }
    }

    public void Commit() => greedy?.Commit();

    public void Rollback()
    {
        slack.Invalidate();
        greedy?.Rollback();
    }

    public void Dispose()
    {
        slack.Dispose();
        greedy?.Dispose();
    }

    public bool Measure()
    {
        bool isStale = rounder.Width.IsStale;
        if (isStale)
        {
            rounder.Width.Measure(Target, isSeparate);
        }

        rounder.Resample(Target.Dimension);
        return isStale;
    }

    private void CoverDemand()
    {
        // Greedy purchases need no sample, so then R is measured only when the guard or a repair asks.
        if (rounder.Width.Follow(Target, isSeparate) && greedy is null)
        {
            rounder.Width.Measure(Target, isSeparate);
        }

        rounder.Resample(Target.Dimension);
        greedy?.Cover(isSeparate);
        if (slack.TryFollow(isSeparate))
        {
            return;
        }

        for (long left = 2000 + (50L * Target.Dimension); !slack.Covers(isSeparate); left--)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (left == 0 || !(greedy?.CatchUp() == true || TryBuy()))
            {
                RoundUp();
                return;
            }
        }
    }

    /// <summary>Buys along the slack's direction. It gets a unit even when rounding error hides its deficit.</summary>
    private bool TryBuy()
    {
        Target.Space.Matrices.Scores(slack.Direction, scores.Take(Solution.Length), workspace);
        for (int i = 0; slack.IsOutsideRange && i < scores.Count; i++)
        {
            scores[i] = Solution[i] > 0 ? 0 : scores[i];
        }

        var along = new VectorView(scores.Span);
        double demand = Math.Max(0, IntegerSlack.Share * Target.Demand(isSeparate).Quadratic(slack.Direction)), deficit =
            demand - along.Dot(Solution);
        if (!double.IsFinite(deficit))
        {
            return false;
        }

        deficit = deficit > 0 ? deficit : Math.Max(double.Epsilon, Contract.Tolerance * along.Dot(fractional.Solution.Span));
        double budget = Stride * Scans.Dot(fractional.Solution.Span, fractional.Prices.Values);

        // A repair is never the fault of a measurement that was put off, or of an estimate.
        for (int doublings = 0; !buyer.TryBuy(along, deficit, mayRepair: false, Margin * demand, budget); doublings++)
        {
            if (!Measure() && !(doublings < 20 && rounder.Width.TryDouble(Target)))
            {
                return buyer.TryBuy(along, deficit, mayRepair: true, 0, budget);
            }

            rounder.Resample(Target.Dimension);
        }

        return true;
    }

    /// <summary>The last resort. Anything above the fractional solution covers, unless some matrix is semidefinite only by the tolerance.</summary>
    private void RoundUp()
    {
        for (double multiple = 1; multiple < 1e6; multiple *= 2)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            buyer.BuyFractional(multiple);
            if (slack.Covers(isSeparate) || !Target.Space.IsRounded || Solution.SequenceEqual(fractional.Solution.Span))
            {
                return;
            }
        }

        throw Rounder.Undecided();
    }
}
