using System.Text.Json;

namespace OnlineSdp.Cli.Tests;

/// <summary>Owned amounts, variables between steps, and quotes, through every command.</summary>
public sealed class ServiceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("solve")]
    [InlineData("solve --integer")]
    [InlineData("solve --policy paper")]
    [InlineData("solve --hindsight")]
    [InlineData("plan")]
    public void Only_what_is_bought_is_charged_and_the_dual_proves_the_bound(string command)
    {
        Tool.Outcome run = Tool.Feed(Streams.Service, [.. Tool.Words(command), "-", "--json", "--dual", scratch["y"]]).Expect(0);
        var instance = new PlainInstance(Streams.Service);
        instance.AssertCoveredBy(run.X);
        Assert.Equal((3, 4, "both"), (run["variables"], run["steps"], run.Json.GetProperty("names")[2].GetString()));
        Assert.Equal(instance.Cost(run.X), run["cost"], 1e-9);
        Assert.InRange(instance.CheckedValue(scratch.Json("y")), run["lowerBound"] * (1 - 1e-9), run["cost"]);
        Tool.Outcome verified = Tool.Feed(run.Output, "verify", scratch.Write("in", Streams.Service), "--solution", "-", "--json").Expect(0);
        Assert.Equal(run["cost"], verified["cost"], 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--each")]
    [InlineData("--integer")]
    [InlineData("--upper 50 --policy paper")]
    public void A_quote_is_what_its_step_then_costs_and_changes_nothing(string options)
    {
        string[] solve = ["solve", "-", "--json", "--trace", "-", .. Tool.Words(options)];
        string plain = string.Join('\n', Streams.Service.Split('\n').Where(line => !IsQuote(line)));
        string[] lines = Tool.Feed(Streams.Service, solve).Expect(0).Lines[..^1];
        Assert.Equal(Tool.Feed(plain, solve).Expect(0).Lines[..^1], lines.Where(line => !IsQuote(line)));

        JsonElement[] trace = [.. lines.Select(line => JsonElement.Parse(line))];
        Assert.Equal(("infeasible", 2, 2), (trace[1].Text("status"), trace[1].Number("step"), trace[1].List("direction").Length));
        Assert.All([3, 7], quote => Assert.All(
            Tool.Words("step cost changed"),
            name => Assert.Equal(trace[quote + 1].GetProperty(name).GetRawText(), trace[quote].GetProperty(name).GetRawText())));
        Assert.Equal(trace[4].Number("cost") - trace[0].Number("cost"), trace[3].Number("price"));
    }

    [Fact]
    public void Without_a_trace_quotes_are_answered_in_words() => Assert.Matches(
        "line 4: No purchase.*\n.*line 6: This step would add", Tool.Feed(Streams.Service, "solve", "-").Expect(0).Error);

    [Theory]
    [InlineData("")]
    [InlineData("--integer")]
    public void A_run_resumes_after_any_line_and_traces_each_step_and_quote_once(string options)
    {
        string[] lines = Streams.Service.Split('\n'), extra = ["--trace", scratch["trace"], .. Tool.Words(options)];
        Solve(Streams.Service, extra).Expect(0);
        string[] whole = Outline();
        for (int end = 2; end < lines.Length; end++)
        {
            File.Delete(scratch["state"]);
            Tool.Outcome first = Solve(string.Join('\n', lines[..end]), extra).Expect(0), second = Solve(Streams.Service, extra).Expect(0);
            Assert.Equal((first["steps"], 4), (second["resumedSteps"], second["steps"]));
            Assert.All(first.X, (amount, i) => Assert.True(amount <= second.X[i]));
            new PlainInstance(Streams.Service).AssertCoveredBy(second.X);
            Assert.Equal(whole, Outline());
        }

        string[] Outline() => [.. File.ReadLines(scratch["trace"]).Select(line => line[..15])];
    }

    [Fact]
    public void A_checkpoint_knows_its_late_variables()
    {
        Solve(Streams.Service).Expect(0);
        Solve(Streams.Service.Replace("\"cost\": 1,", "\"cost\": 9,", StringComparison.Ordinal))
            .ExpectRefusal("2 new variables", "does not begin with");
    }

    [Fact]
    public void An_infeasible_step_can_be_sent_again_after_a_new_variable()
    {
        const string Spare = """{"variable": {"upper": 9, "matrix": {"diagonal": [1, 0]}}}""" + "\n";
        Solve(Streams.Variables + Streams.SecondStep + Streams.FirstStep, "--upper", "3").Expect(3);
        Tool.Outcome run = Solve(Streams.Variables + Streams.SecondStep + Spare + Streams.FirstStep, "--upper", "3").Expect(0);
        Assert.Equal((1, 2, 3), (run["resumedSteps"], run["steps"], run["variables"]));
    }

    [Fact]
    public void Summaries_count_beyond_what_is_owned()
    {
        string[] tables =
            ["--candidates", scratch.Write("c", "name,owned,x,y\neast,3,1,0\nnorth,5,0,1\n"), "--demands", scratch.Write("d", "x,y\n2,0\n")];
        string summary = Tool.Run(["solve", .. tables, "--plot", scratch["p.svg"]]).Expect(0).Output;
        Assert.Matches(@"\neast +1(\.0\d*)? +1(\.0\d*)? +100.0%\n$", summary);
        Assert.DoesNotContain("north", summary + File.ReadAllText(scratch["p.svg"]), StringComparison.Ordinal);
        Assert.Matches("below the 5 that is owned", Tool.Feed("[9, 1]", ["verify", .. tables, "--solution", "-"]).Expect(4).Output);
    }

    private static bool IsQuote(string line) => line.Contains("\"quote\"", StringComparison.Ordinal);

    private Tool.Outcome Solve(string stream, params string[] options) =>
        Tool.Feed(stream, ["solve", "-", "--json", "--checkpoint", scratch["state"], .. options]);
}
