using OnlineSdp.Certificates;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;
using OnlineSdp.Witnesses;

namespace OnlineSdp.Engines;

/// <summary>One turn of the paper's loop, whichever way the witness was found: score it, let the policy buy, and tell the dual.</summary>
internal sealed class Round(MatrixInstance instance, CoverPolicy policy, MatrixDual dual, Workspace workspace)
{
    private readonly int[] everyVariable = [.. Enumerable.Range(0, instance.Variables)];
    private readonly double[] scores = new double[instance.Variables];
    private Growable<double> witness = new(instance.Space.Dimension);
    private double costToCheckBox;
    private bool isBoxTight;
    private long roundsLeft;

    public CancellationToken Cancellation { get; private set; }

    /// <summary>The witness v, for the caller to fill.</summary>
    public Span<double> Witness => witness.Span;

    public ReadOnlySpan<double> Scores => scores;

    /// <summary>A working direction along which the box cannot hold the target, once one is known.</summary>
    public double[]? Proof { get; private set; }

    public void Begin(double bound, CancellationToken cancellation)
    {
        witness.Take(instance.Space.Dimension);
        (Cancellation, Proof, isBoxTight) = (cancellation, null, false);
        costToCheckBox = instance.Problem.HasBounds ? 100 * Math.Max(policy.Cost, bound) : double.PositiveInfinity;
        roundsLeft = 200_000 + (200L * (instance.Variables + instance.Space.Dimension));
    }

    public void Score()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Scores);
        Cancellation.ThrowIfCancellationRequested();
        if (--roundsLeft < 0)
        {
            throw new PrecisionException("Rounding error keeps this step from ending: the target is too near to what the variables cannot cover.");
        }

        instance.Space.Matrices.Scores(Witness, scores, workspace);
        workspace.Tally.Witnesses++;
        workspace.Tally.Flops += 2.0 * instance.Space.Matrices.Size;
    }

    /// <summary>Buys against the scored witness. Returns whether anything changed.</summary>
    public bool Buy(double demand)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Purchase);
        Purchase purchase = policy.Buy(new Constraint(everyVariable, scores, demand), dual);
        if (!(policy.Cost < 1e250 && double.IsFinite(purchase.Weight)))
        {
            throw isBoxTight ? PrecisionException.TightBox() : PrecisionException.OutOfRange();
        }

        dual.Record(Witness, scores, purchase);

        // Unbounded variables can chase a direction that they almost cover for a long time, so a steep rise in cost brings on the full test.
        if (policy.Cost > costToCheckBox || (policy.Prices.Lifted > 0 && double.IsFinite(costToCheckBox) && IsBeyondReach(demand)))
        {
            CheckBox();
        }

        return purchase.Moved;
    }

    /// <summary>
    /// Buys against a demand that includes the slack's reserve, unless saturated variables leave so little of it that the reserve is much of the rest.
    /// The others might have to make that up at any price, although the target itself is covered.
    /// </summary>
    public bool BuyWithReserve(double demand)
    {
        double saturated = 0;
        ReadOnlySpan<double> x = policy.Amounts.Span, upper = instance.Problem.HasBounds ? instance.Problem.UpperBounds : default;
        for (int i = 0; i < upper.Length; i++)
        {
            saturated += x[i] < upper[i] ? 0 : scores[i] * x[i];
        }

        return saturated <= (1 - (10 * policy.Reserve)) * demand && Buy(demand);
    }

    /// <summary>Sets <see cref="Proof"/> if the box cannot hold the target. It does the work once in a step.</summary>
    public void CheckBox()
    {
        if (double.IsFinite(costToCheckBox))
        {
            (Proof, costToCheckBox) = (BoxFeasibility.FindProof(instance, workspace, out isBoxTight), double.PositiveInfinity);
        }
    }

    /// <summary>
    /// Whether the box, with a million times the usual amount of each unbounded variable, falls short along the witness. A free variable can be
    /// bought for its rounding error alone, with no rise in cost to show it.
    /// </summary>
    private bool IsBeyondReach(double demand)
    {
        (double[] upper, double[] units, double[] inverse) = (instance.Problem.UpperArray, instance.Space.Units, instance.Space.InverseDiagonal);
        double ample = 1e6 * Scans.DotAndLargestProduct(instance.Target.Diagonal, inverse, inverse).Largest;
        for (int i = 0; i < scores.Length; i++)
        {
            demand -= Math.Max(0, scores[i]) * (double.IsFinite(upper[i]) ? upper[i] : ample * units[i]);
        }

        return demand > 0;
    }
}
