using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Decides whether an integer x covers a demand, and finds a direction in which it does not. Unlike a fractional solution, it often leaves Ax
/// singular or fits exactly. A cover with a little to spare leaves an inverse behind, with any null space pinned, which settles the next steps
/// quickly.
/// </summary>
internal sealed class IntegerSlack(MatrixTarget target, Holdings units, Workspace workspace) : IDisposable
{
    /// <summary>The share of the target that has to be covered with something to spare, so that an exact fit passes.</summary>
    public const double Share = 1 - Contract.BoxSlack;

    /// <summary>A slack that this share of the diagonal would make definite is too close to call without a frame of its own.</summary>
    private const double Close = 1e-8;

    private static readonly SlackNeeds Needs = new(Reserve: 1e-6) { Quiet = 0.9999, Credits = true };

    private readonly ArrivalFeed?[] feeds = new ArrivalFeed?[2];
    private readonly IndexSet sinceRange = units.Watch();
    private readonly VectorList factors = new();
    private Growable<double> direction;

    /// <summary>The range of Ax, if it was singular when last tested.</summary>
    private (CoverRange Range, MatrixSet For)? singular;

    /// <summary>In working coordinates.</summary>
    public ReadOnlySpan<double> Direction => direction.Span;

    /// <summary>Whether <see cref="Covers"/> failed along a null direction of Ax, where more of what is already bought cannot help.</summary>
    public bool IsOutsideRange { get; private set; }

    private double TargetShare => Share + target.Space.Margin;

    /// <summary>The share of Ax's diagonal that is given up to the rounding of a factorisation.</summary>
    private double Ridge => 8 * Contract.Rounding(target.Space.Dimension);

    public void Invalidate()
    {
        Array.ForEach(feeds, feed => feed?.Slack.Invalidate());
        Pin(null);
    }

    /// <summary>Tries to show the cover from the kept inverse.</summary>
    public bool TryFollow(bool isSeparate)
    {
        ArrivalFeed feed = Feed(isSeparate);
        if (singular is { } known && !(known.For == target.Space.Matrices && IsWithin(known.Range, feed.Slack.Demand)))
        {
            Invalidate();
        }

        feed.Begin();
        return feed.Examine() == Finding.Covered;
    }

    /// <summary>Decides from the data. When it returns false, <see cref="Direction"/> is violated or too close to call.</summary>
    public bool Covers(bool isSeparate)
    {
        KeptSlack slack = Feed(isSeparate).Slack;
        IsOutsideRange = false;
        if (slack.Write(new(1, Ridge, TargetShare)).TryFactor())
        {
            Pin(null);
            return true;
        }

        if (!slack.Write(new(1, -Close, TargetShare)).TryFactor())
        {
            SumMatrix lacking = slack.Write(new(1, 0, TargetShare));
            lacking.FindLowest(slack.Form.Scale(slack.Demand, withTarget: true), direction.Take(target.Space.Dimension));
            return false;
        }

        var range = new CoverRange(target, units.Solution.Span, workspace);
        double[]? violated = FindOutside(range, slack.Demand, out SymmetricMatrix inFrame);
        IsOutsideRange = violated is not null;
        violated ??= range.FindViolated(inFrame, TargetShare, Ridge);
        Pin(violated is null ? range : null);
        violated.CopyTo(direction.Take(violated?.Length ?? 0));
        return violated is null;
    }

    public void Dispose()
    {
        units.Unwatch(sinceRange);
        Array.ForEach(feeds, feed => feed?.Dispose());
    }

    private static double[]? FindOutside(CoverRange range, TargetSum demand, out SymmetricMatrix inFrame)
    {
        SymmetricMatrix whole = demand.ToMatrix();
        inFrame = range.Frame.Map(whole);

        // Coarsely rounded matrices can sum to less than zero along such a direction, and other variables can mend that.
        if (Array.FindIndex(range.Frame.Nulls, direction => direction.IsCoarse) is >= 0 and int coarse)
        {
            return range.Frame.Nulls[coarse].Axis.ToArray(whole.Dimension);
        }

        // The step's own factors show a demand that is too small to survive in B's entries.
        return (demand is { Residual: 0, Columns: { } arrivals } ? range.FindOutside(SymmetricMatrix.FromFactors(whole.Dimension, arrivals)) : null)
            ?? range.FindOutside(whole, inFrame);
    }

    private ArrivalFeed Feed(bool isSeparate)
    {
        if (feeds[isSeparate ? 1 : 0] is null)
        {
            feeds[isSeparate ? 1 : 0] = new(target, isSeparate, units, Needs, workspace);
            Invalidate();
        }

        return feeds[isSeparate ? 1 : 0]!;
    }

    /// <summary>
    /// Whether the step, and all that has been bought since the range was found, stay within it. Otherwise the pins would lend support.
    /// </summary>
    private bool IsWithin(CoverRange range, TargetSum demand)
    {
        factors.Clear();
        foreach (int i in sinceRange.Span)
        {
            if (!target.Space.Matrices.TryAppendFactors(i, factors))
            {
                return false;
            }
        }

        sinceRange.Clear();
        return demand is { Residual: 0, Columns: { } arrivals } && !range.IsOutside(factors) && !range.IsOutside(arrivals);
    }

    private void Pin(CoverRange? range)
    {
        if (range is null && singular is null)
        {
            return;
        }

        singular = range is null ? null : (range, target.Space.Matrices);
        sinceRange.Clear();
        foreach (ArrivalFeed? feed in feeds)
        {
            feed?.Slack.Invalidate();
            feed?.Slack.Pins = Array.ConvertAll(range?.Frame.Nulls ?? [], direction => direction.Axis.Coordinate);
        }
    }
}
