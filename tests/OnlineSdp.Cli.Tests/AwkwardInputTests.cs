using System.Globalization;

namespace OnlineSdp.Cli.Tests;

/// <summary>The awkward and the non-covering files beside the checkout, and a few of their kind that need no public data.</summary>
public sealed class AwkwardInputTests
{
    /// <summary>One variable along (1, 1) that costs 0.8 and has the bound 5, and a first step that takes one unit of it.</summary>
    private const string Pair = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"cost": 0.8, "upper": 5, "matrix": {"factors": [[1, 1]]}}}
        {"add": {"factors": [[1, 1]]}}

        """;

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Every_small_file_has_its_expected_outcome(Backend backend)
    {
        TestBackends.Require(backend);
        string[][] rows = [.. File.ReadLines(Surroundings.Shared("inputs/expected.tsv")).Skip(1).Select(line => line.Split('\t'))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Check(row, backend, "lean"));
        Assert.All(rows, row => Check(row, backend, "paper"));
    }

    [Theory]
    [InlineData("sdplib/maxG11.dat-s")]
    [InlineData("sdplib/theta1.dat-s")]
    [InlineData("sdplib/truss1.dat-s")]
    [InlineData("sdpa/example1.dat-s")]
    [InlineData("sdpa/moi_issue_1541.dat-s")]
    [InlineData("sdpa/ncpol_example.dat-s")]
    [InlineData("sdpa/scipsdp_example_small.dat-s")]
    public void A_file_that_is_not_a_covering_problem_is_refused_with_the_reason(string file)
    {
        string path = Surroundings.Shared("data/" + file);
        Tool.Run("solve", path).ExpectRefusal(path + ", line ", "block", "semidefinite");
    }

    [Theory]
    [InlineData("3 3\n1 2 4\n2 3 4\n1 3 4\n", "covered", "9")]
    [InlineData("3 2\n1 2 1\n2 3 -1\n", "refused", "line 3")]
    [InlineData("2\n1\n2\n1 1\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 1\n2 1 2 2 -3\n", "refused", "block 1 is not positive semidefinite")]
    [InlineData(Pair + """{"add": {"factors": [[2, 2]]}}""", "covered", "4")]
    [InlineData(Pair + """{"add": {"factors": [[3, 3]]}}""", "infeasible", "1")]
    [InlineData(Pair + """{"add": {"factors": [[1, 0]]}}""", "infeasible", "1")]
    public void A_written_file_has_its_expected_outcome(string text, string outcome, string expected)
    {
        using var scratch = new Scratch();
        string[] input = [scratch.Write("input", text)], row = ["input", outcome, expected];
        Assert.All(["lean", "paper"], policy => Check(input, row, Backend.Managed, policy));
    }

    private static void Check(string[] row, Backend backend, string policy) =>
        Check(PublicInstanceTests.Arguments("inputs/", row[0]), row, backend, policy);

    private static void Check(string[] input, string[] row, Backend backend, string policy)
    {
        Tool.Outcome run = Tool.Run(["solve", .. input, "--json", "--backend", backend.ToString(), "--policy", policy]);
        if (row[1] == "refused")
        {
            run.ExpectRefusal(input[^1] + ", line ", row[2]);
            return;
        }

        double expected = double.Parse(row[2], CultureInfo.InvariantCulture);
        Assert.Equal(row[1], run.Expect(row[1] == "covered" ? 0 : 3).Json.Text("status"));
        if (row[1] == "covered")
        {
            Assert.InRange(run["cost"], expected * (1 - 1e-8), expected * (policy == "lean" ? 1.4 : 16 * Math.Log(2 * run["variables"])));
            Assert.InRange(run["lowerBound"], 0, expected * (1 + 1e-12));
        }
        else
        {
            Assert.Equal((expected, run["dimension"]), (run["steps"], run.Json.List("direction").Length));
        }

        Tool.Feed(run.Output, ["verify", .. input, "--solution", "-"]).Expect(row[1] == "covered" ? 0 : 4);
    }
}
