using OnlineSdp.Certificates;
using OnlineSdp.Frames;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Targets;

namespace OnlineSdp.Witnesses;

/// <summary>Decides whether the box can hold the target: along the directions that no unbounded variable covers, B must be below Σ uᵢAᵢ.</summary>
internal static class BoxFeasibility
{
    /// <summary>
    /// A working direction v with vᵀBv above Σ uᵢ vᵀAᵢv, or null if there is none. The box is tight if along some v the two are equal.
    /// Then there may be no cover and yet no proof, with the unbounded variables coming ever nearer to one.
    /// </summary>
    public static double[]? FindProof(MatrixInstance instance, Workspace workspace, out bool isTight)
    {
        isTight = false;
        (MatrixSet matrices, double[] upper) = (instance.Space.Matrices, instance.Problem.UpperArray);
        double[] bounds = Array.ConvertAll(upper, u => double.IsFinite(u) ? u : 0);
        NullAxis[] nulls = instance.Space.FrameOf(Unbounded(instance.Problem), instance.Problem.Tolerance, workspace).Nulls;
        if (nulls.Length == 0)
        {
            return null;
        }

        int m = matrices.Dimension;
        var open = new Frame(m, [.. nulls.Select(direction => direction.Axis).OrderBy(axis => axis.Coordinate)], [], 0);
        using DenseMatrix whole = new(m, m), demand = new(nulls.Length, nulls.Length), room = new(nulls.Length, nulls.Length);
        matrices.AddTo(bounds, whole.View, workspace);
        open.Map(MatrixOperations.FromLower(whole.View)).AddTo(1, room.View);
        open.Map(instance.Target.ToMatrix()).AddTo(1, demand.View);
        double[] top = new double[nulls.Length], scores = new double[upper.Length];
        workspace.Tally.Eigenproblems++;
        if (!workspace.Backend.TryLargestGeneralisedEigenpair(demand.View, room.View, top, out _))
        {
            return null;
        }

        double[] v = open.Lift(top);
        matrices.Scores(v, scores, workspace);
        double reach = Scans.Dot(scores, bounds), error = Slack.Rounding(m) * new VectorView(v).WeightedSquares(matrices.Diagonal(bounds));
        double needed = instance.Target.Quadratic(v);
        isTight = (1 + CoverCheck.BoxSlack) * needed > reach - error;
        return (1 - CoverCheck.BoxSlack) * needed > reach + error + Noise(instance, v, scores) ? v : null;
    }

    /// <summary>
    /// A proof in the caller's coordinates. Where replaced axes cancel they leave rounding error, which an unbounded variable may cover.
    /// So the direction is turned away from those variables as given, provided that it still proves as much.
    /// </summary>
    public static double[] Lift(MatrixInstance instance, double[] proof, Workspace workspace)
    {
        CoveringProblem problem = instance.Problem;
        double[] lifted = instance.Space.Frame.Lift(proof), turned = new double[lifted.Length];
        if (!instance.Space.Frame.HasCombinations || Array.TrueForAll(problem.UpperArray, double.IsFinite))
        {
            return lifted;
        }

        double[] units = Balance.Units(problem.Matrices, Unbounded(problem));
        new FrameBuilder(FrameBuilder.DefaultThreshold, problem.Tolerance, workspace).Build(problem.Matrices, units).ProjectOntoNulls(lifted, turned);
        SymmetricMatrix target = instance.CopyTarget();
        double Shortfall(double[] v) => DualCheck.AccurateInner(target, v)
            - problem.UpperArray.Select((upper, i) => double.IsFinite(upper) ? upper * DualCheck.AccurateInner(problem.Matrix(i), v) : 0).Sum();
        return Shortfall(turned) > Math.Abs(Shortfall(lifted)) / 2 ? turned : lifted;
    }

    /// <summary>
    /// The demand that proves nothing along replaced axes: the unbounded variables have a share of their scale there that was taken for
    /// rounding error, and a demand with not much more of its own scale may be covered by it.
    /// </summary>
    private static double Noise(MatrixInstance instance, double[] v, double[] scores)
    {
        double[] units = Balance.Units(instance.Space.Matrices, Unbounded(instance.Problem));
        double leak = units.Zip(scores, (unit, score) => unit * Math.Max(score, 0)).Sum();
        return leak > 0 && instance.Space.RoundingScale(units) is { } scale
            ? 1e3 * leak / new VectorView(v).WeightedSquares(scale) * new VectorView(v).WeightedSquares(instance.TargetScale())
            : 0;
    }

    private static double[] Unbounded(CoveringProblem problem) => Array.ConvertAll(problem.UpperArray, u => double.IsFinite(u) ? 0.0 : 1);
}
