namespace OnlineSdp.Cli.Tests;

public sealed class GenerateTests
{
    public static TheoryData<string, int, int, int> Families => new()
    {
        { "dense", 50, 10, 100 },
        { "dense 2 9 7 2", 2, 9, 7 },
        { "dense 1 5 7", 1, 5, 7 },
        { "factored", 200, 20, 100 },
        { "factored -n 3 -m 8 --steps 5", 3, 8, 5 },
        { "factored 1 1 1", 1, 1, 1 },
        { "graph --vertices 12 --edges 40", 12, 12, 40 },
        { "graph 2 3", 2, 2, 3 },
        { "set-cover --rows 30 --sets 20", 20, 30, 30 },
        { "SetCover 10 3", 3, 10, 10 },
        { "trap 25", 26, 25, 25 },
        { "quantum --edges 12 --dimension 8 --full-rows", 12, 8, 8 },
        { "truss 8 5 2", 12, 8, 5 },
        { "truss 1 3", 2, 1, 3 },
        { "truss -m 13 --height 3 --steps 6", 30, 13, 6 },
        { "network 30", 45, 30, 200 },
        { "network --vertices 20 --edges 19 --steps 8", 19, 20, 8 },
        { "network 2", 1, 2, 200 },
        { "blocks -m 25", 75, 25, 25 },
        { "blocks 7 7 12 3", 7, 7, 12 },
        { "mesh 25 --shuffle", 25, 25, 56 },
        { "mesh 7 3", 7, 7, 10 },
    };

    [Theory]
    [MemberData(nameof(Families))]
    public void Every_family_has_its_sizes_and_is_feasible(string family, int variables, int dimension, int steps)
    {
        foreach (string extra in (string[])["--seed 1", "--seed 2 --upper 1", "--seed 3 --upper 0.01"])
        {
            string stream = Tool.Generate($"{family} {extra}");
            Tool.Outcome run = Tool.Feed(stream, "solve", "-", "--json").Expect(0);
            Assert.Equal((variables, dimension, steps), (run["variables"], run["dimension"], run["steps"]));
            var instance = new PlainInstance(stream);
            instance.AssertCoveredBy(run.X);
            Assert.All(instance.Bounds, bound => Assert.Equal(extra.Contains("upper", StringComparison.Ordinal), double.IsFinite(bound)));
        }
    }

    [Theory]
    [InlineData("dense")]
    [InlineData("factored")]
    [InlineData("graph")]
    [InlineData("setcover")]
    [InlineData("quantum")]
    [InlineData("truss")]
    [InlineData("network")]
    [InlineData("blocks")]
    [InlineData("mesh")]
    public void The_seed_decides_the_stream(string family)
    {
        Assert.Equal(Tool.Generate(family + " --seed 5"), Tool.Generate(family + " --seed 5"));
        Assert.NotEqual(Tool.Generate(family + " --seed 5"), Tool.Generate(family + " --seed 6"));
    }

    [Theory]
    [InlineData("truss 40", 0)]
    [InlineData("truss 41 --height 6", 0)]
    [InlineData("truss 3 --height 5", 0)]
    [InlineData("blocks 23 23 --block-size 5", 0)]
    [InlineData("network 50 49", 1)]
    [InlineData("network 50 --height 1", 1)]
    public void The_variables_reach_every_direction_but_a_networks_constant(string family, int unreached)
    {
        double[] values = PlainInstance.Eigenvalues(new PlainInstance(Tool.Generate(family)).Matrices.Aggregate((a, b) => a + b));
        Assert.Equal(unreached, values.Count(value => value < 1e-12 * values[^1]));
    }

    [Fact]
    public void A_bar_costs_its_length_and_is_stiff_by_its_inverse()
    {
        var truss = new PlainInstance(Tool.Generate("truss 24"));
        Assert.Equal([1, 2, 5], truss.Costs.Select(cost => Math.Round(cost * cost, 4)).Distinct().Order());
        Assert.Equal([1, 2], truss.Matrices.Zip(truss.Costs, (bar, cost) => Math.Round(bar.Trace() * cost, 4)).Distinct().Order());
    }

