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
        double? unit = section.Settings.Earlier is { } earlier ? Answer.Solve(earlier, section.Data["G22"], Backend.Auto).Seconds : null;
        var table = new Table(["instance", .. backends.Select(backend => backend.Code()), "m", "cost", "bound", "peak memory"]);
        foreach (string label in Labels)
        {
            section.Try(() =>
            {
                (var instance, double optimum) = (section.Data[label], Answer.Optimum(section, label));
                string[] command = ["time", "-f", "peak %M", section.Tool, "solve", .. instance.Arguments];
                Answer[] runs = [.. backends.Select(backend => Answer.Of(command, backend, section.Settings.Patience))];
                table.Add([label, .. runs.Select(run => Cell(run, unit)), .. Results(runs[0], optimum)]);
            });
        }

        return unit is null ? $"{table}" : $"{table}\nParentheses hold the ratio to an earlier release's {Time(unit.Value)} on G22.\n";
    }

    private static string Cell(Answer run, double? unit)
    {
        string sign = run.Run.WasStopped ? ">" : "";
        return $"{sign}{Figure(run.Seconds)}" + (unit is null ? "" : $" ({sign}{Figure(run.Seconds / unit.Value)})");
    }

    private static string[] Results(Answer run, double optimum) => run.Run.WasStopped
        ? ["", "", "", ""]
        : [$"{run.Field("dimension"):N0}", $"{run.Cost / optimum:F3}", $"{run.Bound / optimum:F3}", Bytes(1024 * run.Run.Number("(?m)^peak"))];
}
