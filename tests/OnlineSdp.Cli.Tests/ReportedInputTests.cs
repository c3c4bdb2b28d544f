using System.Globalization;
using System.Text.RegularExpressions;

namespace OnlineSdp.Cli.Tests;

/// <summary>Files as other programs write them: the list beside the checkout, and the options that they need.</summary>
public sealed class ReportedInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_reported_file_has_its_expected_outcome()
    {
        string[][] rows = [.. File.ReadLines(Surroundings.Shared("inputs/reported/expected.tsv")).Skip(1).Select(line => line.Split('\t'))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            string[] input = PublicInstanceTests.Arguments("inputs/reported/", row[0]);
            Tool.Outcome run = Tool.Run(["solve", .. input, "--json"]).Expect(row[1] == "covered" ? 0 : 2);
            string said = input.Where(Path.IsPathRooted).Aggregate(run.Error, (text, path) => text.Replace(path, "", StringComparison.Ordinal));
            Assert.Contains(row[3], said, StringComparison.OrdinalIgnoreCase);
            if (row[2] != "")
            {
                double optimum = double.Parse(row[2], CultureInfo.InvariantCulture);
                Assert.InRange(run["cost"], optimum * (1 - 1e-8), optimum * 1.6);
                Assert.InRange(run["lowerBound"], 0, optimum * (1 + 1e-9));
                Tool.Feed(run.Output, ["verify", .. input, "--solution", "-"]).Expect(0);
            }

            if (row[3] == "rounded")
            {
                FollowAdvice(input, run, 2);
            }
        });
    }

    [Theory]
    [InlineData("0 1 1 1 3\n0 1 2 2 3\n1 1 2 2 1\n1 1 1 2 0.0002\n2 1 1 1 1\n2 1 1 2 0.003\n", 6)]
    [InlineData("0 1 1 1 2\n0 1 2 2 2\n1 1 1 1 1\n1 1 1 2 1.002\n1 1 2 2 1\n2 1 1 1 1\n2 1 1 2 -1\n2 1 2 2 1\n", 2)]
    public void The_advice_for_rounded_data_gives_a_cover(string entries, double optimum)
    {
        string[] input = [scratch.Write("in.dat-s", "2\n1\n2\n1 1\n" + entries)];
        FollowAdvice(input, Tool.Run(["solve", .. input]).Expect(2), optimum);
    }

    [Fact]
    public void Columns_are_ignored_by_a_list_or_one_by_one()
    {
        string[] solve = ["solve", "--candidates", scratch.Write("c", "a,x,b\n7,2,1/2\n"), "--demands", scratch.Write("d", "x\n4\n"), "--json"];
        Tool.Run(solve).ExpectRefusal("'1/2'", "--ignore");
        Assert.Equal(4, Tool.Run([.. solve, "--ignore", "a,b"]).Expect(0)["cost"], 0.2);
        Assert.Equal(4, Tool.Run([.. solve, "--ignore", "a", "--ignore", "b"]).Expect(0)["cost"], 0.2);
        Tool.Run([.. solve, "--ignore", "a,b,c"]).ExpectRefusal("'c'");
        Tool.Feed(Streams.Axes, "solve", "-", "--ignore", "a").ExpectRefusal("--ignore", "tables");
    }

    [Theory]
    [InlineData("edges", "4,3\n1,4\n", 3)]
    [InlineData("dimacs", "p edge 4 1\ne 1 2\n", 4)]
    [InlineData("metis", "4 4\n2 4\n1 3\n2 4\n1 3\n", 4)]
    [InlineData("hitting", "4 2\n1 2 3\n2 3 4\n", 2)]
    public void Each_published_layout_can_be_named(string format, string text, int dimension) =>
        Assert.Equal(dimension, Tool.Feed(text, "solve", "-", "--json", "--format", format).Expect(0)["dimension"]);

    [Theory]
    [InlineData("stream", Streams.Axes)]
    [InlineData("sdpa", "1\n1\n1\n1\n0 1 1 1 1\n1 1 1 1 1\n")]
    [InlineData("graph", "3 1\n1 2 1\n")]
    [InlineData("edges", "0 1\n1 2\n")]
    [InlineData("hitting", "p hs 2 1\n1 2\n")]
    [InlineData("tables", "x\n1\n")]
    public void The_result_and_the_summary_name_the_format(string format, string text)
    {
        string[] input = format == "tables" ? ["--candidates", scratch.Write("c", text), "--demands", "-"] : ["-"];
        Assert.Equal(format, Tool.Feed(text, ["solve", .. input, "--json"]).Expect(0).Json.Text("format"));
        Assert.Matches($"\nformat +{format}\n", Tool.Feed(text, ["solve", .. input]).Expect(0).Output);
    }

    [Fact]
    public void Results_are_in_the_ids_of_the_file()
    {
        const string Edges = "# FromNodeId ToNodeId\n900 17\n17 40\n";
        Tool.Outcome run = Tool.Feed(Edges, "solve", "-", "--json").Expect(0);
        Assert.Equal(["17", "40", "900"], run.Json.GetProperty("names").EnumerateArray().Select(name => name.GetString()));
        Assert.Equal(run.X.Max(), run.X[0]);
        Assert.Contains("\n900 ", Tool.Feed(Edges, "solve", "-").Expect(0).Output, StringComparison.Ordinal);
    }

    private static void FollowAdvice(string[] input, Tool.Outcome refused, double optimum)
    {
        string[] advice = Regex.Match(refused.Error, @"--\w+ [-+.e\d]*\d").Value.Split(' ');
        Tool.Outcome run = Tool.Run(["solve", .. input, .. advice, "--json"]).Expect(0);
        Assert.InRange(run["cost"], 0.99 * optimum, 1.4 * optimum);
        Tool.Feed(run.Output, ["verify", .. input, .. advice, "--solution", "-"]).Expect(0);
    }
}
