using System.Numerics;
using OnlineSdp.Frames;

namespace OnlineSdp.Targets;

/// <summary>A problem with its frame, and its matrices in that frame. Immutable: a growth makes another.</summary>
internal sealed class WorkingSpace : IShared
{
    /// <summary>A residue up to the first share of its coordinate is within the contract's tolerance, and up to the second gets a margin.</summary>
    private const double HarmlessResidue = 1e-10, LargestResidue = 1e-8;

    public WorkingSpace(CoveringProblem problem, Frame frame, double[] units)
    {
        (Problem, Frame, Units, Matrices) = (problem, frame, units, frame.Map(problem.Matrices));
        InverseDiagonal = Balance.Reciprocals(Matrices.Diagonal(units));
        Range = new RangeCheck(frame, InverseDiagonal, problem.Tolerance);
        double[] given = Array.Exists(frame.Nulls, direction => direction.Residue > 0) ? problem.Matrices.Diagonal(units) : [];
        double residue = frame.Nulls.Where(direction => direction is { Residue: > 0, IsCoarse: false })
            .Select(direction => direction.Residue / given[direction.Axis.Coordinate]).DefaultIfEmpty().Max();
        Margin = residue > HarmlessResidue ? 30 * Math.Min(residue, LargestResidue) : 0;
    }

    public CoveringProblem Problem { get; }

    public Frame Frame { get; }

    public MatrixSet Matrices { get; }

    /// <summary>The natural unit of each variable; 0 for one that covers nothing.</summary>
    public double[] Units { get; }

    /// <summary>The reciprocals of the diagonal of Σ Units[i] Aᵢ.</summary>
    public double[] InverseDiagonal { get; }

    public RangeCheck Range { get; }

    /// <summary>
    /// The share of B by which a cover in working coordinates must exceed it, for the rounding error that a growth's null direction magnifies.
    /// It is almost always 0, and is well inside the reserve of every slack.
    /// </summary>
    public double Margin { get; }

    public int Dimension => Matrices.Dimension;

    /// <summary>Whether a matrix may be indefinite by more than rounding, so that a purchase can take a little cover away.</summary>
    public bool IsRounded => Problem.IsRounded || (Frame.HasCombinations && Problem.Matrices.HasOffDiagonalEntries);

    /// <summary>A box that fits exactly is certified within a tolerance far below the usual margin, which takes a better-conditioned frame.</summary>
    public static FrameBuilder BuilderFor(CoveringProblem problem, Workspace workspace) =>
        new(problem.HasBounds ? 1e-2 : FrameBuilder.DefaultThreshold, problem.Tolerance, workspace);

    public static WorkingSpace Of(CoveringProblem problem, Workspace workspace)
    {
        if (!SumKind.SuitsSparse(problem.Matrices, workspace))
        {
            InputChecks.RequireMatrixDimension(problem.Dimension);
        }

        double[] units = Balance.Units(problem.Matrices, problem.UpperBounds);

        // Solutions lie between a floor in proportion to 1 / cost, and the box.
        double[]? likely = Array.TrueForAll(problem.UpperArray, double.IsFinite)
            ? Balance.Clamped(problem.UpperArray, units)
            : Balance.Clamped(Array.ConvertAll(problem.CostArray, cost => 1 / cost), units) ?? FullBox(problem.UpperArray, units);
        return new WorkingSpace(problem, BuilderFor(problem, workspace).Build(problem.Matrices, units, likely), units);
    }

    /// <summary>A frame within this one for the variables with a positive entry. Its null directions are those that they all miss.</summary>
    public Frame FrameOf(ReadOnlySpan<double> included, double tolerance, Workspace workspace)
    {
        double[] units = Balance.Units(Matrices, included);
        double[]? scale = Problem.Matrices.HasOffDiagonalEntries ? RoundingScale(units) : null;
        return new FrameBuilder(FrameBuilder.DefaultThreshold, tolerance, workspace).Build(Matrices, units, scale: scale);
    }

    /// <summary>
    /// The diagonal on whose scale Σ weights[i] Aᵢ rounds, or null if that is its own. Along a replaced axis a matrix is small, but still has
    /// the rounding error of its numbers as given.
    /// </summary>
    public double[]? RoundingScale(ReadOnlySpan<double> weights) =>
        Frame.HasCombinations ? RoundingScale(Matrices.Diagonal(weights), Problem.Matrices.Diagonal(weights)) : null;

