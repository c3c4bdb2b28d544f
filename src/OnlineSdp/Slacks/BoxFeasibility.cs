using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Decides whether the box can hold the target: along the directions that no unbounded variable covers, B must be below Σ uᵢAᵢ.</summary>
internal static class BoxFeasibility
{
    /// <summary>
    /// A working direction v with vᵀBv above Σ uᵢ vᵀAᵢv, or null if there is none. The box is tight if along some v the two are equal.
    /// Then there may be no cover and yet no proof, with the unbounded variables coming ever nearer to one.
    /// </summary>
    public static double[]? FindProof(MatrixTarget target, TargetSum sum, Workspace workspace, out bool isTight)
    {
        isTight = false;
        (MatrixSet matrices, double[] upper) = (target.Space.Matrices, target.Problem.UpperArray);
        double[] bounds = Array.ConvertAll(upper, u => double.IsFinite(u) ? u : 0);
        NullAxis[] nulls = target.Space.FrameOf(Unbounded(target.Problem), target.Problem.Tolerance, workspace).Nulls;
        if (nulls.Length == 0)
        {
            return null;
        }

        int m = matrices.Dimension;
        var open = new Frame(m, [.. nulls.Select(direction => direction.Axis).OrderBy(axis => axis.Coordinate)], [], 0);
        var kind = new SumKind(sum.Kind.IsSparse, workspace);
        using SumMatrix whole = sum.Kind.Create(m), room = kind.Create(nulls.Length), demand = kind.Create(nulls.Length);
        whole.Add(matrices, bounds);
        room.Add(open.Map(whole.ToMatrix()), 1);
        demand.Add(open.Map(sum.ToMatrix()), 1);
        double[] top = new double[nulls.Length], scores = new double[upper.Length];

        if (!demand.TryLargestRatio(room, top, out _))
        {
            return null;
        }

        double[] v = open.Unmap(new VectorView(top));
        matrices.Scores(v, scores, workspace);
        double reach = Scans.Dot(scores, bounds), error = Contract.Rounding(m) * new VectorView(v).WeightedSquares(matrices.Diagonal(bounds));
        double needed = sum.Quadratic(v);
        isTight = (1 + Contract.BoxSlack) * needed > reach - error;
        return (1 - Contract.BoxSlack) * needed > reach + error + Doubt(target, sum, v, scores) ? v : null;
    }

    /// <summary>
    /// A proof in the caller's coordinates. Where replaced axes cancel they leave rounding error, which an unbounded variable may cover.
    /// So the direction is turned away from those variables as given, provided that it still proves as much.
    /// </summary>
    public static double[] Unmap(MatrixTarget target, TargetSum demand, double[] proof, Workspace workspace)
    {
        CoveringProblem problem = target.Problem;
        double[] given = target.Space.Frame.Unmap(new VectorView(proof)), turned = new double[given.Length];
        if (Array.TrueForAll(problem.UpperArray, double.IsFinite))
        {
            return given;
        }

        SymmetricMatrix sum = target.AsGiven(demand);
        if (!target.Space.Frame.HasCombinations)
        {
            return Confirmed(problem, sum, given);
        }

        double[] units = Balance.Units(problem.Matrices, Unbounded(problem));
        new FrameBuilder(FrameBuilder.DefaultThreshold, problem.Tolerance, workspace).Build(problem.Matrices, units).ProjectOntoNulls(given, turned);
        return Confirmed(problem, sum, Lack(problem, sum, turned) > Math.Abs(Lack(problem, sum, given)) / 2 ? turned : given);
    }

    /// <summary>What the bounded variables leave of a demand along a direction.</summary>
    private static double Lack(CoveringProblem problem, SymmetricMatrix demand, double[] v) => AccurateSum.Quadratic(demand, v)
        - problem.UpperArray.Select((upper, i) => double.IsFinite(upper) ? upper * AccurateSum.Quadratic(problem.Matrix(i), v) : 0).Sum();

    /// <summary>The direction, if on the data as given the unbounded variables have only rounding error along it, and the demand far more.</summary>
    /// <exception cref="PrecisionException">They have not.</exception>
    private static double[] Confirmed(CoveringProblem problem, SymmetricMatrix demand, double[] v)
    {
        double Size(SymmetricMatrix matrix) =>
            Math.Pow(matrix.DiagonalEntries().Sum(entry => Math.Sqrt(Math.Abs(entry.Value)) * Math.Abs(v[entry.Row])), 2);
        SymmetricMatrix[] unbounded =
            [.. Enumerable.Range(0, problem.Variables).Where(i => double.IsInfinity(problem.UpperArray[i])).Select(problem.Matrix)];
        double floor = 1e-6 * unbounded.Sum(Size);
        double share = unbounded.Max(matrix => AccurateSum.Quadratic(matrix, v) is > 0 and double score ? score / (Size(matrix) + floor) : 0);
        return problem.IsRounded || (share <= 1e-10 && Lack(problem, demand, v) > 100 * share * Size(demand))
            ? v : throw PrecisionException.TightBox();
    }

    /// <summary>
    /// The demand that proves nothing along replaced axes: the unbounded variables have a share of their scale there that was taken for
    /// rounding error, and a demand with not much more of its own scale may be covered by it.
    /// </summary>
    private static double Doubt(MatrixTarget target, TargetSum demand, double[] v, double[] scores)
    {
        double[] units = Balance.Units(target.Space.Matrices, Unbounded(target.Problem));
        double covered = units.Zip(scores, (unit, score) => unit * Math.Max(score, 0)).Sum();
        return covered > 0 && target.Space.RoundingScale(units) is { } scale
            ? 1e3 * covered / Scans.WeightedSquares(v, scale) * Scans.WeightedSquares(v, target.RoundingScale(demand))
            : 0;
    }

    private static double[] Unbounded(CoveringProblem problem) => Array.ConvertAll(problem.UpperArray, u => double.IsFinite(u) ? 0.0 : 1);
}
