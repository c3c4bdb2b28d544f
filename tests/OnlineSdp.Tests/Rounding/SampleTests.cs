using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Integer;

namespace OnlineSdp.Tests.Rounding;

public class SampleTests
{
    [Fact]
    public void The_mean_of_the_sample_is_rho_times_x()
    {
        const int Seeds = 2000, Variables = 24, Steps = 6;
        var random = new Random(1);
        var builder = new CoveringProblemBuilder(3);
        for (int i = 0; i < Variables; i++)
        {
            builder.AddRankOne(Ledger.Gaussian(random, 3, 1).ToColumnMajorArray(), cost: Math.Pow(2, i));
        }

        (CoveringProblem problem, double[][] demands) = (builder.Build(), (3 * Ledger.Gaussian(random, Steps, 3)).ToRowArrays());
        (double[] total, double[] expected) = (new double[Variables], []);
        for (int seed = 0; seed < Seeds; seed++)
        {
            using var solver = new OnlineSolver(problem, new() { Integer = true, Seed = seed, Policy = Policy.Paper, Backend = Backend.Managed });
            Array.ForEach(demands, demand => solver.Add(demand));
            Sample sample = solver.SolverCore.Rounder!.Sample;
            double[] mean = [.. solver.SolverCore.Holdings.Solution.Span.ToArray().Select(x => sample.Rho * x)], units = sample.Units.Span.ToArray();
            Assert.Equal(seed == 0 ? mean : expected, mean);
            (expected, total) = (mean, [.. total.Zip(units, (sum, drawn) => sum + drawn)]);
            if (solver.Statistics.Repairs == 0)
            {
                Assert.Equal(units, solver.Solution.ToArray());
            }
        }

        // A step tosses at most three coins for a variable. By Bernstein's inequality all 24 means lie within these limits with probability 99.9%.
        Assert.Contains(expected, mean => mean is > 0.05 and < 0.95);
        Assert.Contains(expected, mean => mean > 2);
        double log = Math.Log(2 * Variables / 0.001);
        foreach ((double sum, double mean) in total.Zip(expected))
        {
            Assert.Equal(mean, sum / Seeds, Math.Sqrt(2 * log * Math.Min(mean, 3 * Steps / 4.0) / Seeds) + (2 * log / (3 * Seeds)));
        }
    }

    [Fact]
    public void Coins_are_the_same_on_every_platform()
    {
        // Computed with Python's integers from the definition of SplitMix64.
        Assert.Equal(5227411235931030 / Math.Pow(2, 53), Sample.Coin(0, 1, 0));
        Assert.Equal(4576838744246497 / Math.Pow(2, 53), Sample.Coin(-7, 123456789012, 999999));
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void R_is_the_largest_eigenvalue_of_the_pencils_on_the_range_of_the_target(Backend backend)
    {
        TestBackends.Require(backend);
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            (int m, var builder) = (6, new CoveringProblemBuilder(6));
            Matrix<double>[] factors = [.. Enumerable.Range(0, 15).Select(_ => Ledger.Gaussian(random, m, random.Next(1, 9)))];
            Array.ForEach(factors, f => builder.Add(random.Next(2) == 0 ? Ledger.Factored(f) : Ledger.Dense(f.TransposeAndMultiply(f))));
            using var solver = new OnlineSolver(builder.Build(), new() { Integer = true, Policy = Policy.Paper, Backend = backend });
            (Matrix<double> demands, double largest, double rho) = (Ledger.Gaussian(random, m, 9), 0, 0);
            for (int t = 1; t <= demands.ColumnCount; t++)
            {
                solver.Add(demands.Column(t - 1).ToArray());
                Matrix<double> root = demands.SubMatrix(0, m, 0, t), scale = Matrix<double>.Build.DenseOfDiagonalVector(1 / root.RowNorms(2));
                Matrix<double> whiten = (scale * root).PseudoInverse() * scale;
                largest = Math.Max(largest, factors.Max(f => Math.Pow((whiten * f).L2Norm(), 2)));
                Rounder rounder = solver.SolverCore.Rounder!;
                Assert.Equal(largest, rounder.Width.Value, 1e-6 * largest);
                double paper = 1 + Math.Max(8 * largest * (Math.Log(2 * m) + Math.Log(factors.Length)), 2);
                Assert.InRange(rounder.Sample.Rho, Math.Max(rho, paper * (1 - 1e-6)), 1.05 * paper);
                rho = rounder.Sample.Rho;
            }
        }
    }

    [Fact]
    public void A_sample_that_does_not_cover_is_repaired_and_the_repair_is_counted()
    {
        // With R claimed to be tiny, ρ is 3. A unit then costs more than the guard allows, and the sample is often empty.
        long repairs = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var builder = new CoveringProblemBuilder(2);
            for (int i = 0; i < 50; i++)
            {
                builder.AddRankOne(seed % 2 == 0 ? [1, 0] : [1, 1], upper: 1);
            }

            using var solver = new OnlineSolver(builder.Build(), new() { Integer = true, Seed = seed, Backend = Backend.Managed });
            solver.SolverCore.Rounder!.Width.Known = 1e-9;
            solver.Add(seed % 2 == 0 ? [0.5, 0] : [0.5, 0.5]);
            Assert.Equal(1, solver.Cost);
            Assert.Equal(solver.SolverCore.Rounder.Sample.Units.Span.ContainsAnyExcept(0.0) ? 0 : 1, solver.Statistics.Repairs);
            repairs += solver.Statistics.Repairs;
        }

        Assert.InRange(repairs, 40, 160);
    }
}
