using OnlineSdp.Frames;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;

namespace OnlineSdp.Targets;

/// <summary>Measures how well any x covers, from the data alone.</summary>
internal static class CoverCheck
{
    /// <summary>The contract: x covers when its load is at most 1 plus this.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>The share of the target that a solution may leave out when a box leaves no other way: half of what the contract allows.</summary>
    public const double BoxSlack = Tolerance / 2;

    /// <summary>The least t with t · Ax ⪰ B, which is infinite when B is positive along a direction in which Ax is zero.</summary>
    public static double Load(WorkingSpace space, ReadOnlySpan<double> x, Target target, Workspace workspace)
    {
        double load = LoadOnRange(space, x, target, workspace);
        return double.IsFinite(load) || !space.Matrices.HasOffDiagonalEntries ? load : LoadFromSlack(space.Matrices, x, target, workspace);
    }

    /// <summary>
    /// With rounded data Ax can be slightly indefinite and still cover, where B is more so. If the slack S = Ax − sB is definite,
    /// B ⪯ μS gives the load μ / (1 + sμ).
    /// </summary>
    private static double LoadFromSlack(MatrixSet matrices, ReadOnlySpan<double> x, Target target, Workspace workspace)
    {
        const double Share = 1 - BoxSlack;
        int m = matrices.Dimension;
        using DenseMatrix demand = new(m, m), slack = new(m, m);
        matrices.AddTo(x, slack.View, workspace);
        for (int j = 0; j < m; j++)
        {
            slack.View[j, j] -= PsdCheck.Rounding * Math.Abs(slack.View[j, j]);
        }

        target.AddTo(-Share, slack.View);
        target.AddTo(1, demand.View);
        bool covers = workspace.Backend.TryLargestGeneralisedEigenpair(demand.View, slack.View, new double[m], out double ratio);
        return covers ? Math.Max(0, ratio) / (1 + (Share * Math.Max(0, ratio))) : double.PositiveInfinity;
    }

    private static double LoadOnRange(WorkingSpace space, ReadOnlySpan<double> x, Target target, Workspace workspace)
    {
        (MatrixSet matrices, double tolerance) = (space.Matrices, space.Problem.Tolerance);

        // Ax has a range and a conditioning of its own, so it gets a frame of its own.
        double[] units = Balance.Units(matrices, x);
        Frame frame = new FrameBuilder(1e-2, tolerance, workspace).Build(matrices, units, Balance.Clamped(x, units), space.RoundingScale(units));
        MatrixSet working = frame.Map(matrices);
        using var demand = new DenseMatrix(working.Dimension, working.Dimension);
        if (frame.IsIdentity)
        {
            target.AddTo(1, demand.View);
        }
        else
        {
            SymmetricMatrix given = target.ToMatrix(), mapped = frame.Map(given);
            if (IsOutside(new RangeCheck(frame, Balance.Reciprocals(working.Diagonal(units)), tolerance), given, mapped))
            {
                return double.PositiveInfinity;
            }

            mapped.AddTo(1, demand.View);
        }

        return working.Dimension == 0 ? 0 : Math.Max(0, LargestRatio(demand.View, working, x, workspace));
    }

    private static bool IsOutside(RangeCheck range, SymmetricMatrix whole, SymmetricMatrix mapped)
    {
        try
        {
            return range.FindOutside(whole, mapped, isRounded: false) is not null;
        }
        catch (PrecisionException)
        {
            // A cover that cannot be shown is not reported as one.
            return true;
        }
    }

    private static double LargestRatio(MatrixView demand, MatrixSet matrices, ReadOnlySpan<double> x, Workspace workspace)
    {
        double[] vector = new double[demand.Rows];
        if (matrices.IsDiagonal)
        {
            PsdCheck.Equilibrate(demand, Array.ConvertAll(matrices.Diagonal(x), Math.Sqrt), vector);
            for (int j = 0; j < demand.Rows; j++)
            {
                System.Numerics.Tensors.TensorPrimitives.Negate(demand.LowerColumn(j), demand.LowerColumn(j));
            }

            return -workspace.Backend.SmallestEigenpair(demand, vector);
        }

        using var cover = new DenseMatrix(demand.Rows, demand.Rows);
        matrices.AddTo(x, cover.View, workspace);
        return workspace.Backend.TryLargestGeneralisedEigenpair(demand, cover.View, vector, out double ratio) ? ratio : double.PositiveInfinity;
    }
}
