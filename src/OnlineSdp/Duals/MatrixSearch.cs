using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>Runs the ascent to the optimum. It tells it of the loads that its rows miss, and starts it again with more rows if it stalls.</summary>
internal sealed class MatrixSearch : IOptimumSearch
{
    private const int RoundsAtOnce = 8, RoundsOnShortlist = 25;

    /// <summary>The rows of V hold at most about this many numbers.</summary>
    private const double MostValues = 3e7;

    private readonly MatrixDual dual;
    private readonly MatrixTarget target;
    private readonly Holdings holdings;
    private readonly DualAscent ascent;
    private readonly LoadEstimate loads;
    private readonly HashSet<int> inLanes = [];
    private (int Summed, int Separate) lanes;

    /// <summary>The advances since the last start, and the ratio of cover to bound halfway through them and now.</summary>
    private (int Advances, double Earlier, double Least) progress;
    private bool isMissing;

    /// <summary>The best bound of all starts. Prices that followed each start's own would swing, and start it again without end.</summary>
    private double bound;

    public MatrixSearch(MatrixDual dual, MatrixTarget target, Holdings holdings, double gap, Workspace workspace)
    {
        (this.dual, this.target, this.holdings) = (dual, target, holdings);
        (ascent, loads, lanes) = (new(target, holdings, workspace), new(target, workspace), (2 * DualAscent.UsualLanes(target), 512));
        ascent.Weights.LeastGap = gap / 2;
        Start(keepsWeights: false);
    }

    public ReadOnlySpan<double> Weights => ascent.Weights.Mean;

    public double Spread => ascent.Weights.Spread;

    public bool TryAdvance()
    {
        bool isDue = progress.Advances >= 8 && int.IsPow2(progress.Advances), isStalled = isDue && progress.Least - 1 > 0.75 * (progress.Earlier - 1);
        bool hasNewPrices = progress.Advances > 0 && holdings.Prices.Follow(bound = Math.Max(bound, ascent.Bound));
        progress.Earlier = int.IsPow2(progress.Advances) ? progress.Least : progress.Earlier;
        if (isStalled || (isMissing && progress.Advances >= 2))
        {
            lanes = isStalled ? (2 * lanes.Summed, lanes.Separate) : (lanes.Summed, 2 * lanes.Separate);
            ascent.Weights.Momentum *= isStalled ? 0.8 : 1;
            Start(keepsWeights: true);
        }
        else if (hasNewPrices)
        {
            Start(keepsWeights: false);
        }

        bool isSound = ascent.Lanes.Count > 0 && ascent.TryRound();
        using Shortlist? few = isSound && progress.Advances > 0 ? ascent.ListBest() : null;
        for (int left = few is null ? RoundsAtOnce - 1 : RoundsOnShortlist; left > 0 && isSound; left--)
        {
            // The last round is on all the variables, and gives the bound.
            isSound = (left > 1 && few is not null && ascent.TryRound(few)) || ascent.TryRound();
        }

        progress.Advances++;
        dual.Ascend(ascent);
        dual.Commit();
        return isSound;
    }

    public double EstimateLoad(ReadOnlySpan<double> x)
    {
        double load = loads.Measure(x), cost = Scans.Dot(x, holdings.Prices.Values);
        if (double.IsFinite(load) && x == Weights && progress.Advances > 0)
        {
            // The weights are scaled so that the rows have a load of 1, and the direction is scaled to vᵀ(Ax)v = 1.
            ascent.Heed(-1, loads.Product, Math.Sqrt(cost * Math.Clamp(loads.OfSum - 1, 0, 1)));
            if (loads.Worst >= 0 && ascent.Lanes.RowsOf(loads.Worst).Count > 1)
            {
                ascent.Heed(loads.Worst, loads.ProductOf(loads.Worst), Math.Sqrt(cost * Math.Clamp(load - 1, 0, 1)));
            }

            isMissing = loads.Worst >= 0 && !inLanes.Contains(loads.Worst);
        }

        if (double.IsFinite(load) && progress.Advances > 0 && FitsBox(x, load))
        {
            progress.Least = Math.Min(progress.Least, load * cost / ascent.Bound);
        }

        return load;
    }

    public void Dispose()
    {
        ascent.Dispose();
        loads.Dispose();
    }

    /// <summary>Whether a multiple of x is within the bounds, so that its cost says how near the optimum is.</summary>
    private bool FitsBox(ReadOnlySpan<double> x, double multiple)
    {
        bool fits = true;
        for (int i = 0; fits && target.Problem.HasBounds && i < x.Length; i++)
        {
            fits = multiple * x[i] <= (1 + Contract.Tolerance) * target.Problem.UpperArray[i];
        }

        return fits;
    }

    /// <summary>The separate demands get rows in the order of their loads.</summary>
    private void Start(bool keepsWeights)
    {
        int most = (int)Math.Max(16, MostValues / Math.Max(1, target.Space.Dimension));
        lanes = (Math.Min(lanes.Summed, most), Math.Min(lanes.Separate, most));
        ascent.Lanes.Begin(lanes.Summed, lanes.Separate);
        inLanes.Clear();
        inLanes.UnionWith(Enumerable.Range(0, target.Separate.Count).OrderByDescending(loads.Of).Where(ascent.Lanes.TryAdd));
        ascent.Start(keepsWeights);
        (progress, isMissing) = ((0, 0, double.PositiveInfinity), false);
    }
}