    /// <summary>The same for any matrix, from its diagonals in working coordinates and in the caller's.</summary>
    public double[] RoundingScale(double[] own, double[] given) =>
        [.. Frame.Axes.Select((axis, k) => own[k] == 0 ? 0 : Math.Max(own[k], axis.View.WeightedSquares(given)))];

    public WorkingSpace Grown(Growth growth, bool isRounded, FrameBuilder frames)
    {
        CoveringProblem problem = Problem.WithMatrices(Problem.Matrices.Grown(growth, frames), isRounded);
        double[] units = Units;
        if (BitOperations.IsPow2(problem.Dimension) || growth.Variables.Any(variable => Units[variable] == 0))
        {
            units = Balance.Units(problem.Matrices, problem.UpperBounds);
            if (BitOperations.IsPow2(problem.Dimension))
            {
                frames.Forget();
            }
            else
            {
                units = WithNewcomers(units);
            }
        }

        Frame frame = frames.Extend(Frame, Matrices, problem.Matrices, units);
        if (frame.Nulls.Length > Frame.Nulls.Length && frame.Nulls[^1].Axis.Combination is not null
            && Balance.Units(problem.Matrices, problem.UpperBounds) is var fresh && Balance.Clamped(units, fresh) is not null)
        {
            // At the old units one matrix may drown the others in the new coordinate, which then only seems to depend on the earlier ones.
            frames.Forget();
            frame = frames.Extend(Frame, Matrices, problem.Matrices, units = fresh);
        }

        if (frame.Nulls.Length > Frame.Nulls.Length && IsMagnified(frame.Nulls[^1], problem, units))
        {
            throw new PrecisionException(
                $"The data cannot decide whether coordinate {Problem.Dimension} depends on the earlier ones, which nearly depend on one another. "
                + "Give the matrices more digits, or as factors.");
        }

        return new WorkingSpace(problem, frame, units);
    }

    /// <summary>
    /// The amounts at which a box with some unbounded variables is tight, if they are far from the units. Those variables count as much as
    /// the largest bound. A bound far above the least may never be reached, so the range is one that the frame also bears at the units.
    /// </summary>
    private static double[]? FullBox(double[] upper, double[] units)
    {
        double[] bounds = [.. upper.Zip(units, (bound, unit) => bound / unit).Where(double.IsFinite)];
        double most = bounds.Length == 0 ? 0 : Math.Min(bounds.Max(), 1e4 * bounds.Min());
        return most > 0 ? Balance.Clamped([.. upper.Zip(units, (bound, unit) => Math.Min(bound, most * unit))], units) : null;
    }

    /// <summary>
    /// The old axes were chosen without the new coordinate, so the direction that drops it can magnify the data's rounding by far more than
    /// a frame chosen afresh would. Coarse rounding is also judged at amounts in proportion to 1 / cost, which solutions are nearer to.
    /// </summary>
    private static bool IsMagnified(NullAxis dropped, CoveringProblem problem, double[] units)
    {
        if (!dropped.IsCoarse)
        {
            return dropped.Residue > 0 && dropped.Residue > LargestResidue * problem.Matrices.Diagonal(units)[^1];
        }

        double[] balanced = problem.Matrices.Diagonal(units), likely = problem.Matrices.Diagonal(Balance.Reciprocals(problem.CostArray));
        return dropped.Residue > 10 * problem.Tolerance * balanced[^1]
            || dropped.Axis.View.WeightedSquares(likely) > 1e3 * likely[^1];
    }

    /// <summary>
    /// The old units, so that the factor kept for growth stays valid, and for the variables that had none their fresh ones on the same scale.
    /// </summary>
    private double[] WithNewcomers(double[] fresh)
    {
        (double logs, int count) = (0, 0);
        for (int i = 0; i < fresh.Length; i++)
        {
            (logs, count) = Units[i] > 0 && fresh[i] > 0 ? (logs + Math.Log(Units[i] / fresh[i]), count + 1) : (logs, count);
        }

        double scale = count == 0 ? 1 : Math.Exp(logs / count);
        return [.. fresh.Select((unit, i) => Units[i] > 0 ? Units[i] : unit * scale)];
    }
}