    [Fact]
    public void Blocks_are_independent_and_differ_in_scale()
    {
        var sum = new PlainInstance(Tool.Generate("blocks 400 40 0 4")).Matrices.Aggregate((a, b) => a + b);
        Assert.All(sum.EnumerateIndexed(), entry => Assert.Equal(entry.Item1 / 4 == entry.Item2 / 4, entry.Item3 != 0));
        double[] traces = [.. sum.Diagonal().Chunk(4).Select(block => block.Sum())];
        Assert.True(traces.Max() > 10 * traces.Min());
    }

    [Fact]
    public void A_shuffled_mesh_has_the_same_distinct_edges()
    {
        string[] ordered = Tool.Generate("mesh 100").Split('\n'), shuffled = Tool.Generate("mesh 100 --shuffle").Split('\n');
        Assert.NotEqual(ordered, shuffled);
        Assert.Equal(ordered.Distinct().Order(StringComparer.Ordinal), shuffled.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("graph 50000 10")]
    [InlineData("mesh 50000 1")]
    [InlineData("network 50000 49999 10")]
    [InlineData("blocks 50000 50000 10 1")]
    [InlineData("truss 50000 10 2")]
    public void Sparse_families_pass_the_dense_limit(string family) =>
        Assert.StartsWith("{\"onlinesdp\":1,\"dimension\":50000}\n", Tool.Generate(family), StringComparison.Ordinal);

    [Theory]
    [InlineData("truss --height 1", "at least 2 nodes")]
    [InlineData("truss 100000000", "limit")]
    [InlineData("network 10 8", "9 lines to be connected")]
    [InlineData("network 4 6", "room for 5")]
    [InlineData("blocks 5 10", "cannot span")]
    [InlineData("blocks -m 4 --block-size 5", "larger than the dimension")]
    [InlineData("mesh 1", "2 vertices")]
    [InlineData("mesh 5 6", "height")]
    [InlineData("mesh --edges 5", "--edges has no meaning")]
    [InlineData("graph --shuffle", "mesh family only")]
    public void Impossible_sizes_are_refused(string arguments, string words) => Tool.Run(["generate", .. arguments.Split(' ')]).ExpectRefusal(words);

    [Fact]
    public void Each_row_is_in_as_many_sets_as_was_asked() => Assert.All(
        new PlainInstance(Tool.Generate("setcover 30 9 7")).Matrices.Aggregate((a, b) => a + b).Diagonal(), sets => Assert.Equal(7, sets));

    [Fact]
    public void Quantum_edges_are_projectors_in_either_form()
    {
        string rows = Tool.Generate("quantum 10 7 3 --full-rows"), factors = Tool.Generate("quantum 10 7 3");
        var instance = new PlainInstance(rows);
        Assert.All(instance.Matrices.Select(PlainInstance.Eigenvalues), values =>
        {
            Assert.All(values[..4], value => Assert.Equal(0, value, 1e-12));
            Assert.All(values[4..], value => Assert.InRange(value, 0.9999, 1));
        });
        Assert.All(PlainInstance.Eigenvalues(instance.Target), value => Assert.Equal(1, value));
        instance.AssertCoveredBy(Tool.Feed(factors, "solve", "-", "--json").Expect(0).X);
    }

    [Fact]
    public void The_trap_does_not_catch_the_lean_policy()
    {
        Tool.Outcome run = Tool.Feed(Tool.Generate("trap"), "solve", "-", "--json").Expect(0);
        Assert.Equal(2000, run["steps"]);
        Assert.All(run.X[..^1], own => Assert.True(own + run.X[^1] >= 1 - 1e-9));
        Assert.InRange(run["cost"], 4, 15 * 4);
        Assert.InRange(run["lowerBound"], 4 / 5.0, 4);
    }
}
