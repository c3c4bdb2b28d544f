using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>The time of a whole stream as one size grows, under the lean policy.</summary>
internal static class Scaling
{
    public static string InDimension(Section section)
    {
        (int[] random, int[] sparse) = ([50, 100, 200, 500, 1000, 2000, 5000], Sizes(section));
        Func<int, Lazy<IInstance>> graphs = Shared(random, m => Generated.Graph(m, 2 * m));
        return Measure(section, "m", longFrom: 1000,
        [
            .. section.EveryBackend().Select(backend => new Series("random graph", backend, random, graphs)),
            new("mesh", Backend.Auto, sparse, m => Generated.Mesh(m)),
            new("shuffled mesh", Backend.Auto, sparse, m => Generated.Mesh(m, isShuffled: true)),
        ]);
    }

    public static string InVariables(Section section)
    {
        int[] sizes = Sizes(section);
        Func<int, Lazy<IInstance>> factored = Shared(sizes, n => Generated.Factored(n, 10, 20));
        return Measure(section, "n", longFrom: 30_000,
        [
            .. section.AutoAndMkl().Select(backend => new Series("factored", backend, sizes, factored)),
            new("set cover", Backend.Auto, sizes, n => Generated.SetCover(n, 10_000)),
        ]);
    }

    public static string InSteps(Section section)
    {
        int[] sizes = [100, 1000, 10_000, 100_000];
        return Measure(section, "steps", longFrom: 10_000,
        [
            .. section.AutoAndMkl().Select(backend => new Series("graph", backend, sizes, steps => Generated.Graph(200, steps))),
            new("factored", Backend.Auto, sizes, steps => Generated.Factored(300, 30, steps)),
            new("set cover", Backend.Auto, sizes, steps => Generated.SetCover(10_000, steps)),
        ]);
    }

    /// <summary>The sizes 100, 300, 1,000 and so on that are below the largest, and then the largest.</summary>
    private static int[] Sizes(Section section) =>
    [
        .. Enumerable.Range(4, 14).Select(k => (k % 2 == 0 ? 1 : 3) * (int)Math.Pow(10, k / 2)).Where(size => size < section.Settings.Largest),
        section.Settings.Largest,
    ];

    /// <summary>Makes each instance once for all the series that solve it.</summary>
    private static Func<int, Lazy<IInstance>> Shared(int[] sizes, Func<int, Lazy<IInstance>> make)
    {
        Dictionary<int, Lazy<IInstance>> made = sizes.ToDictionary(size => size, make);
        return size => made[size];
    }

    private static string Measure(Section section, string size, int longFrom, Series[] series)
    {
        Workload Add(Series one, int at) =>
            section.Harness.AddStream($"{one.Family}, {size} = {at}", one.Instance(at), new() { Backend = one.Backend }, at >= longFrom);

        Dictionary<int, Workload>[] runs = [.. series.Select(one => one.Sizes.Where(at => at < longFrom).ToDictionary(at => at, at => Add(one, at)))];
        section.Harness.Run();

        string notes = "";
        foreach ((Series one, Dictionary<int, Workload> row) in series.Zip(runs))
        {
            foreach (int at in one.Sizes.Where(at => at >= longFrom))
            {
                if (CurveOf(one, row).Expected(at) is var expected && expected > section.Settings.Patience)
                {
                    notes += $"\nLeft out: {one.Name}, from {size} = {at:N0}, which would take about {Time(expected)}. See --patience.\n";
                    break;
                }

                row[at] = Add(one, at);
                section.Harness.Run();
            }
        }

        Curve[] curves = [.. series.Zip(runs, CurveOf)];
        var table = new Table([size, .. series.Select(one => one.Name)]);
        foreach (int at in series.SelectMany(one => one.Sizes).Distinct().Order())
        {
            table.Add([$"{at:N0}", .. runs.Select(row => row.TryGetValue(at, out Workload? run) ? Time(run.Seconds) : "")]);
        }

        table.Add(["fitted exponent", .. curves.Select(curve => $"{curve.Exponent:F2}")]);
        table.Add(["allocated at the largest", .. runs.Select(row => Bytes(row[row.Keys.Max()].Bytes))]);

        string image = $"scaling-{section.Name}.svg";
        section.Images[image] = LogLogPlot.Svg(size, curves);
        return $"![Time against {size}, on logarithmic axes](images/{image})\n\n{table}{notes}";
    }

    private static Curve CurveOf(Series one, Dictionary<int, Workload> runs) =>
        new(one.Name, [.. runs.OrderBy(run => run.Key).Select(run => ((double)run.Key, run.Value.Seconds))]);

    private sealed record Series(string Family, Backend Backend, int[] Sizes, Func<int, Lazy<IInstance>> Instance)
    {
        public string Name => $"{Family}, {Backend.Word()}";
    }
}
