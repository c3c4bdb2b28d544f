using System.Globalization;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.Tests.Rounding;

public class IntegerCoverTests
{
    private static readonly int Cases = int.TryParse(Environment.GetEnvironmentVariable("ONLINESDP_ROUNDING_CASES"), out int cases) ? cases : 60;

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Every_integer_answer_covers(Backend backend)
    {
        TestBackends.Require(backend);
        Assert.All(Enumerable.Range(1_000_000 * (int)backend, Cases), seed => RunArrivals(seed, backend));
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Every_integer_answer_covers_as_the_dimension_grows(Backend backend)
    {
        TestBackends.Require(backend);
        Assert.All(Enumerable.Range(1_000_000 * (int)backend, Cases), seed => RunGrowth(seed, backend));
    }

    [Fact]
    public void Rows_with_any_weights_and_bounds_are_covered() => Gen.Int.Sample(
        seed =>
        {
            var random = new Random(seed);
            (int m, int n) = (random.Next(1, 7), random.Next(1, 15));
            Matrix<double>[] matrices = [.. Enumerable.Range(0, n).Select(_ => Matrix<double>.Build.DenseDiagonal(m, m, _ => Sometimes(random)))];
            double[] costs = [.. matrices.Select(_ => Sometimes(random))], upper = [.. matrices.Select(_ => Bound(random, isBoxed: true))];
            using var solver = new OnlineSolver(Build(m, matrices.Select(Ledger.Dense), costs, upper), Options(random, Backend.Managed));
            (var ledger, Matrix<double> target) = (new Ledger(matrices, costs, upper), Matrix<double>.Build.Dense(m, m));
            for (int t = 0; t < 8; t++)
            {
                Matrix<double> increment = Matrix<double>.Build.DenseDiagonal(m, m, _ => Sometimes(random));
                target = Settle(solver.Add(Ledger.Dense(increment)), solver, ledger, target, target + increment, matrices, upper);
            }
        },
        seed: "0000000000001",
        iter: 5 * Cases,
        threads: 1);

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void A_box_that_fits_exactly_is_bought_whole(Policy policy)
    {
        double[][] rows = [[1, 2, 0], [0, 1, -1], [3, 0, 1]];
        using var solver = new OnlineSolver(CoveringProblem.FromRows(rows, upperBounds: [1.9, 1, 1]), new() { Integer = true, Policy = policy });
        Assert.All(rows, row => Assert.Equal(StepStatus.Covered, solver.Add(row).Status));
        Assert.Equal([1, 1, 1], solver.Solution.ToArray());
        Assert.True(solver.Verify().Covered);

        // 1.25 units of the first variable would do, and its bound allows only one whole unit.
        Assert.Equal(StepStatus.Infeasible, solver.Add([0.5, 1, 0]).Status);
    }

    [Fact]
    public void A_demand_that_one_variable_matches_costs_one_unit()
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1, 0, 0], [1, 2, 3], [0, 1, 0], [0, 0, 1]]), new() { Integer = true });
        solver.Add([1, 2, 3]);
        Assert.Equal([0, 1, 0, 0], solver.Solution.ToArray());

        // This demand leaves the range by less than the target's entries can show.
        solver.Add([0, 0, 1e-9]);
        Assert.True(solver.Solution[3] >= 1 || solver.Solution[0] * solver.Solution[2] >= 1);
    }

    [Fact]
    public void Rounding_error_along_a_null_direction_is_not_met_with_more_of_a_free_variable() => RunArrivals(5193, Backend.Managed);

    [Theory]
    [InlineData(1000995, Backend.Mkl)]
    [InlineData(1002865, Backend.Mkl)]
    [InlineData(2001433, Backend.OpenBlas)]
    [InlineData(2001919, Backend.OpenBlas)]
    [InlineData(3001845, Backend.Managed)]
    [InlineData(3004759, Backend.Managed)]
    public void The_rounding_error_of_unbounded_variables_does_not_hide_that_a_box_is_too_small(int seed, Backend backend) =>
        Assert.Equal(0, RunArrivals(seed, backend));

    [Theory]
    [InlineData(1002989, Backend.Mkl)]
    [InlineData(3004333, Backend.Managed)]
    public void A_free_variable_is_not_bought_for_its_rounding_error_where_the_box_is_too_small(int seed, Backend backend) =>
        Assert.Equal(0, RunArrivals(seed, backend));

    [Fact]
    public void A_null_direction_of_the_integer_sum_is_found_along_a_replaced_axis() => Assert.Equal(0, RunArrivals(3000890, Backend.Managed));

    [Theory]
    [InlineData(2005353, Backend.OpenBlas)]
    [InlineData(3000247, Backend.Managed)]
    [InlineData(3008509, Backend.Managed)]
    public void The_rounding_error_of_a_singular_target_does_not_widen_the_sample(int seed, Backend backend) =>
        Assert.Equal(0, RunArrivals(seed, backend));

    [Theory]
    [InlineData(1002248, Backend.Mkl)]
    [InlineData(2002144, Backend.OpenBlas)]
    [InlineData(3001818, Backend.Managed)]
    public void A_drawn_step_with_neither_a_cover_nor_a_proof_is_refused(int seed, Backend backend) =>
        Assert.NotEqual(0, RunArrivals(seed, backend));

    /// <summary>In the basis of the rows, Ax − B is [x₁ − 1, −1; −1, x₂ − 1] with x₂ ≤ 1: never semidefinite, but as nearly as one likes.</summary>
    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void A_tight_box_is_refused_as_such(Policy policy)
    {
        CoveringProblem problem = CoveringProblem.FromRows([[1, 2], [1, 1]], upperBounds: [double.PositiveInfinity, 1]);
        using var solver = new OnlineSolver(problem, new() { Integer = true, Policy = policy });
        Assert.Contains("Loosen the upper bounds", Assert.Throws<PrecisionException>(() => solver.Add([2, 3])).Message, StringComparison.Ordinal);
        Assert.Equal(StepStatus.Covered, solver.Add([1, 1]).Status);
    }

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void Edges_are_bought_for_a_target_that_stays_singular(Policy policy)
    {
        (var random, int m) = (new Random(2), 40);
        Matrix<double> Edge(int u) => Matrix<double>.Build.DenseOfIndexed(m, 1, [(u % m, 0, 1.0), ((u + random.Next(1, m)) % m, 0, -1.0)]);
        Matrix<double>[] edges = [.. Enumerable.Range(0, 4 * m).Select(Edge)];
        double[] costs = [.. edges.Select(_ => 1.0)], upper = [.. edges.Select(_ => double.PositiveInfinity)];
        using var solver = new OnlineSolver(Build(m, edges.Select(Ledger.Factored), costs, upper), new() { Integer = true, Policy = policy });
        var ledger = new Ledger([.. edges.Select(edge => edge.TransposeAndMultiply(edge))], costs, upper);
        Matrix<double> target = Matrix<double>.Build.Dense(m, m);
        for (int t = 0; t < 3 * m; t++)
        {
            Matrix<double> g = (t < m ? edges[random.Next(edges.Length)] : Edge(random.Next(m))) / 2;
            solver.Add(Ledger.Factored(g));
            ledger.Check(solver, target += g.TransposeAndMultiply(g));
        }
    }

    [Fact]
    public void Small_units_are_bought_in_bulk()
    {
        var random = new Random(5);
        CoveringProblem problem = CoveringProblem.FromRows(Ledger.Gaussian(random, 40, 5).ToRowArrays());
        using var solver = new OnlineSolver(problem, new() { Integer = true });
        foreach (double[] demand in (1e5 * Ledger.Gaussian(random, 20, 5)).ToRowArrays())
        {
            solver.Add(demand);
        }

        Assert.True(solver.Verify().Covered);
        Assert.InRange(solver.Cost, 1e10, 1.5 * solver.FractionalCost);
        Assert.Equal(0, solver.Statistics.Repairs);
    }

    [Fact]
    public void Matrices_rounded_to_six_digits_are_covered_as_given()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            Matrix<double>[] factors = [.. Enumerable.Range(0, 20).Select(_ => Ledger.Gaussian(random, 4, 1))];
            Matrix<double>[] matrices = [.. factors.Select(f => f.TransposeAndMultiply(f).Map(SixDigits))];
            double[] costs = [.. factors.Select(_ => 1.0)], upper = [.. factors.Select(_ => double.PositiveInfinity)];
            using var solver = new OnlineSolver(Build(4, matrices.Select(Ledger.Dense), costs, upper), Options(random, Backend.Managed));
            (var ledger, Matrix<double> target) = (new Ledger(matrices, costs, upper), Matrix<double>.Build.Dense(4, 4));
            foreach (Matrix<double> g in factors[..5])
            {
                solver.Add(Ledger.Factored(g / 2));
                ledger.Check(solver, target += g.TransposeAndMultiply(g) / 4);
            }
        }
    }

    [Fact]
    public void A_covered_step_solves_no_eigenproblem()
    {
        var random = new Random(3);
        using var solver = new OnlineSolver(CoveringProblem.FromRows(Ledger.Gaussian(random, 60, 8).ToRowArrays()), new() { Integer = true });
        Array.ForEach(Ledger.Gaussian(random, 12, 8).ToRowArrays(), demand => solver.Add(demand));
        (long before, double cost) = (solver.Statistics.Eigenproblems, solver.Cost);
        Array.ForEach((1e-5 * Ledger.Gaussian(random, 100, 8)).ToRowArrays(), demand => solver.Add(demand));
        Assert.Equal((before, cost), (solver.Statistics.Eigenproblems, solver.Cost));
    }

    private static double SixDigits(double value) => double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double Sometimes(Random random) => random.Next(3) == 0 ? 0 : random.Next(2) == 0 ? random.Next(1, 4) : 3 * random.NextDouble();

    private static double Bound(Random random, bool isBoxed) =>
        isBoxed ? new[] { 0.5, 1, 1, 2.7, 40, double.PositiveInfinity }[random.Next(6)] : double.PositiveInfinity;

    private static SolverOptions Options(Random random, Backend backend) =>
        new() { Integer = true, Seed = random.Next(), Policy = random.Next(3) == 0 ? Policy.Paper : Policy.Lean, Backend = backend, Threads = 1 };

    private static CoveringProblem Build(int dimension, IEnumerable<SymmetricMatrix> matrices, double[] costs, double[] upper)
    {
        var builder = new CoveringProblemBuilder(dimension);
        foreach (SymmetricMatrix matrix in matrices)
        {
            builder.Add(matrix, costs[builder.Count], upper[builder.Count]);
        }

        return builder.Build();
    }

    /// <summary>Checks a cover, or the proof that whole amounts have none. Returns the target that now stands.</summary>
    private static Matrix<double> Settle(
        StepResult step, OnlineSolver solver, Ledger ledger, Matrix<double> before, Matrix<double> after, Matrix<double>[] matrices, double[] upper)
    {
        if (step.Status == StepStatus.Covered)
        {
            ledger.Check(solver, after);
            return after;
        }

        var v = Vector<double>.Build.Dense(step.Direction.ToArray());
        double reach =
            matrices.Select((a, i) => (double.IsFinite(upper[i]) ? Math.Floor(upper[i]) : 1) * (v * a.SubMatrix(0, v.Count, 0, v.Count) * v)).Sum();
        Assert.True(v * after * v > reach);
        Assert.True(solver.Changed.IsEmpty);
        return before;
    }

    /// <summary>
    /// Mixed forms, scaled coordinates, a singular sum, free variables and boxes, each in some of the cases. Returns the number of steps that
    /// were rightly refused.
    /// </summary>
    private static int RunArrivals(int seed, Backend backend)
    {
        TestBackends.Require(backend);
        (var random, int undecided) = (new Random(seed), 0);
        (int m, int n, bool isBoxed, int spread) = (random.Next(2, 8), random.Next(8, 25), random.Next(2) == 0, random.Next(3) == 0 ? 6 : 0);
        Matrix<double> space = random.Next(3) == 0 ? Ledger.Gaussian(random, m, m - 1) : Matrix<double>.Build.DenseIdentity(m);
        space = Matrix<double>.Build.DenseDiagonal(m, m, _ => Math.Pow(10, random.Next(-spread, spread + 1))) * space;
        bool isLattice = random.Next(3) == 0;
        Matrix<double> Draw(int columns) =>
            space * Ledger.Gaussian(random, space.ColumnCount, columns).Map(entry => isLattice ? Math.Round(entry) : entry);

        Matrix<double>[] factors = [.. Enumerable.Range(0, n).Select(_ => Draw(random.Next(1, 3)))], matrices =
            [.. factors.Select(f => f.TransposeAndMultiply(f))];
        double[] costs = [.. factors.Select(_ => random.Next(20) == 0 ? 0 : 0.2 + random.NextDouble())], upper =
            [.. factors.Select(_ => Bound(random, isBoxed))];
        CoveringProblem problem =
            Build(m, factors.Select((f, i) => seed % 2 == 0 || i % 2 == 0 ? Ledger.Factored(f) : Ledger.Dense(matrices[i])), costs, upper);
        using var solver = new OnlineSolver(problem, Options(random, backend));
        (var ledger, Matrix<double> target, double size) =
            (new Ledger(matrices, costs, upper), Matrix<double>.Build.Dense(m, m), Math.Pow(4, random.Next(-2, 3)));
        Labelled($"{seed}, {solver.Policy}, boxed {isBoxed}, rank {space.ColumnCount} of {m}, spread {spread}, {costs.Count(0.0)} free", () =>
        {
            for (int t = 0; t < 12; t++)
            {
                // Demands that repeat the variables leave the integer sum singular, and fit it exactly.
                Matrix<double> g = random.Next(4) == 0 || seed % 3 == 0 ? factors[random.Next(n)] : size * Draw(random.Next(1, 3));
                Matrix<double> increment = g.TransposeAndMultiply(g);
                try
                {
                    StepResult step = random.Next(6) switch
                    {
                        0 => solver.Add(Ledger.Dense(increment)),
                        1 => solver.Raise(Ledger.Dense(target + increment)),
                        _ => solver.Add(Ledger.Factored(g)),
                    };
                    target = Settle(step, solver, ledger, target, target + increment, matrices, upper);
                }
                catch (PrecisionException refusal) when (ledger.HasNeitherCoverNorProof(target + increment))
                {
                    Assert.Contains("Loosen the upper bounds", refusal.Message, StringComparison.Ordinal);
                    Assert.True(solver.Changed.IsEmpty && solver.Certify());
                    undecided++;
                }
            }
        });
        return undecided;
    }

    /// <summary>It starts with no dimension, which is a diagonal problem, and leaves that at the first row with an off-diagonal entry.</summary>
    private static void RunGrowth(int seed, Backend backend)
    {
        var random = new Random(seed);
        (int m, int n, bool isBoxed, bool byRows) = (random.Next(2, 10), random.Next(8, 25), random.Next(2) == 0, random.Next(2) == 0);
        Matrix<double>[] factors =
            [.. Enumerable.Range(0, n).Select(_ => Ledger.Gaussian(random, m, 2).Map(entry => random.Next(3) == 0 ? 0 : entry))];
        Matrix<double>[] matrices = [.. factors.Select(f => f.TransposeAndMultiply(f))];
        Matrix<double> root = random.Next(2) == 0 ? Matrix<double>.Build.DenseIdentity(m) : Ledger.Gaussian(random, m, random.Next(1, 2 * m)) / 2;
        Matrix<double> whole = root.TransposeAndMultiply(root);
        double[] costs = [.. factors.Select(_ => 0.2 + random.NextDouble())], upper = [.. factors.Select(_ => Bound(random, isBoxed))];
        using var solver = new OnlineSolver(Build(0, factors.Select(_ => SymmetricMatrix.Diagonal([])), costs, upper), Options(random, backend));
        var ledger = new Ledger(matrices, costs, upper);
        Labelled($"{seed}, {solver.Policy}, boxed {isBoxed}, by rows {byRows}", () =>
        {
            for (int j = 0; j < m && solver.Dimension == j; j++)
            {
                var growth = new Growth(j + 1);
                growth.SetTargetRow(whole.Row(j, 0, j + 1).ToArray());
                for (int i = 0; i < n; i++)
                {
                    if (byRows)
                    {
                        growth.SetRow(i, matrices[i].Row(j, 0, j + 1).ToArray());
                    }
                    else
                    {
                        growth.SetFactorEntries(i, factors[i].Row(j).ToArray());
                    }
                }

                Settle(solver.Grow(growth), solver, ledger, whole, whole.SubMatrix(0, j + 1, 0, j + 1), matrices, upper);
                if (solver.Dimension > j && random.Next(3) == 0)
                {
                    Matrix<double> g = Ledger.Gaussian(random, j + 1, 1) / 4, padded = g.Resize(m, 1), raised =
                        whole + padded.TransposeAndMultiply(padded);
                    StepResult step = solver.Add(Ledger.Factored(g));
                    Settle(step, solver, ledger, whole, raised.SubMatrix(0, j + 1, 0, j + 1), matrices, upper);
                    whole = step.Status == StepStatus.Covered ? raised : whole;
                }
            }
        });
    }

    private static void Labelled(string label, Action run)
    {
        Exception? failure = Record.Exception(run);
        Assert.True(failure is null, $"Seed {label}: {failure}");
    }
}
