using System.Globalization;

namespace OnlineSdp.Cli.Tests;

/// <summary>Exported problems, solved offline by CSDP.</summary>
public sealed class ExportTests : IDisposable
{
    private const string Csdp = "/usr/bin/csdp";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("dense 30 8 40", 1.4)]
    [InlineData("factored 100 12 60", 1.4)]
    [InlineData("graph 30 100", 1.15)]
    [InlineData("setcover 40 80 5", 1.9)]
    [InlineData("quantum 40 10 --full-rows", 2)]
    [InlineData("factored 150 10 100 --upper 1", 1.35)]
    [InlineData("factored 250 15 100 --upper 1", 1.35)]
    [InlineData("factored 400 20 100 --upper 1", 1.35)]
    public void The_optimum_lies_between_the_bound_and_the_cost(string family, double ratio)
    {
        string stream = Tool.Generate(family + " --seed 1");
        var instance = new PlainInstance(stream);
        double[] best = Optimise(stream);
        double optimum = best.Zip(instance.Costs, (amount, cost) => amount * cost).Sum();
        instance.AssertCoveredBy([.. best.Zip(instance.Bounds, (amount, bound) => Math.Min(bound, amount + 1e-5))]);
        Assert.Equal(double.IsFinite(instance.Bounds[0]), best.Zip(instance.Bounds).Count(pair => pair.First > 0.999 * pair.Second) > 10);

        Tool.Outcome lean = Tool.Feed(stream, "solve", "-", "--json").Expect(0);
        Tool.Outcome paper = Tool.Feed(stream, "solve", "-", "--json", "--policy", "paper").Expect(0);
        TestContext.Current.TestOutputHelper?.WriteLine($"{family}: lean {lean["cost"] / optimum:F3}, paper {paper["cost"] / optimum:F3}");
        Assert.InRange(lean["cost"] / optimum, 1 - 1e-6, ratio);
        Assert.InRange(lean["lowerBound"] / optimum, 0.2, 1 + 1e-6);
        Assert.InRange(paper["cost"] / optimum, 1 - 1e-6, 16 * Math.Log(2 * best.Length));
        Assert.InRange(paper["lowerBound"] / optimum, 0, 1 + 1e-6);
    }

    [Fact]
    public void A_graph_needs_no_block_for_the_signs()
    {
        string graph = Tool.Generate("graph 20 60");
        int Lines(params string[] options) => Tool.Feed(graph, ["export", "-", "--output", "-", .. options]).Expect(0).Lines.Length;
        Assert.Equal(Lines() - 20, Lines("--omit-nonnegativity"));
        Assert.Equal(Optimise(graph).Sum(), Optimise(graph, "--omit-nonnegativity").Sum(), 1e-4);
    }

    [Theory]
    [InlineData("4", 0)]
    [InlineData("3.9", 3)]
    public void A_box_survives_the_round_trip(string upper, int code)
    {
        Tool.Feed(Streams.Axes, "export", "-", "--upper", upper, "--output", scratch["out.dat-s"]).Expect(0);
        Assert.Equal(2, Tool.Run("solve", scratch["out.dat-s"], "--json").Expect(code)["dimension"]);
    }

    // By hand: each of (1, 1) and (1, −1) asks 1/x + 1/y ≤ 1, and their sum is 2 I. In the mixed stream, x ≥ 9 leaves y = 9/8.
    [Theory]
    [InlineData(SeparateDemandTests.Diagonals, "", 10)]
    [InlineData(SeparateDemandTests.Diagonals, "--each", 9.898979485566356)]
    [InlineData(SeparateDemandTests.Mixed, "", 21.375)]
    public void Separate_demands_have_their_own_optimum(string steps, string option, double optimum)
    {
        double[] x = Optimise(Streams.Variables + steps, option.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(optimum, 2 * x[0] + 3 * x[1], 1e-5);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--each")]
    [InlineData("--upper 9")]
    public void With_owned_amounts_the_optimum_is_what_a_plan_must_buy(string option)
    {
        double[] x = Optimise(Streams.Service, Tool.Words(option));
        Tool.Outcome plan = Tool.Feed(Streams.Service, ["plan", "-", "--json", .. Tool.Words(option)]).Expect(0);
        Assert.Equal(5, x.Length);
        Assert.InRange((2 * x[0]) + (3 * x[1]) + x[2], plan["lowerBound"] - 1e-5, plan["cost"] + 1e-5);
        Assert.Equal(plan["cost"], Tool.Run("plan", scratch["out.dat-s"], "--json").Expect(0)["cost"], 0.011 * plan["cost"]);
    }

    private double[] Optimise(string stream, params string[] options)
    {
        Surroundings.Require(File.Exists(Csdp), "Debian's coinor-csdp is not installed.");
        Tool.Feed(stream, ["export", "-", "--output", scratch["out.dat-s"], .. options]).Expect(0);
        Tool.Execute(Csdp, scratch["out.dat-s"], scratch["solution"]).Expect(0);
        string[] words = File.ReadLines(scratch["solution"]).First().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
    }
}
