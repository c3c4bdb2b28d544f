using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Measures how well any x covers, from the data alone.</summary>
internal static class CoverCheck
{
    /// <summary>The least t with t · Ax ⪰ B, which is infinite when B is positive along a direction in which Ax is zero.</summary>
    public static double Load(ITarget target, ReadOnlySpan<double> x, Workspace workspace) => target is MatrixTarget general
        ? Load(general.Space.Matrices, x, general.Sum, target.Problem.Tolerance, workspace)
        : ((DiagonalTarget)target).Load(x);

    /// <summary>Whether an x with a definite Ax covers, by one factorisation that uses nothing the steps have kept.</summary>
    public static bool Certify(ITarget target, ReadOnlySpan<double> x, Workspace workspace)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        if (target is not MatrixTarget general || general.Sum.Diagonal.IndexOfAnyExcept(0.0) < 0)
        {
            return target is MatrixTarget || Load(target, x, workspace) <= 1 + Contract.Tolerance;
        }

        using var form = new SlackMatrix(workspace);
        using var fresh = new DenseMatrix(general.Space.Dimension, general.Space.Dimension);
        form.Write(general.Space.Matrices, x, general.Sum, new(1, 0, 1 - Contract.Tolerance), fresh.View);
        return workspace.Backend.TryCholesky(fresh.View);
    }

    private static double Load(MatrixSet matrices, ReadOnlySpan<double> x, TargetSum target, double tolerance, Workspace workspace)
    {
        double load = LoadOnRange(matrices, x, target, tolerance, workspace);
        return double.IsFinite(load) || !matrices.HasOffDiagonalEntries ? load : LoadFromSlack(matrices, x, target, workspace);
    }

    /// <summary>
    /// With rounded data Ax can be slightly indefinite and still cover, where B is more so. If the slack S = Ax − sB is definite,
    /// B ⪯ μS gives the load μ / (1 + sμ).
    /// </summary>
    private static double LoadFromSlack(MatrixSet matrices, ReadOnlySpan<double> x, TargetSum target, Workspace workspace)
    {
        const double Share = 1 - Contract.BoxSlack;
        int m = matrices.Dimension;
        using DenseMatrix demand = new(m, m), slack = new(m, m);
        using var form = new SlackMatrix(workspace);
        form.Write(matrices, x, target, new(1, PsdCheck.Rounding, Share), slack.View);
        target.AddTo(1, demand.View);
        bool covers = workspace.Backend.TryLargestGeneralisedEigenpair(demand.View, slack.View, new double[m], out double ratio);
        return covers ? Math.Max(0, ratio) / (1 + (Share * Math.Max(0, ratio))) : double.PositiveInfinity;
    }

    private static double LoadOnRange(MatrixSet matrices, ReadOnlySpan<double> x, TargetSum target, double tolerance, Workspace workspace)
    {
        // Ax has a range and a conditioning of its own, so it gets a frame of its own.
        double[] units = Balance.Units(matrices, x);
        Frame frame = new FrameBuilder(1e-2, tolerance, workspace).Build(matrices, units, Balance.Clamped(x, units));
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
