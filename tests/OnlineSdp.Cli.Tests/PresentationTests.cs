using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using OnlineSdp.Cli.Output;

namespace OnlineSdp.Cli.Tests;

public sealed class PresentationTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_summary_lists_purchases_by_name_and_dearest_first()
    {
        string[] lines = [.. Tool.Feed(Streams.Axes, "solve", "-").Expect(0).Lines.Select(line => line.Split("  ")[0])];
        Assert.Equal(
            [
                "covered: 2 steps, 2 variables, dimension 2", "cost", "lower bound", "certified ratio", "format", "time",
                "largest purchases", "east", "north",
            ],
            lines);
    }

    [Fact]
    public void The_largest_purchases_are_those_of_a_full_sort()
    {
        double[] x = [.. Enumerable.Range(0, 100).Select(i => (double)(i * 37 % 101))];
        CoveringProblem problem = CoveringProblem.FromRows([.. x.Select(_ => new[] { 1.0 })]);
        Assert.Equal(x.OrderDescending().Take(8), Purchase.Largest(problem, x, 8, 20).Select(purchase => purchase.Amount));
    }

    [Theory]
    [InlineData("<b>&amp;\"</text>", "<b>&amp;\"</text>")]
    [InlineData("[red]Ω température[/]", "[red]Ω température[/]")]
    [InlineData("\u001b[2J\n\0", @"\u001B[2J\u000A\u0000")]
    [InlineData("\u202Ea\u009B\uFFFF", @"\u202Ea\u009B\uFFFF")]
    public void Names_stay_text(string name, string shown)
    {
        string stream = Streams.Axes.Replace("\"east\"", JsonSerializer.Serialize(name), StringComparison.Ordinal);
        Assert.Contains("\n" + shown + " ", Tool.Feed(stream, "solve", "-", "--plot", scratch["p.svg"]).Expect(0).Output, StringComparison.Ordinal);
        Assert.Contains(XElement.Load(scratch["p.svg"]).Elements(), element => element.Value == shown && !element.HasElements);
    }

    [Fact]
    public void The_curves_are_the_trace_to_scale()
    {
        Tool.Outcome run = Tool.Run("solve", Streams.Sample, "--trace", "-", "--json", "--plot", scratch["p.svg"]).Expect(0);
        JsonElement[] trace = [.. run.Lines.Select(line => JsonElement.Parse(line))];

        // The curves end at the result, whose bound was improved after the last step.
        Assert.True(trace[^1].Number("lowerBound") >= trace[^2].Number("lowerBound"));
        trace = [.. trace[..^2], trace[^1]];
        double[] cost = Heights("cost"), bound = Heights("lower-bound");
        double scale = cost[^1] / trace[^1].Number("cost");
        Assert.InRange(cost[^1], 100, 300);
        Assert.All(trace, (step, t) =>
        {
            Assert.Equal(scale * step.Number("cost"), cost[2 * (t + 1)], 0.2);
            Assert.Equal(scale * step.Number("lowerBound"), bound[2 * (t + 1)], 0.2);
        });
    }

    [Theory]
    [InlineData("")]
    [InlineData("""{"add": {"factors": [[0, 0]]}}""")]
    [InlineData("""{"add": {"factors": [[1e-20, 0]]}}""")]
    [InlineData("""{"add": {"factors": [[1e20, 0]]}}""")]
    public void A_plot_of_nothing_or_of_extremes_stays_on_the_page(string step)
    {
        Tool.Feed(Streams.Variables + step, "solve", "-", "--plot", scratch["p.svg"]).Expect(0);
        Assert.All(Heights("cost"), height => Assert.InRange(height, 0, 300));
        Assert.DoesNotContain("NaN", File.ReadAllText(scratch["p.svg"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_history_keeps_few_points_evenly_spaced_with_both_ends()
    {
        var history = new History(0, 0, 0);
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1.0]]));
        for (int step = 0; step < 100_003; step++)
        {
            history.Add(solver.Add([1.0]));
        }

        History.Point[] points = history.Points;
        Assert.InRange(points.Length, History.Capacity / 2, History.Capacity + 1);
        Assert.Equal((0, 100_003, solver.Cost), (points[0].Step, points[^1].Step, points[^1].Cost));
        Assert.All(points[..^1], (point, i) => Assert.Equal(i * points[1].Step, point.Step));
    }

    [Theory]
    [InlineData(1, "1")]
    [InlineData(1.2341, "1.235")]
    [InlineData(12345.2, "12346")]
    [InlineData(double.PositiveInfinity, "infinite")]
    public void A_certified_ratio_is_rounded_up(double ratio, string shown) => Assert.Equal(shown, Words.Ratio(ratio));

    /// <summary>How far above its start each corner of a curve is.</summary>
    private double[] Heights(string curve)
    {
        XElement line = XElement.Load(scratch["p.svg"]).Elements().Single(element => (string?)element.Attribute("id") == curve);
        string corners = (string)line.Attribute("points")!;
        double[] y = [.. corners.Split(' ').Select(corner => double.Parse(corner.Split(',')[1], CultureInfo.InvariantCulture))];
        return [.. y.Select(value => y[0] - value)];
    }
}
