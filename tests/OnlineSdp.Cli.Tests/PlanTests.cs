using System.Text.Json;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

/// <summary><c>plan</c>, <c>solve --hindsight</c>, and the duals that they write.</summary>
public sealed class PlanTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("factored 40 6 30", "add")]
    [InlineData("factored 40 6 30 --upper 1", "add")]
    [InlineData("factored 40 6 12", "require")]
    [InlineData("setcover 20 30 4", "add")]
    [InlineData("setcover 20 30 4", "require")]
    [InlineData("graph 20 60", "add")]
    public void A_plan_covers_and_its_dual_proves_the_gap(string family, string step)
    {
        string stream = Tool.Generate(family).Replace("\"add\"", $"\"{step}\"", StringComparison.Ordinal);
        Tool.Outcome run = Tool.Feed(stream, "plan", "-", "--json", "--threads", "1", "--dual", scratch["y"]).Expect(0);
        var instance = new PlainInstance(stream);
        instance.AssertCoveredBy(run.X);
        Assert.Equal(instance.Cost(run.X), run["cost"], 1e-9 * run["cost"]);
        Assert.InRange(run["cost"] / instance.CheckedValue(scratch.Json("y")), 1 - 1e-9, 1.01);
        Assert.Equal(((run["cost"] / run["lowerBound"]) - 1, false, ""), (run["gap"], run.Json.GetProperty("gapOpen").GetBoolean(), run.Error));
    }

    [Fact]
    public void The_result_has_the_fields_of_solve()
    {
        JsonElement solved = Tool.Feed(Streams.Service, "solve", "-", "--json").Expect(0).Json;
        JsonElement planned = Tool.Feed(Streams.Service, "plan", "-", "--json").Expect(0).Json;
        Assert.All(
            solved.EnumerateObject().Where(field => field.Name != "statistics"), field => Assert.True(planned.TryGetProperty(field.Name, out _)));
        Assert.All(
            Tool.Words("status format backend variables dimension steps names"),
            name => Assert.Equal(solved.GetProperty(name).GetRawText(), planned.GetProperty(name).GetRawText()));
        Assert.Matches(@"(?s)^covered: 2 steps.*\ngap .*\(closed.*\neast ", Tool.Feed(Streams.Axes, "plan", "-").Expect(0).Output);
    }

    [Theory]
    [InlineData("plan --time-limit 0", 0)]
    [InlineData("plan", 130)]
    [InlineData("solve --hindsight", 130)]
    public void A_plan_that_is_stopped_covers_and_says_that_its_gap_is_open(string command, int code)
    {
        string stream = Tool.Generate("factored 300 20 40");
        using var stop = new EarlyStop();
        Assert.False(stop.TryRequest());
        if (code == 130)
        {
            stop.Offer();
            Assert.True(stop.TryRequest());
        }

        string[] arguments = [.. Tool.Words(command), "-", "--gap", "1e-9"];
        Tool.Outcome run = Tool.Feed(stream, stop, [.. arguments, "--json", "--dual", scratch["y"]]).Expect(code);
        new PlainInstance(stream).AssertCoveredBy(run.X);
        Assert.True(run.Json.GetProperty("gapOpen").GetBoolean());
        Assert.Equal(run["lowerBound"], scratch.Json("y").Number("value"));
        Assert.Contains("gap is still open", run.Error, StringComparison.Ordinal);
        Assert.Contains("still open", Tool.Feed(stream, stop, arguments).Expect(code).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void An_infeasible_plan_gives_a_direction()
    {
        Tool.Outcome run = Tool.Feed(Streams.Axes, "plan", "-", "--upper", "3", "--json").Expect(3);
        double[] v = run.Json.List("direction");
        Assert.True((4 * v[0] * v[0]) + (v[1] * v[1]) > 3);
        Assert.Equal(("infeasible", false), (run.Json.Text("status"), run.Json.TryGetProperty("gap", out _)));
        Assert.Matches("(?s)^infeasible: .*direction", Tool.Feed(Streams.Axes, "plan", "-", "--upper", "3").Expect(3).Output);
    }

    [Fact]
    public void Hindsight_keeps_the_purchases_and_improves_the_bound_and_its_dual()
    {
        string stream = Tool.Generate("factored 200 12 30");
        Tool.Outcome plain = Tool.Feed(stream, "solve", "-", "--json").Expect(0);
        Tool.Outcome run = Tool.Feed(stream, "solve", "-", "--json", "--hindsight", "--dual", scratch["y"]).Expect(0);
        Assert.Equal(plain.X, run.X);
        Assert.False(plain.Json.TryGetProperty("hindsightCost", out _));
        Assert.InRange(run["lowerBound"], plain["lowerBound"], run["hindsightCost"]);
        Assert.InRange(run["hindsightCost"] / new PlainInstance(stream).CheckedValue(scratch.Json("y")), 1, 1.01);
        Assert.Equal(run["cost"] / run["lowerBound"], run["certifiedRatio"]);
        Assert.Contains("being online cost", Tool.Feed(stream, "solve", "-", "--hindsight").Expect(0).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("graph 1200 1500", "factors")]
    [InlineData("graph 200 300", "entries")]
    [InlineData("setcover 1200 300 4", "entries")]
    public void A_large_Y_is_written_by_its_factors_unless_it_is_diagonal(string family, string form)
    {
        string stream = Tool.Generate(family);
        Tool.Outcome run = Tool.Feed(stream, "solve", "-", "--json", "--dual", scratch["y"]).Expect(0);
        JsonElement y = scratch.Json("y").GetProperty("y");
        Assert.Equal(form, y.EnumerateObject().Single().Name);

        // As a target, Y is read back by the stream format.
        string header = stream[..(stream.IndexOf('\n') + 1)], target = $"{{\"target\": {y.GetRawText()}}}";
        using var reader = Formats.InstanceReader.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(header + target)), "y");
        Assert.True(reader.Read());
        Assert.Equal(run["lowerBound"], scratch.Json("y").Number("value"));
    }

    [Theory]
    [InlineData("plan - --gap 0", "--gap")]
    [InlineData("plan - --time-limit -1", "--time-limit")]
    [InlineData("plan - --dual -", "--dual")]
    [InlineData("solve - --gap 0.1", "--hindsight")]
    public void Bad_options_are_refused_by_name(string arguments, string words) =>
        Tool.Feed(Streams.Axes, Tool.Words(arguments)).ExpectRefusal(words);
}
