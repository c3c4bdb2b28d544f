using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Turns a vector away from the unbounded variables whose price is lifted. At their true cost of zero or nearly zero,
/// a dual is feasible only where it misses them.
/// </summary>
internal sealed class LiftedProjection(Workspace workspace)
{
    private (WorkingSpace? Space, int Lifted) builtFor;
    private Frame? frame;
    private double[] copy = [];

    /// <summary>The variables that are free and unbounded. A vector that has been turned misses them but for rounding error.</summary>
    public int[] Free { get; private set; } = [];

    /// <summary>Whether there is any variable to turn away from.</summary>
    public bool Applies(WorkingSpace space, Prices prices)
    {
        if (builtFor != (space, prices.Lifted))
        {
            Build(space, prices);
        }

        return frame is not null;
    }

    public void Turn(Span<double> v)
    {
        v.CopyTo(copy);
        frame!.ProjectOntoNulls(copy, v);
    }

    private void Build(WorkingSpace space, Prices prices)
    {
        CoveringProblem problem = space.Problem;
        double[] lifted =
            prices.Lifted == 0 ? [] : [.. problem.UpperArray.Select((upper, i) => prices.IsLifted(i) && !double.IsFinite(upper) ? 1.0 : 0)];
        (frame, copy) = lifted.Contains(1) ? (space.FrameOf(lifted, tolerance: 0, workspace), new double[space.Dimension]) : (null, []);
        Free = [.. Enumerable.Range(0, lifted.Length).Where(i => lifted[i] > 0 && problem.CostArray[i] == 0)];
        builtFor = (space, prices.Lifted);
    }
}
