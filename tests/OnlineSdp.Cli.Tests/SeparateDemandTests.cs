namespace OnlineSdp.Cli.Tests;

/// <summary>Demands that are covered each by itself, through <c>solve</c>, <c>verify</c> and <c>export</c>. The variables are the two axes.</summary>
public sealed class SeparateDemandTests : IDisposable
{
    public const string Diagonals = """
        {"add": {"factors": [[1, 1]]}}
        {"add": {"factors": [[1, -1]]}}
        """;

    /// <summary>B ends as diag(9, 1), and the demand ggᵀ for g = (1, 1) comes before the new dimension.</summary>
    public const string Mixed = """
        {"add": {"factors": [[2, 0]]}}
        {"require": {"factors": [[1, 1]]}}
        {"target": {"diagonal": [9, 0]}}
        {"grow": {"rows": [[0, 0, 1], [0, 0, 0]], "target": [0, 0, 2]}}
        {"require": {"entries": [[2, 2, 5]]}}
        {"add": {"diagonal": [0, 1, 0]}}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Diagonals, "", "[4, 1.5]", 4 / 3.0)]
    [InlineData(Diagonals, "--each", "[4, 1.5]", 11 / 12.0)]
    [InlineData(Diagonals, "--each", "[1, 1]", 2)]
    [InlineData(Mixed, "", "[10, 2]", 0.9)]
    [InlineData(Mixed, "", "[10, 1]", 1.1)]
    [InlineData(Mixed, "--each", "[6, 9]", 1.5)]
    public void Verify_gives_the_load_of_the_worst_demand(string steps, string option, string x, double load)
    {
        Tool.Outcome run = Tool.Feed(x, ["verify", .. Input(steps, option), "--solution", "-", "--json"]).Expect(load <= 1 ? 0 : 4);
        Assert.Equal(load, run["load"], 1e-9);
    }

    [Theory]
    [InlineData(Diagonals, "--each", 2)]
    [InlineData(Mixed, "", 6)]
    [InlineData(Mixed, "--each", 6)]
    public void A_solution_covers_the_stream_and_its_export(string steps, string option, int count)
    {
        string[] input = Input(steps, option);
        Tool.Outcome solved = Tool.Run(["solve", .. input, "--json"]).Expect(0);
        Tool.Run(["export", .. input, "--output", scratch["out.dat-s"]]).Expect(0);
        double load = Tool.Feed(solved.Output, ["verify", .. input, "--solution", "-", "--json"]).Expect(0)["load"];
        Assert.Equal(load, Tool.Feed(solved.Output, "verify", scratch["out.dat-s"], "--solution", "-", "--json").Expect(0)["load"], 1e-9);
        Assert.Equal(count, solved["steps"]);
    }

    [Fact]
    public void An_export_that_is_absurd_is_refused_and_leaves_no_file()
    {
        string Rows(int count) => string.Concat(Enumerable.Range(1, count).Select(k => $"{k + 0.5},{string.Join(',', Enumerable.Repeat(1, 199))}\n"));
        Tool.Run(
            "export", "--candidates", scratch.Write("c", Rows(50)), "--demands", scratch.Write("d", Rows(120)), "--each", "-o", scratch["out.dat-s"])
            .ExpectRefusal("separate demand", "limit");
        Assert.Equal(["c", "d"], scratch.Names);
    }

    private string[] Input(string steps, string option) =>
        [scratch.Write("in.jsonl", Streams.Variables + steps), .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
}
