namespace OnlineSdp.Duals;

/// <summary>A multiple t of a dual matrix Y that is feasible with zᵢ = max(0, t · Aᵢ•Y − cᵢ), and the penalty Σ uᵢzᵢ.</summary>
internal readonly record struct Scaling(double Multiple, double Penalty)
{
    /// <summary>The lower bound, given B•Y.</summary>
    public double Bound(double value) => Math.Max(0, (Multiple * value) - Penalty);
}

/// <summary>Makes any Y ⪰ 0 dual feasible, from its scores Aᵢ•Y.</summary>
internal sealed class DualScaling(CoveringProblem problem)
{
    /// <summary>Given up so that rounding in the scores, or the tolerance of the cover, cannot lift a bound above the optimum.</summary>
    public const double Safety = 1 - 1e-9;

    /// <summary>
    /// A certificate's Y is this much larger than its value counts on. So half of the safety is left for rounding in the scores, and half for
    /// rounding in B•Y.
    /// </summary>
    public const double Spare = 1 + 5e-10;

    private readonly double[] costs = problem.CostArray;
    private readonly double[] upper = problem.UpperArray;
    private Growable<double> breakpoints = new(problem.HasBounds ? problem.Variables : 0);
    private Growable<int> variables = new(problem.HasBounds ? problem.Variables : 0);

    /// <summary>
    /// The scaling with the largest bound for this B•Y. The bound is concave in t, with a bend wherever a bounded variable's constraint becomes
    /// tight. For one block's part of Y, give that block's variables.
    /// </summary>
    public Scaling Best(double value, ReadOnlySpan<double> scores, double[]? prices = null, ReadOnlySpan<int> among = default)
    {
        double[] costs = prices ?? this.costs;
        double limit = double.PositiveInfinity;
        breakpoints.Truncate(0);
        variables.Truncate(0);
        for (int p = 0, count = among.IsEmpty ? scores.Length : among.Length; p < count; p++)
        {
            int i = among.IsEmpty ? p : among[p];
            if (scores[i] > 0 && double.IsFinite(upper[i]))
            {
                breakpoints.Add(costs[i] / scores[i]);
                variables.Add(i);
            }
            else if (scores[i] > 0 && costs[i] < limit * scores[i])
            {
                limit = costs[i] / scores[i];
            }
        }

        breakpoints.Span.Sort(variables.Span);
        (double multiple, double slope) = (0, Safety * value);
        for (int k = 0; k < breakpoints.Count && slope > 0 && breakpoints[k] < limit; k++)
        {
            (multiple, slope) = (breakpoints[k], slope - (upper[variables[k]] * scores[variables[k]]));
        }

        multiple = slope > 0 && double.IsFinite(limit) ? limit : multiple;
        double penalty = 0;
        foreach (int i in variables.Span)
        {
            penalty += upper[i] * Math.Max(0, (multiple * scores[i]) - costs[i]);
        }

        return new Scaling(Safety * multiple, penalty);
    }

    /// <summary>The certificate for a Y that has been scaled already, checked against the data. One that proves nothing gives way to zero.</summary>
    public DualCertificate Certificate(
        CoveringProblem grown, SymmetricMatrix scaled, SeparateDual[] separate, ReadOnlySpan<double> scores, double multiple, double bound,
            Workspace workspace) =>
        bound > 0 ? DualCheck.Confirm(grown, new(scaled, Excess(scores, multiple), bound, separate), workspace)
            : new(scaled.Times(0), new double[costs.Length], 0);

    /// <summary>
    /// The packing solution for a Y in the caller's coordinates with this B•Y. With multipliers it is Algorithm 3's, which includes z.
    /// </summary>
    public PackingSolution Packing(CoveringProblem grown, SymmetricMatrix matrix, double value, bool withMultipliers, Workspace workspace)
    {
        double[] scores = DualCheck.Scores(grown, [matrix], workspace, out _);
        double[] z = Excess(scores, withMultipliers ? 1 : 0);
        (double violation, double penalty) = (0, 0);
        for (int i = 0; i < z.Length; i++)
        {
            // What is owned is no constraint: it only takes its cover off the value.
            z[i] = problem.OwnedArray[i] > 0 ? scores[i] : z[i];
            double ratio = problem.OwnedArray[i] > 0 ? 0 : z[i] > 0 ? 1 : scores[i] > 0 ? scores[i] / costs[i] : 0;
            (violation, penalty) = (Math.Max(violation, ratio), z[i] > 0 ? penalty + (upper[i] * z[i]) : penalty);
        }

        Scaling best = Best(value, scores);
        return new PackingSolution(matrix, z, value - penalty, violation,
            Certificate(grown, matrix.Times(Spare * best.Multiple), [], scores, best.Multiple / Safety, best.Bound(value), workspace));
    }

    private double[] Excess(ReadOnlySpan<double> scores, double multiple)
    {
        double[] z = new double[costs.Length];
        for (int i = 0; i < scores.Length; i++)
        {
            z[i] = double.IsFinite(upper[i]) ? Math.Max(0, (multiple * scores[i]) - costs[i]) : 0;
        }

        return z;
    }
}
