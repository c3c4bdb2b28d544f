using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// The violated direction that a general slack found last, with its scores, and the proof once it is known that the box is too small.
/// </summary>
internal sealed class Witness(MatrixTarget target, Holdings holdings, Workspace workspace)
{
    private Growable<int> everyVariable = new(target.Problem.Variables);
    private Growable<double> scores = new(target.Problem.Variables);
    private Growable<double> direction = new(target.Space.Dimension);
    private WitnessKind kind;
    private double bound;
    private double costToCheckBox;
    private long turnsLeft;
    private bool isBoxTight;

    /// <summary>The matrix that is being covered.</summary>
    public TargetSum Demand { get; private set; } = null!;

    /// <summary>The vector v, for the caller to fill.</summary>
    public Span<double> Direction => direction.Span;

    public ReadOnlySpan<double> Scores => scores.Span;

    /// <summary>What x has to cover along v, for the caller to set.</summary>
    public double Needed { get; set; }

    public Constraint Constraint => new(everyVariable.Span, Scores, Needed, kind);

    /// <summary>A working direction along which the box cannot hold the demand, once one is known.</summary>
    public double[]? Proof { get; private set; }

    public void Begin(double lowerBound)
    {
        direction.Take(target.Space.Dimension);
        (bound, Proof, isBoxTight) = (lowerBound, null, false);
        turnsLeft = 200_000 + (200L * (target.Problem.Variables + target.Space.Dimension + target.Separate.Count));
    }

    public void BeginDemand(TargetSum demand)
    {
        (Demand, turnsLeft) = (demand, turnsLeft + (20L * (demand.Columns?.Count ?? 0)));
        costToCheckBox = target.Problem.HasBounds ? 100 * Math.Max(holdings.Cost, bound) : double.PositiveInfinity;
    }

    /// <summary>Counts a turn of the loop, which must end.</summary>
    public void Count()
    {
        if (--turnsLeft < 0)
        {
            throw new PrecisionException("Rounding error keeps this step from ending: the target is too near to what the variables cannot cover.");
        }
    }

    public void Score(WitnessKind origin)
    {
        kind = origin;
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Scores);
        while (everyVariable.Count < target.Problem.Variables)
        {
            everyVariable.Add(everyVariable.Count);
        }

        target.Space.Matrices.Scores(Direction, scores.Take(everyVariable.Count), workspace);
        workspace.Tally.Witnesses++;
    }

    /// <summary>Takes S⁻¹g for the arrival that a feed has in hand.</summary>
    public void FindFor(ArrivalFeed feed, double reserve)
    {
        // Scaled so that the arrival's own term in vᵀBv is 1. Then vᵀSv = 1/q, which gives vᵀBv with no product with B.
        feed.Slack.Inverse.Probe(feed.Arrival);
        feed.Slack.Inverse.Solve(Direction);
        Scans.Scale(Math.Sqrt(feed.Share) / feed.Quadratic, Direction);
        Score(feed.IsLarge ? WitnessKind.DirectionInLargeStep : WitnessKind.Direction);
        Needed = (feed.Slack.CreditedCover(Direction, Scores) - (1 / feed.Quadratic) + 1) / (1 - reserve);
        if (feed.IsBordered && Needed < 1e3 * feed.Slack.Inverse.Drift.Value)
        {
            // A new row's arrival is no part of B, so vᵀBv can be far below 1, and lost in the error of q.
            Needed = Demand.Quadratic(Direction) / (1 - reserve);
        }

        // That includes the reserve. Saturated variables may leave so little that the reserve is much of the rest, and the others would have to
        // make it up at any price, although the target itself is covered.
        double saturated = 0;
        ReadOnlySpan<double> x = holdings.Amounts.Span, upper = target.Problem.HasBounds ? target.Problem.UpperBounds : default;
        for (int i = 0; i < upper.Length; i++)
        {
            saturated += x[i] < upper[i] ? 0 : scores[i] * x[i];
        }

        Needed = saturated <= (1 - (10 * reserve)) * Needed ? Needed : 0;
    }

    /// <summary>
    /// Unbounded variables can chase a direction that they almost cover for a long time, so a steep rise in cost brings on the full test.
    /// A free one can be bought for its rounding error alone, with no rise in cost to show it.
    /// </summary>
    public void CheckBoxIfCostly(bool isScored)
    {
        if (holdings.Cost > costToCheckBox
            || (isScored && holdings.Prices.Lifted > 0 && double.IsFinite(costToCheckBox) && Needed > Reach(1e6 * target.UnitsNeeded)))
        {
            CheckBox();
        }

        if (isBoxTight && Proof is null && holdings.Cost > 1e100 * bound)
        {
            throw PrecisionException.TightBox();
        }
    }

    /// <summary>The most that the box can cover along the witness, with so many natural units of each unbounded variable.</summary>
    public double Reach(double units)
    {
        (double[] upper, double reach) = (target.Problem.UpperArray, 0);
        for (int i = 0; i < scores.Count; i++)
        {
            reach += scores[i] > 0 ? scores[i] * (double.IsFinite(upper[i]) ? upper[i] : units * target.Units[i]) : 0;
        }

        return reach;
    }

    /// <summary>Sets <see cref="Proof"/> if the box cannot hold the demand. It does the work once for each.</summary>
    public void CheckBox()
    {
        if (double.IsFinite(costToCheckBox))
        {
            (Proof, costToCheckBox) = (BoxFeasibility.FindProof(target, Demand, workspace, out isBoxTight), double.PositiveInfinity);
        }
    }
}
