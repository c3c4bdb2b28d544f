using System.Text.Json;

namespace OnlineSdp.Cli.Tests;

public sealed class SolveTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_result_has_every_promised_field()
    {
        Tool.Outcome run = Tool.Feed(Streams.Axes, "solve", "-", "--json", "--backend", "managed", "--threads", "1").Expect(0);
        Assert.Single(run.Lines);
        Assert.Empty(run.Error);
        Assert.Equal(("covered", "lean", "managed"), (run.Json.Text("status"), run.Json.Text("policy"), run.Json.Text("backend")));
        Assert.Equal((2, 2, 2), (run["variables"], run["dimension"], run["steps"]));
        Assert.Equal((2 * run.X[0]) + (3 * run.X[1]), run["cost"], 1e-12);
        Assert.InRange(run["cost"], 11, 11.5);
        Assert.InRange(run["lowerBound"], 8, 11);
        Assert.Equal(run["cost"] / run["lowerBound"], run["certifiedRatio"]);
        Assert.True(run["witnesses"] >= 2 && run["seconds"] > 0);
        Assert.False(run.Json.TryGetProperty("direction", out _));
        Assert.Equal(
            Enum.GetNames<SolverStage>().Select(name => name.ToLowerInvariant()),
            run.Json.GetProperty("statistics").GetProperty("stageSeconds").EnumerateObject().Select(stage => stage.Name));
    }

    [Theory]
    [InlineData(Policy.Lean, "lean")]
    [InlineData(Policy.Paper, "PAPER")]
    public void The_printed_x_has_the_bits_of_the_library(Policy policy, string name)
    {
        using var reader = Formats.InstanceReader.Open(Streams.Sample);
        using var solver = new OnlineSolver(reader.Problem, new SolverOptions { Policy = policy });
        while (reader.Read())
        {
            reader.ApplyTo(solver);
        }

        Tool.Outcome run = Tool.Run("solve", Streams.Sample, "--json", "--policy", name).Expect(0);
        Assert.Equal(solver.Solution.ToArray(), run.X);
        new PlainInstance(File.ReadAllText(Streams.Sample)).AssertCoveredBy(run.X);
    }

    [Fact]
    public void A_trace_on_standard_output_ends_with_the_result_and_leads_to_its_x()
    {
        Tool.Outcome run = Tool.Run("solve", Streams.Sample, "--trace", "-", "--json").Expect(0);
        Assert.Equal(run["steps"] + 1, run.Lines.Length);
        Assert.Equal(run.X, Streams.Replay(run.Lines[..^1], run.X.Length));
    }

    [Fact]
    public void A_trace_on_standard_output_moves_the_summary_to_standard_error()
    {
        Tool.Outcome run = Tool.Feed(Streams.Axes, "solve", "-", "--trace", "-").Expect(0);
        Assert.Equal(4, Streams.Replay(run.Lines, 2)[0], 0.1);
        Assert.StartsWith("covered: 2 steps", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void An_infeasible_step_gives_a_direction_and_the_x_before_it()
    {
        string stream = Streams.Variables + Streams.SecondStep + Streams.FirstStep + Streams.SecondStep;
        Tool.Outcome run = Tool.Feed(stream, "solve", "-", "--upper", "3", "--json", "--trace", "-").Expect(3);
        Assert.Equal(("infeasible", 1, 2), (run.Json.Text("status"), run["steps"], run.Lines.Length));
        Assert.Equal([1, 0], run.Json.List("direction").Select(Math.Abs));
        Assert.Equal(Streams.Replay(run.Lines[..1], 2), run.X);
        Assert.Contains("standard input, line 5", run.Error, StringComparison.Ordinal);
        Assert.StartsWith("infeasible at step 2", Tool.Feed(stream, "solve", "-", "--upper", "3").Expect(3).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stream_with_no_steps_costs_nothing()
    {
        scratch.Write("trace", "older");
        Tool.Outcome run = Tool.Feed(Streams.Variables, "solve", "-", "--json", "--trace", scratch["trace"], "--dual", scratch["dual"]).Expect(0);
        Assert.Equal((0, 0, 1), (run["steps"], run["cost"], run["certifiedRatio"]));
        Assert.Empty(File.ReadAllText(scratch["trace"]));
    }

    [Theory]
    [InlineData("factored 40 6 30", "lean")]
    [InlineData("factored 40 6 30 --upper 1", "lean")]
    [InlineData("factored 40 6 30 --upper 1", "paper")]
    [InlineData("setcover 20 30 4", "lean")]
    public void The_dual_file_proves_the_lower_bound(string family, string policy)
    {
        string stream = Tool.Generate(family);
        Tool.Outcome run = Tool.Feed(stream, "solve", "-", "--json", "--policy", policy, "--dual", scratch["y"], "--packing", scratch["p"]).Expect(0);
        var instance = new PlainInstance(stream);
        JsonElement packing = scratch.Json("p");
        Assert.True(instance.CheckedValue(scratch.Json("y")) >= run["lowerBound"] * (1 - 1e-9));
        Assert.Equal(packing.Number("value"), instance.CheckedValue(packing, packing.Number("violation")), 1e-6 * run["cost"]);
        Assert.InRange(instance.CheckedValue(packing.GetProperty("feasible")), 1e-3 * run["cost"], run["cost"]);
    }

    [Fact]
    public void Integer_purchases_are_whole_and_follow_the_seed()
    {
        string stream = Tool.Generate("setcover 40 60 5");
        Tool.Outcome Solve() => Tool.Feed(stream, "solve", "-", "--json", "--integer", "--seed", "-7", "--trace", "-").Expect(0);
        Tool.Outcome run = Solve();
        var instance = new PlainInstance(stream);
        instance.AssertCoveredBy(run.X);
        Assert.All(run.X, amount => Assert.True(double.IsInteger(amount)));
        Assert.Equal(run.X.Zip(instance.Costs, (amount, cost) => amount * cost).Sum(), run["cost"]);
        Assert.Equal(run.X, Streams.Replay(run.Lines[..^1], 60));
        Assert.Equal(run.X, Solve().X);
        Assert.Equal(-7, run["seed"]);
        Assert.True(run["repairs"] >= 0 && run["fractionalCost"] >= run["lowerBound"]);
    }

    [Fact]
    public void Tables_take_overrides_and_report_what_was_skipped()
    {
        string candidates = scratch.Write("a.csv", "My sensors\nname:cost:x:y\neast:2,5:1:0\nnorth:3:0:1\n");
        string[] arguments = ["solve", "--candidates", candidates, .. "--demands - --json --separator : --decimal comma --header true".Split(' ')];
        Tool.Outcome run = Tool.Feed("y:x\n0:2\n1,0:0\n", arguments).Expect(0);
        Assert.InRange(run["cost"], 13, 13.5);
        Assert.Contains("note: " + candidates + ", line 1", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("stream", Streams.Axes, 2)]
    [InlineData("graph", "3 2\n1 2 1\n2 3 1\n", 2)]
    [InlineData("orlib", "3 2\n1 1\n1 1\n1 2\n2 1 2\n", 3)]
    [InlineData("rail", "3 2\n1 2 1 3\n1 2 2 3\n", 3)]
    [InlineData("sdpa", "1\n1\n1\n2\n0 1 1 1 3\n1 1 1 1 1\n", 1)]
    [InlineData("mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", 1)]
    public void Each_format_can_be_named(string format, string text, int steps)
    {
        Assert.Equal(steps, Tool.Feed(text, "solve", "-", "--json", "--format", format).Expect(0)["steps"]);
        Tool.Feed(text, "solve", "-", "--format", format == "stream" ? "graph" : "stream").ExpectRefusal("standard input, line 1");
    }
}
