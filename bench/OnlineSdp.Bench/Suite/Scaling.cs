using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>The time of a whole stream as one size grows, under the lean policy.</summary>
internal static class Scaling
{
    public static string InDimension(Section section)
    {
        int[] sizes = [50, 100, 200, 500, 1000, 2000, 5000];
        Dictionary<int, Lazy<IInstance>> graphs = sizes.ToDictionary(m => m, m => Generated.Graph(m, 2 * m));
        Series[] series = [.. section.EveryBackend().Select(backend => new Series(backend.Word(), backend, m => graphs[m]))];
        return Measure(section, "m", sizes, longFrom: 2000, series);
    }

    /// <summary>Between the last two sizes the factors outgrow the caches: the witnesses are as many, but each score takes longer.</summary>
    public static string InVariables(Section section)
    {
        int[] sizes = [100, 1000, 10_000, 100_000, 1_000_000];
        Dictionary<int, Lazy<IInstance>> factored = sizes.ToDictionary(n => n, n => Generated.Factored(n, 10, 20));
        return Measure(section, "n", sizes, longFrom: 100_000,
        [
            .. Section.DefaultAndManaged.Select(backend => new Series($"factored, {backend.Word()}", backend, n => factored[n])),
            new("set cover", Backend.Auto, n => Generated.SetCover(n, 10_000)),
        ]);
    }

    public static string InSteps(Section section) => Measure(section, "steps", [100, 1000, 10_000, 100_000], longFrom: 100_000,
    [
        .. Section.DefaultAndManaged.Select(backend => new Series($"graph, {backend.Word()}", backend, steps => Generated.Graph(200, steps))),
        new($"factored, {Section.Default.Word()}", Backend.Auto, steps => Generated.Factored(300, 30, steps)),
        new("set cover", Backend.Auto, steps => Generated.SetCover(10_000, steps)),
    ]);

    private static string Measure(Section section, string size, int[] sizes, int longFrom, Series[] series)
    {
        Workload[][] runs = [.. series.Select(one => sizes
            .Select(at => section.Harness.AddStream($"{one.Name}, {size} = {at}", one.Instance(at), new() { Backend = one.Backend }, at >= longFrom))
            .ToArray())];
        section.Harness.Run();

        Curve[] curves = [.. series.Zip(runs, (one, row) => new Curve(one.Name, [.. sizes.Zip(row, (at, run) => ((double)at, run.Seconds))]))];
        var table = new Table([size, .. series.Select(one => one.Name)]);
        foreach ((int k, int at) in sizes.Index())
        {
            table.Add([$"{at:N0}", .. runs.Select(row => Time(row[k].Seconds))]);
        }

        table.Add(["fitted exponent", .. curves.Select(curve => $"{curve.Exponent:F2}")]);
        table.Add([$"allocated at {sizes[^1]:N0}", .. runs.Select(row => Bytes(row[^1].Bytes))]);

        string image = $"scaling-{section.Name}.svg";
        section.Images[image] = LogLogPlot.Svg(size, curves);
        return $"![Time against {size}, on logarithmic axes](images/{image})\n\n{table}";
    }

    private sealed record Series(string Name, Backend Backend, Func<int, Lazy<IInstance>> Instance);
}
