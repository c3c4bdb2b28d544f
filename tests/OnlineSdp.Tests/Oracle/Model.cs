namespace OnlineSdp.Tests.Oracle;

/// <summary>The data that a solver has been given, held exactly, and the checks of its answers against it.</summary>
/// <param name="Matrices">The Aᵢ.</param>
/// <param name="Costs">The cᵢ.</param>
/// <param name="Upper">The uᵢ.</param>
/// <param name="Target">B.</param>
/// <param name="Blur">The share of the diagonal that the cover of singular data may be short by. 0 asks for an exact cover.</param>
internal sealed record Model(ExactMatrix[] Matrices, double[] Costs, double[] Upper, ExactMatrix Target, double Blur = 0)
{
    /// <summary>The relative error of a matrix that is returned in doubles.</summary>
    private const double Rounding = 2e-15;

    /// <summary>The separate demands, each with the step at which it came.</summary>
    public (long Step, ExactMatrix Matrix)[] Required { get; init; } = [];

    public long Steps { get; init; }

    public double[] Owned { get; init; } = new double[Costs.Length];

    public IEnumerable<ExactMatrix> Demands => Required.Select(demand => demand.Matrix).Prepend(Target);

    public static Model Of(CoveringProblem problem, ExactMatrix target) => new(
        [.. Enumerable.Range(0, problem.Variables).Select(i => ExactMatrix.Of(problem.Matrix(i)))],
        problem.Costs.ToArray(),
        problem.UpperBounds.ToArray(),
        target);

    public ExactMatrix Cover(double[] x) =>
        Matrices.Zip(x).Aggregate(ExactMatrix.Zero(Target.Order), (sum, term) => sum.Plus(term.Second, term.First));

    /// <summary>Whether Ax ⪰ share · B, and likewise for each separate demand.</summary>
    public bool Covers(double[] x, double share = 1 - 1e-9)
    {
        ExactMatrix cover = Cover(x);
        return Demands.All(demand => cover.Plus(-share, demand).PlusDiagonal(Blur, cover).PlusDiagonal(Blur, demand).IsSemidefinite());
    }

    public double Cost(double[] x) => Costs.Select((cost, i) => cost * (x[i] - Owned[i])).Sum();

    /// <summary>What rounding an owned amount plus a purchase can change the cost by.</summary>
    public double CostError => Rounding * Costs.Zip(Owned, (cost, owned) => cost * owned).Sum();

    /// <summary>(B − Σ oᵢAᵢ)•Y − Σ (uᵢ − oᵢ)zᵢ.</summary>
    public double DualValue(ExactMatrix y, double[] z) =>
        Target.Plus(-1, Cover(Owned)).Inner(y) - z.Select((excess, i) => excess > 0 ? (Upper[i] - Owned[i]) * excess : 0).Sum();

    /// <summary>The rounding error that Y's entries leave in its product with a matrix.</summary>
    public static double Error(ExactMatrix matrix, ExactMatrix y) => Rounding * matrix.InnerScale(y);

    /// <summary>
    /// The diagonal matrix that is as large as all of Y in every coordinate, in the units of the cover. Y's small entries round on this scale.
    /// </summary>
    public static ExactMatrix Extent(ExactMatrix y, ExactMatrix cover)
    {
        double size = cover.InnerScale(y);
        return new(y.Order, (i, j) => i != j ? 0 : cover[j, j].Sign > 0 ? size / (double)cover[j, j] : y[j, j]);
    }

    public static bool IsNearlyAbove(ExactMatrix y, ExactMatrix before, ExactMatrix cover) =>
        y.Plus(-1, before).Plus(1e-13, Extent(y, cover)).IsSemidefinite();

    /// <summary>Asserts that the certificate is feasible and worth what it claims.</summary>
    public void Check(DualCertificate dual, ExactMatrix cover)
    {
        (ExactMatrix y, double[] z) = (ExactMatrix.Of(dual.Matrix), dual.BoundMultipliers.ToArray());
        Assert.Equal((Target.Order, Costs.Length), (y.Order, z.Length));
        (double value, double valueError) = (DualValue(y, z), Error(Target.Plus(1, Cover(Owned)), y));
        Assert.True(y.PlusDiagonal(1e-13, y).IsSemidefinite(), "The dual is not semidefinite.");
        foreach (SeparateDual part in dual.Separate)
        {
            (ExactMatrix own, ExactMatrix demand) = (ExactMatrix.Of(part.Matrix), Required.Single(demand => demand.Step == part.Step).Matrix);
            Assert.True(own.PlusDiagonal(1e-13, own).IsSemidefinite(), "A separate dual is not semidefinite.");
            (y, value, valueError) = (y.Plus(1, own), value + demand.Plus(-1, Cover(Owned)).Inner(own), valueError + Error(demand, own));
        }

        ExactMatrix extent = Extent(y, cover);
        for (int i = 0; i < z.Length; i++)
        {
            double load = Matrices[i].Inner(y), error = Error(Matrices[i], y) + (1e-16 * Matrices[i].Inner(extent));
            Assert.True(z[i] == 0 || (z[i] > 0 && double.IsFinite(Upper[i])), $"A bound's multiplier is not allowed: z[{i}] = {z[i]}.");
            Assert.True(load - error <= (Costs[i] + z[i]) * (1 + 1e-12),
                $"The dual is not feasible: variable {i} has load {load} ± {error}, z {z[i]}, cost {Costs[i]}.");
        }

        Assert.True(dual.Value >= 0 && dual.Value <= (value * (1 + 1e-12)) + valueError,
            $"The dual is worth less than it claims: {value} < {dual.Value}.");
    }

    /// <summary>Asserts that no x within the bounds covers the target along the direction.</summary>
    public void CheckProof(double[] direction)
    {
        Assert.Equal(Target.Order, direction.Length);
        Assert.Equal(1, direction.Sum(value => value * value), 1e-12);
        ExactMatrix v = ExactMatrix.OfFactors(Target.Order, [direction]);
        ExactMatrix demand = Demands.MaxBy(matrix => matrix.Inner(v))!;
        double left = demand.Inner(v), unbounded = 0;
        for (int i = 0; i < Matrices.Length; i++)
        {
            double score = Matrices[i].Inner(v);
            left -= double.IsFinite(Upper[i]) ? Upper[i] * score : 0;
            unbounded = double.IsFinite(Upper[i]) ? unbounded : Math.Max(unbounded, RelativeScore(i, score, v));
        }

        Assert.True(left > 100 * unbounded * demand.InnerScale(v),
            $"The direction proves nothing: it leaves {left} of a demand of {demand.Inner(v)}.");
        Assert.True(unbounded <= Math.Max(Blur, 1e-14), $"An unbounded variable covers the direction: its relative score is {unbounded}.");
    }

    /// <summary>
    /// A score over its scale. A component that should be zero may be the rounding error of the others, in units set by all unbounded
    /// variables, or by the bounded ones where they alone reach.
    /// </summary>
    private double RelativeScore(int variable, double score, ExactMatrix v)
    {
        ExactMatrix all = Cover(Array.ConvertAll(Upper, upper => double.IsFinite(upper) ? 1e-6 : 1));
        return score <= 0 ? 0 : score / (Matrices[variable].InnerScale(v) + (1e-6 * all.InnerScale(v)));
    }
}
