using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>The command line on the large sparse instances. GNU time reports its peak memory.</summary>
internal static class Large
{
    private static readonly string[] Labels = ["usroads", "usroads, shuffled", "grid-13659", "grid-13659, each", "truss-12000, each", "blocks"];

    public static string Measure(Section section)
    {
        Backend[] backends = section.AutoAndMkl();
        double? unit = section.Settings.Earlier is { } earlier ? Answer.Solve([earlier], section.Data["G22"], Backend.Auto).Seconds : null;
        var table = new Table(["instance", "m", "cost", "bound", .. backends.Select(backend => backend.Code()), "peak memory"]);
        foreach (string label in Labels)
        {
            section.Try(() =>
            {
                (var instance, double optimum) = (section.Data[label], Answer.Optimum(section, label));
                Answer[] runs = [.. backends.Select(backend => Answer.Solve(["time", "-f", "peak %M", section.Tool], instance, backend))];
                table.Add(
                [
                    label, $"{runs[0].Run.Number("\"dimension\":"):N0}", $"{runs[0].Cost / optimum:F3}", $"{runs[0].Bound / optimum:F3}",
                    .. runs.Select(run => unit is null ? Figure(run.Seconds) : $"{Figure(run.Seconds)} ({Figure(run.Seconds / unit.Value)})"),
                    Bytes(1024 * runs[0].Run.Number("(?m)^peak")),
                ]);
            });
        }

        return unit is null ? $"{table}" : $"{table}\nIn brackets is the ratio to an earlier release's {Time(unit.Value)} on G22.\n";
    }
}
