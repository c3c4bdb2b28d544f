using OnlineSdp.Frames;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;

namespace OnlineSdp.Certificates;

/// <summary>
/// Turns a witness away from the unbounded variables whose price is lifted. At their true cost of zero or nearly zero,
/// a dual is feasible only where it misses them.
/// </summary>
internal sealed class LiftedProjection(Workspace workspace)
{
    private (WorkingSpace? Space, int Lifted) builtFor;
    private Frame? frame;
    private int[] free = [];
    private double[] scores = [];
    private double[] vector = [];

    /// <summary>Replaces the witness and its scores, if a lifted variable would hold its bound back.</summary>
    public void Apply(WorkingSpace space, Prices prices, ref ReadOnlySpan<double> v, ref ReadOnlySpan<double> witnessScores)
    {
        if (builtFor != (space, prices.Lifted))
        {
            Build(space, prices);
        }

        if (frame is null || !IsHeldBack(space.Problem, prices, witnessScores))
        {
            return;
        }

        frame.ProjectOntoNulls(v, vector);
        space.Matrices.Scores(vector, scores, workspace);
        foreach (int i in free)
        {
            scores[i] = 0;
        }

        v = vector;
        witnessScores = scores;
    }

    private static bool IsHeldBack(CoveringProblem problem, Prices prices, ReadOnlySpan<double> scores)
    {
        double best = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            best = double.IsFinite(problem.UpperArray[i]) ? best : Math.Max(best, scores[i] * prices.Inverse[i]);
        }

        for (int i = 0; i < scores.Length; i++)
        {
            if (scores[i] > 2 * best * problem.CostArray[i] && !double.IsFinite(problem.UpperArray[i]))
            {
                return true;
            }
        }

        return false;
    }

    private void Build(WorkingSpace space, Prices prices)
    {
        (builtFor, frame) = ((space, prices.Lifted), null);
        CoveringProblem problem = space.Problem;
        int[] lifted = prices.Lifted == 0 ? [] : [.. Enumerable.Range(0, problem.Variables)
            .Where(i => prices.IsLifted(i) && !double.IsFinite(problem.UpperArray[i]))];
        if (lifted.Length > 0)
        {
            (scores, vector, free) = (new double[problem.Variables], new double[space.Dimension], Array.FindAll(lifted, i => problem.CostArray[i] == 0));
            Array.ForEach(lifted, i => scores[i] = 1);
            frame = space.FrameOf(scores, tolerance: 0, workspace);
        }
    }
}
