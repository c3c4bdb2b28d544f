using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Measures how well any x covers, from the data alone.</summary>
internal static class CoverCheck
{
    /// <summary>
    /// The least t with t · Ax above B and every separate demand. It is infinite when one is positive along a direction in which Ax is zero.
    /// </summary>
    public static double Load(ITarget target, ReadOnlySpan<double> x, Workspace workspace) =>
        target is MatrixTarget general ? Load(general, x, withSum: true, workspace) : ((DiagonalTarget)target).Load(x);

    /// <summary>Whether x covers. Where Ax is definite, B takes one factorisation and no eigenproblem.</summary>
    public static bool Certify(ITarget target, ReadOnlySpan<double> x, Workspace workspace, bool onlyIfDefinite = false)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        if (target is not MatrixTarget general)
        {
            return Load(target, x, workspace) <= 1 + Contract.Tolerance;
        }

        using var form = new SlackMatrix(workspace);
        using SumMatrix slack = general.Sum.Kind.Create();
        double share = 1 - Contract.Tolerance + general.Space.Margin;
        form.Write(general.Space.Matrices, x, general.Sum, new(1, Contract.Rounding(general.Space.Dimension), share), slack);
        bool isDefinite = slack.TryFactor();
        return (isDefinite || !onlyIfDefinite) && Load(general, x, withSum: !isDefinite, workspace) <= 1 + Contract.Tolerance;
    }

    /// <summary>
    /// Whether x covers but for a trace of the diagonal. A new variable can make a direction plain in which Ax is so thin that B's entries
    /// no longer show the cover, until the next step buys some of it.
    /// </summary>
    public static bool NearlyCovers(MatrixTarget target, ReadOnlySpan<double> x, Workspace workspace)
    {
        using var form = new SlackMatrix(workspace);
        using SumMatrix slack = target.Sum.Kind.Create();
        bool covers = true;
        for (int demand = -1; covers && demand < target.Separate.Count; demand++)
        {
            using TargetSum? alone = demand < 0 ? null : new(target.Sum.Kind, target.Space.Dimension, target.Working(demand).Matrix);
            form.Write(target.Space.Matrices, x, alone ?? target.Sum, new(1, -1e-11, 1 - Contract.Tolerance), slack);
            covers = slack.TryFactor();
        }

        return covers;
    }

    private static double Load(MatrixTarget target, ReadOnlySpan<double> x, bool withSum, Workspace workspace)
    {
        (int first, double largest) = (withSum && target.Sum.IsPositive ? -1 : 0, 0);
        using CoverRange? range = first < target.Separate.Count ? new(target, x, workspace) : null;
        for (int demand = first; demand < target.Separate.Count && double.IsFinite(largest); demand++)
        {
            SymmetricMatrix matrix = demand < 0 ? target.Sum.ToMatrix() : target.Working(demand).Matrix;
            double load = range!.Load(matrix, range.Frame.Nulls.Length > 0 ? target.RoundingScale(demand, matrix) : null);
            largest = Math.Max(largest, double.IsFinite(load) || !target.Space.Matrices.HasOffDiagonalEntries
                ? load : LoadFromSlack(target, x, matrix, workspace));
        }

        return (1 + target.Space.Margin) * largest;
    }

    /// <summary>
    /// With rounded data Ax can be slightly indefinite and still cover, where B is more so. If the slack S = Ax − sB is definite,
    /// B ⪯ μS gives the load μ / (1 + sμ).
    /// </summary>
    private static double LoadFromSlack(MatrixTarget target, ReadOnlySpan<double> x, SymmetricMatrix matrix, Workspace workspace)
    {
        const double Share = 1 - Contract.BoxSlack;
        (SumKind kind, int m) = (target.Sum.Kind, target.Space.Dimension);
        using var form = new SlackMatrix(workspace);
        using var sum = new TargetSum(kind, m, matrix);
        using SumMatrix slack = kind.Create(), demand = kind.Create(m);
        form.Write(target.Space.Matrices, x, sum, new(1, PsdCheck.Rounding, Share), slack);
        demand.Add(matrix, 1);
        bool covers = demand.TryLargestRatio(slack, new double[m], out double ratio);
        return covers ? Math.Max(0, ratio) / (1 + (Share * Math.Max(0, ratio))) : double.PositiveInfinity;
    }
}
