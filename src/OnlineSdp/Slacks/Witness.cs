using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>The violated direction that a general slack found last, with its scores, and the proof once it is known that the box is too small.</summary>
internal sealed class Witness(MatrixTarget target, Holdings holdings, Workspace workspace)
{
    private readonly int[] everyVariable = [.. Enumerable.Range(0, target.Problem.Variables)];
    private readonly double[] scores = new double[target.Problem.Variables];
    private Growable<double> direction = new(target.Space.Dimension);
    private double costToCheckBox;
    private long witnessesLeft;

    public CancellationToken Cancellation { get; private set; }

    /// <summary>The vector v, for the caller to fill.</summary>
    public Span<double> Direction => direction.Span;

    public ReadOnlySpan<double> Scores => scores;

    /// <summary>What x has to cover along v, for the caller to set.</summary>
    public double Demand { get; set; }

    public WitnessKind Kind { get; set; }

    public Constraint Constraint => new(everyVariable, scores, Demand, Kind);

    /// <summary>A working direction along which the box cannot hold the target, once one is known.</summary>
    public double[]? Proof { get; private set; }

    public void Begin(double bound, CancellationToken cancellation)
    {
        direction.Take(target.Space.Dimension);
        (Cancellation, Proof, Kind) = (cancellation, null, WitnessKind.Direction);
        costToCheckBox = target.Problem.HasBounds ? 100 * Math.Max(holdings.Cost, bound) : double.PositiveInfinity;
        witnessesLeft = 200_000 + (200L * (scores.Length + target.Space.Dimension));
    }

    public void Score()
    {
        if (--witnessesLeft < 0)
        {
            throw new PrecisionException("Rounding error keeps this step from ending: the target is too near to what the variables cannot cover.");
        }

        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Scores);
        target.Space.Matrices.Scores(Direction, scores, workspace);
        workspace.Tally.Witnesses++;
        workspace.Tally.Flops += 2.0 * target.Space.Matrices.Size;
    }

    /// <summary>Unbounded variables can chase a direction that they almost cover for a long time, so a steep rise in cost brings on the full test.</summary>
    public void CheckBoxIfCostly()
    {
        if (holdings.Cost > costToCheckBox)
        {
            CheckBox();
        }
    }

    /// <summary>Sets <see cref="Proof"/> if the box cannot hold the target. It does the work once in a step.</summary>
    public void CheckBox()
    {
        if (double.IsFinite(costToCheckBox))
        {
            (Proof, costToCheckBox) = (BoxFeasibility.FindProof(target, workspace), double.PositiveInfinity);
        }
    }
}
