using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Factors;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Factors;

public sealed class InverseSlackTests
{
    /// <summary>
    /// An error E in the slack changes q = gᵀS⁻¹g by vᵀEw, for the true and the computed S⁻¹g. The estimate bounds E as a share of Ax.
    /// </summary>
    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_drift_estimate_bounds_the_true_error_through_near_singular_arrivals_and_huge_purchases(Backend backend)
    {
        TestBackends.Require(backend);
        List<int> checksMade = [];
        Property.Check(Gen.Select(Gen.Int, Gen.Int[2, 24], Gen.Bool), 100, sample =>
        {
            (int seed, int m, bool isBlocked) = sample;
            var random = new Random(seed);
            using var workspace = new Workspace(Backends.Create(backend, 1)) { IsBlocked = isBlocked };
            using var factor = new DenseMatrix(m, m);
            using var inverse = new BlockedInverse(factor, workspace);
            Matrix<double> cover = Matrix<double>.Build.DenseIdentity(m), slack = cover.Clone();
            factor.View.Clear();
            for (int j = 0; j < m; j++)
            {
                factor.View[j, j] = 1;
            }

            inverse.Start(cover.Diagonal().ToArray());
            (int checks, double worstCondition) = (0, 1);
            for (; checks < 120 && inverse.Drift.Value < 1e-4; checks++)
            {
                int nonZeros = random.GetItems([1, 2, 2, 3, m], 1)[0];
                var g = Vector<double>.Build.Dense(m);
                Array.ForEach(random.GetItems([.. Enumerable.Range(0, m)], nonZeros), j => g[j] = random.NextDouble() + 0.1 - random.Next(2) * 1.2);
                var list = new VectorList();
                list.Add(new VectorView(g.ToArray()));

                double q = inverse.Probe(list[0]);
                Vector<double> v = slack.Cholesky().Solve(g);
                double[] solved = new double[m];
                inverse.Solve(solved);
                var w = Vector<double>.Build.Dense(solved);
                double ownError = 1e-15 * m * v.PointwisePower(2).DotProduct(cover.Diagonal());
                Assert.InRange(Math.Abs(q - (g * v)), 0, (inverse.Drift.Value * Math.Sqrt(v * cover * v * (w * cover * w))) + ownError);

                double weight = random.Next(2) == 0 ? -0.99 / q : Math.Pow(10, random.Next(8) == 0 ? 6 : 1) / q;
                if (weight > 0)
                {
                    inverse.Buy(list[0], weight);
                }
                else
                {
                    inverse.Change(list[0], weight);
                }

                slack += weight * g.OuterProduct(g);
                cover += Math.Max(weight, 0) * g.OuterProduct(g);
                double least = slack.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
                worstCondition = Math.Max(worstCondition, cover.Trace() / Math.Abs(least));
                if (!(least > 1e-13 * cover.Trace()))
                {
                    break;
                }
            }

            Assert.True(inverse.Drift.Value < 1e-4 || worstCondition > 1e4, $"The estimate gave up too soon: the condition is {worstCondition}.");
            checksMade.Add(checks);
        }, (uint)backend);
        Assert.InRange(checksMade.Average(), 13, 120);
    }
}
