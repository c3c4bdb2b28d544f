using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Rounding;

namespace OnlineSdp.Tests;

public class SparsityTests
{
    [Theory]
    [InlineData(new double[] { 2, 0, 0, 6 }, new double[] { 1, 0, 0, 2 }, 2)]
    [InlineData(new double[] { 1, 0, 0, 1 }, new double[] { 0, 2, 2, 0 }, 0.5)]
    [InlineData(new double[] { 1, 0, 0, 0 }, new double[] { 1, 1, 1, -1 }, 0.5)]
    [InlineData(new double[] { 1, 0, 0, 0 }, new double[] { -5, 1, 1, 0 }, 0)]
    [InlineData(new double[] { 1, 0, 0, 0 }, new double[] { 1, 0, 0, 1e-30 }, 0)]
    [InlineData(new double[] { 1, 1, 1, 1 }, new double[] { 1, 0, 0, -1 }, 0)]
    [InlineData(new double[] { 3, -3, -3, 3 }, new double[] { 1, -1, -1, 1 }, 3)]
    [InlineData(new double[] { 0, 0, 0, 0 }, new double[] { 1, 1, 1, 1 }, 0)]
    [InlineData(new double[] { 1, 0, 0, 1 }, new double[] { -1, 1, 1, -1 }, double.PositiveInfinity)]
    [InlineData(new double[] { 1, 1, 1, 1 }, new double[] { 0, 0, 0, 0 }, double.PositiveInfinity)]
    public void Small_cases_have_their_known_ratios(double[] potential, double[] remainder, double ratio) =>
        Assert.Equal(ratio, Sparsity.Ratio(SymmetricMatrix.Dense(2, potential), SymmetricMatrix.Dense(2, remainder)), 1e-12);

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_ratio_is_the_largest_multiple_of_the_remainder_that_is_covered_at_any_scale(Backend backend)
    {
        TestBackends.Require(backend);
        int positive = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int m = random.Next(2, 7);
            Matrix<double> n = Gram(random, m, random.Next(1, m + 2)), d =
                Gram(random, m, random.Next(1, 3)) - Gram(random, m, random.Next(1, 2 * m));
            Matrix<double> scale = Matrix<double>.Build.DenseDiagonal(m, m, _ => Math.Pow(10, random.Next(-9, 10)));
            double ratio = Sparsity.Ratio(Ledger.Dense(scale * n * scale), Ledger.Dense(1e7 * scale * d * scale), backend) * 1e7;
            if (double.IsInfinity(ratio))
            {
                Assert.True(Least(-d) >= 0);
                continue;
            }

            Assert.True(ratio == 0 || Least(n - (0.9999 * ratio * d)) > 0, $"seed {seed}");
            Assert.True(Least(n - (Math.Max(1.0001 * ratio, 1e-7) * d)) < 0, $"seed {seed}");
            positive += ratio > 0 && n.Rank() < m ? 1 : 0;
        }

        Assert.InRange(positive, 30, 300);
    }

    [Fact]
    public void On_set_cover_it_is_the_row_sparsity_among_elements_that_no_other_implies()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            (int m, int n) = (4, 6);
            int[] rows = [.. Enumerable.Range(0, m).Select(_ => random.Next(1, 1 << n))];

            // An earlier element whose sets are some of this one's is uncovered whenever this one is, and has the smaller ratio.
            double expected = rows.Where((row, j) => !rows[..j].Any(earlier => earlier != row && (earlier & row) == earlier)).Max(int.PopCount);
            foreach (Matrix<double> turn in new[] { Matrix<double>.Build.DenseIdentity(m), Ledger.Gaussian(random, m, m).QR().Q })
            {
                SymmetricMatrix Turned(Func<int, double> diagonal) =>
                    Ledger.Dense(turn * Matrix<double>.Build.DenseDiagonal(m, m, diagonal) * turn.Transpose());
                var builder = new CoveringProblemBuilder(m);
                for (int set = 0; set < n; set++)
                {
                    builder.Add(Turned(j => rows[j] >> set & 1), upper: 1);
                }

                Assert.Equal(expected, Sparsity.Enumerate(builder.Build(), Enumerable.Range(0, m).Select(t => Turned(j => j <= t ? 1 : 0))), 1e-9);
            }
        }
    }

    [Fact]
    public void Bounds_scale_the_matrices()
    {
        CoveringProblem problem = CoveringProblem.FromRows([[1], [1]], upperBounds: [3, 0.5]);
        Assert.Equal(6, Sparsity.Enumerate(problem, [SymmetricMatrix.Diagonal([1])]), 1e-12);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        SymmetricMatrix one = SymmetricMatrix.Diagonal([1]);
        Assert.Throws<CoveringInputException>(() => Sparsity.Ratio(SymmetricMatrix.Diagonal([-1]), one));
        Assert.Throws<CoveringInputException>(() => Sparsity.Ratio(SymmetricMatrix.Diagonal([1, 1]), one));
        Assert.Throws<CoveringInputException>(() => Sparsity.Enumerate(CoveringProblem.FromRows([.. Enumerable.Repeat<double[]>([1], 21)]), [one]));
    }

    private static Matrix<double> Gram(Random random, int dimension, int rank)
    {
        Matrix<double> factor = Ledger.Gaussian(random, dimension, rank);
        return factor.TransposeAndMultiply(factor);
    }

    private static double Least(Matrix<double> matrix) => matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
