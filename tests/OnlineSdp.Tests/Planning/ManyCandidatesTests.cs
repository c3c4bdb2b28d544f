using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Planning;

public sealed class ManyCandidatesTests
{
    /// <summary>There are enough candidates for most rounds to be on a short list.</summary>
    [Fact]
    public void The_plan_covers_and_its_dual_holds_for_every_candidate()
    {
        const int N = 70_000, M = 16;
        double[][] rows = Families.Gaussian(N, M, seed: 1), demands = Families.Gaussian(12, M, seed: 2);
        double[] costs = [.. Enumerable.Range(0, N).Select(i => 1 + (i % 7 / 10.0))];
        using var solver = new OnlineSolver(CoveringProblem.FromRows(rows, costs));
        Array.ForEach(demands, g => solver.Add(g));
        PlanResult plan = solver.Plan();

        Matrix<double> a = Matrix<double>.Build.DenseOfRowArrays(rows), g = Matrix<double>.Build.DenseOfRowArrays(demands);
        Matrix<double> y = Matrix<double>.Build.Dense(M, M, plan.Dual.Matrix.ToArray()), target = g.TransposeThisAndMultiply(g);
        double[] x = plan.Solution.ToArray();
        Matrix<double> slack = a.TransposeThisAndMultiply(a.MapIndexed((i, _, value) => x[i] * value)) - target;
        Assert.True(slack.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) > -1e-9);
        Assert.All((a * y).PointwiseMultiply(a).RowSums().Zip(costs), load => Assert.True(load.First <= (1 + 1e-9) * load.Second));
        Assert.InRange(x.Zip(costs, (amount, cost) => amount * cost).Sum() / (target * y).Trace(), 1, 1.01);
    }
}
