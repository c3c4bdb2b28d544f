using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Works out what a factored dual is worth at the true costs, from the matrices themselves and with an allowance for rounding. The terms of a
/// score or of B•Y can be far larger than their sum, along replaced axes or where Ax is badly conditioned.
/// </summary>
internal sealed class DualAudit(MatrixTarget target, Holdings holdings, Workspace workspace)
{
    /// <summary>A relative error that <see cref="DualScaling.Safety"/> has room for, and that therefore changes nothing here.</summary>
    private const double Absorbed = 2e-10;

    private AlignedScratch products;
    private Growable<double> errors;
    private Growable<double> margins;

    public LiftedProjection Projection { get; } = new(workspace);

    /// <summary>Turns the factor away from the variables whose price is lifted.</summary>
    public void Turn(MatrixView factor)
    {
        Span<double> row = errors.Take(factor.Columns);
        for (int lane = 0; lane < factor.Rows; lane++)
        {
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = factor[lane, j];
            }

            Projection.Turn(row);
            for (int j = 0; j < row.Length; j++)
            {
                factor[lane, j] = row[j];
            }
        }
    }

    /// <summary>Writes the most that the scores can be, and returns the least that the value can be.</summary>
    public double Measure(MatrixView factor, DemandLanes lanes, bool isTurned, DualScaling scaling, Span<double> scores)
    {
        MatrixSet matrices = target.Space.Matrices;
        double value = lanes.Multiply(factor, products.Take(factor.Rows, factor.Columns));
        matrices.Scores(factor, scores, workspace);

        // Y is off by about 1e-15 √(YⱼⱼYₖₖ) in each entry, which by Cauchy and Schwarz is within a diagonal matrix.
        double spread = 1e-15 * Math.Min(factor.Columns, target.Sum.Kind.IsSparse ? 32 : int.MaxValue), doubt = 0;
        errors.Take(factor.Columns);
        for (int j = 0; j < factor.Columns; j++)
        {
            errors[j] = spread * Scans.Dot(factor.Column(j), factor.Column(j));
            doubt += spread * Scans.Dot(factor.Column(j)[..lanes.Summed], factor.Column(j)) * Math.Abs(target.Sum.Diagonal[j]);
        }

        foreach ((int demand, _, _) in lanes.Separate)
        {
            VectorList columns = target.Working(demand).Columns;
            for (int k = 0; k < columns.Count; k++)
            {
                doubt += columns[k].WeightedSquares(errors.Span);
            }
        }

        // An unbounded variable whose price is lifted gets no margin, which would leave nothing of the bound at its true cost.
        matrices.DiagonalScores(errors.Span, margins.Take(scores.Length));
        for (int i = 0; i < scores.Length; i++)
        {
            bool isExempt = holdings.Prices.IsLifted(i) && !double.IsFinite(target.Problem.UpperArray[i]);
            scores[i] += isExempt ? 0 : Margin(scores[i], margins[i]);
        }

        // What is left of a free variable's score is taken for rounding error, unless a cover can live on it: with the amount in use,
        // or with as much as the bound would pay for at the variable's price.
        double forMoney = 0;
        foreach (int i in isTurned ? Projection.Free : [])
        {
            double left = Math.Max(0, scores[i]);
            (value, forMoney, scores[i]) = (value - (10 * holdings.Solution[i] * left), forMoney + (left * holdings.Prices.Inverse[i]), 0);
        }

        value -= forMoney > 0 ? forMoney * scaling.Best(value, scores).Bound(value) : 0;

        // Where free variables cover everything, rounding error alone would give a bound above the optimum of 0.
        return value - (holdings.Prices.Lifted > 0 ? 100 * doubt : Margin(value, doubt));
    }

    private static double Margin(double value, double error) => Math.Max(0, Math.Abs(error) - (Absorbed * Math.Abs(value)));
}
