using System.Diagnostics;
using System.Text.Json;
using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Solver;

/// <summary>Costs and covers by the word of other programs, and on the stream that defeats a greedy buyer.</summary>
public sealed class QualityTests
{
    [Theory]
    [InlineData(Policy.Lean, 15)]
    [InlineData(Policy.Paper, 133)]
    public void The_trap_of_2000_rows_costs_a_small_multiple_of_the_optimum(Policy policy, double limit)
    {
        const int Rows = 2000;
        var builder = new CoveringProblemBuilder(Rows);
        int[] all = [.. Enumerable.Range(0, Rows)];
        Array.ForEach(all, row => builder.AddDiagonal([row], [1]));
        builder.AddDiagonal(all, Array.ConvertAll(all, _ => 1.0), cost: 4);
        using var solver = new OnlineSolver(builder.Build(), new SolverOptions { Policy = policy });
        Array.ForEach(all, row => solver.Add([row], [1.0]));
        Assert.All(all, row => Assert.True(solver.Solution[row] + solver.Solution[Rows] >= 1));
        Assert.InRange(solver.Cost / 4, 1, limit);
        Assert.InRange(solver.LowerBound / 4, 0.2, 1);
    }

    [Theory, InlineData(Policy.Lean), InlineData(Policy.Paper)]
    public void The_optimum_of_CSDP_lies_between_the_bound_and_the_cost(Policy policy)
    {
        Csdp.Require();
        Property.Check(Shape.Small, 15, policy, Backend.Auto, BracketOptimum);
    }

    [Fact]
    public void So_does_an_optimum_as_small_as_the_tolerances_of_CSDP()
    {
        Csdp.Require();
        BracketOptimum(new(Seed: 1513282479, Dimension: 3, Variables: 4, Steps: 1, Boxes.Some) { Density = 0.3 }, new() { ForcesSparse = true });
    }

    /// <summary>The families of the public instances, which not every checkout has beside it.</summary>
    [Theory]
    [InlineData("edges", 1.12)]
    [InlineData("whole graph", 1.10)]
    [InlineData("table", 1.15)]
    [InlineData("sets", 1.50)]
    public void Lean_is_near_the_optimum_of_CSDP(string family, double limit)
    {
        Csdp.Require();
        const int M = 30;
        var random = new Random(1);
        double[] Unit(int u) => [.. Enumerable.Range(0, M).Select(j => j == u ? 1.0 : 0)];
        double[] Edge(int u) => [.. Unit(u).Zip(Unit((u + random.Next(1, M)) % M), (a, b) => a - b)];
        double[][] edges = [.. Enumerable.Range(0, 4 * M).Select(k => Edge(k % M))], units = [.. Enumerable.Range(0, M).Select(Unit)];
        (CoveringProblem problem, double[][] demands) = family switch
        {
            "table" => (CoveringProblem.FromRows(Families.Gaussian(120, M, seed: 1)), Families.Gaussian(90, M, seed: 2)),
            "sets" => (Families.Sets(M, seed: 1), units),
            _ => (Families.Vertices(M), edges),
        };
        using var solver = new OnlineSolver(problem);
        Array.ForEach(demands.Chunk(family == "whole graph" ? demands.Length : 1).ToArray(), step => solver.Add(new Piece(step).Given(M)));

        Model model = Model.Of(problem, ExactMatrix.OfFactors(M, demands));
        double optimum = Csdp.Optimum(model);
        TestContext.Current.TestOutputHelper?.WriteLine($"cost {solver.Cost / optimum:F3}, bound {solver.LowerBound / optimum:F3}");
        Assert.True(model.Covers(solver.Solution.ToArray()));
        Assert.InRange(solver.Cost / optimum, 1 - 1e-6, limit);
        Assert.InRange(solver.LowerBound / optimum, 0.2, 1 + 1e-6);
    }

    [Fact]
    public void The_shared_checker_finds_the_same_covers()
    {
        const string Script = """
            import json, sys, numpy
            sys.path.insert(0, sys.argv[1])
            import covering
            for line in sys.stdin:
                case = json.loads(line)
                matrices = numpy.array(case["matrices"])
                problem = covering.Problem(None, lambda x: numpy.tensordot(x, matrices, 1), numpy.array(case["target"]))
                print(problem.load(numpy.array(case["x"])), flush=True)
            """;
        string folder = Path.GetDirectoryName(Surroundings.Shared("tools/covering.py"))!;
        Surroundings.Require(Directory.Exists("/usr/lib/python3/dist-packages/scipy"), "Debian's python3-scipy is not installed.");
        using Process python = Process.Start(new ProcessStartInfo("/usr/bin/python3", ["-B", "-c", Script, folder])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        Property.Check(Gen.Select(StreamTests.AnyStructure, Gen.Enum<Policy>()), 60, drawn =>
        {
            using var trial = new Trial(drawn.Item1.Build(), new SolverOptions { Policy = drawn.Item2 });
            trial.TakeAll();
            double[][][] matrices = Array.ConvertAll(trial.Model.Matrices, matrix => matrix.Rounded().ToRowArrays());
            python.StandardInput.WriteLine(JsonSerializer.Serialize(new
            {
                matrices,
                target = trial.Model.Target.Rounded().ToRowArrays(),
                x = trial.X,
            }));
            Assert.Equal(trial.Solver.Verify().Load, JsonSerializer.Deserialize<double>(python.StandardOutput.ReadLine()!), 1e-8);
        });
        python.StandardInput.Close();
        python.WaitForExit();
    }

    private static void BracketOptimum(Shape shape, SolverOptions options)
    {
        using var trial = new Trial((shape with { Whole = false }).Build(), options);
        trial.TakeAll();
        Assert.InRange(Csdp.Optimum(trial.Model), trial.Solver.LowerBound * (1 - 1e-4), trial.Solver.Cost * (1 + 1e-4));
    }
}
