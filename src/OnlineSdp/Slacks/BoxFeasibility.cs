using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Decides whether the box can hold the target: along the directions that no unbounded variable covers, B must be below Σ uᵢAᵢ.</summary>
internal static class BoxFeasibility
{
    /// <summary>A working direction v with vᵀBv above Σ uᵢ vᵀAᵢv, or null if there is none.</summary>
    public static double[]? FindProof(MatrixTarget target, Workspace workspace)
    {
        (MatrixSet matrices, double[] upper) = (target.Space.Matrices, target.Problem.UpperArray);
        double[] bounds = Array.ConvertAll(upper, u => double.IsFinite(u) ? u : 0);
        NullAxis[] nulls = FrameOfUnbounded(matrices, target.Problem, workspace).Nulls;
        if (nulls.Length == 0)
        {
            return null;
        }

        int m = matrices.Dimension;
        var open = new Frame(m, [.. nulls.Select(direction => direction.Axis).OrderBy(axis => axis.Coordinate)], [], 0);
        using DenseMatrix whole = new(m, m), demand = new(nulls.Length, nulls.Length), room = new(nulls.Length, nulls.Length);
        matrices.AddTo(bounds, whole.View, workspace);
        open.Map(MatrixOperations.FromLower(whole.View)).AddTo(1, room.View);
        open.Map(target.Sum.ToMatrix()).AddTo(1, demand.View);
        double[] top = new double[nulls.Length], scores = new double[upper.Length];
        workspace.Tally.Eigenproblems++;
        if (!workspace.Backend.TryLargestGeneralisedEigenpair(demand.View, room.View, top, out _))
        {
            return null;
        }

        double[] v = open.Unmap(top);
        matrices.Scores(v, scores, workspace);
        double reach = Scans.Dot(scores, bounds), error = Contract.Rounding(m) * new VectorView(v).WeightedSquares(matrices.Diagonal(bounds));
        return (1 - Contract.BoxSlack) * target.Sum.Quadratic(v) > reach + error ? v : null;
    }

    /// <summary>
    /// A proof in the caller's coordinates. Where replaced axes cancel they leave rounding error, which an unbounded variable may cover.
    /// So the direction is turned away from those variables as given, provided that it still proves as much.
    /// </summary>
    public static double[] Unmap(MatrixTarget target, double[] proof, Workspace workspace)
    {
        CoveringProblem problem = target.Problem;
        double[] given = target.Space.Frame.Unmap(proof), turned = new double[given.Length];
        if (!target.Space.Frame.HasCombinations || Array.TrueForAll(problem.UpperArray, double.IsFinite))
        {
            return given;
        }

        FrameOfUnbounded(problem.Matrices, problem, workspace).ProjectOntoNulls(given, turned);
        SymmetricMatrix sum = target.ToMatrix();
        double Shortfall(double[] v) => DualCheck.AccurateInner(sum, v)
            - problem.UpperArray.Select((upper, i) => double.IsFinite(upper) ? upper * DualCheck.AccurateInner(problem.Matrix(i), v) : 0).Sum();
        return Shortfall(turned) > Math.Abs(Shortfall(given)) / 2 ? turned : given;
    }

    private static Frame FrameOfUnbounded(MatrixSet matrices, CoveringProblem problem, Workspace workspace)
    {
        double[] units = Balance.Units(matrices, Array.ConvertAll(problem.UpperArray, u => double.IsFinite(u) ? 0.0 : 1));
        return new FrameBuilder(FrameBuilder.DefaultThreshold, problem.Tolerance, workspace).Build(matrices, units);
    }
}
