using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>What the command line pays on the public instances, against their optima.</summary>
internal static class Costs
{
    private static readonly string[] Fractional =
    [
        "trto4", "truss-600", "truss-600, each", "grid-1354", "grid-1354, each", "grid-3012", "grid-3012, each", "diabetes", "diabetes, each",
        "digits", "G1", "G14", "G14, shuffled", "G22", "scp41", "rail516", "scpcyc08",
    ];

    private static readonly string[] Whole = ["diabetes", "diabetes, each", "kinetics"];

    public static string Measure(Section section)
    {
        Backend[] backends = section.AutoAndMkl();
        var table = new Table(["instance", "cost", "bound", .. backends.Select(backend => backend.Code())]);
        Array.ForEach(Fractional, label => section.Try(() => AddRow(label, isWhole: false)));
        Array.ForEach(Whole, label => section.Try(() => AddRow(label, isWhole: true)));
        return table.ToString();

        void AddRow(string label, bool isWhole)
        {
            (var instance, double optimum) = (section.Data[label], Answer.Optimum(section, label));
            Answer[] runs = [.. backends.Select(backend => Answer.Solve(section.Tool, instance, backend, isWhole ? ["--integer"] : []))];
            table.Add(
            [
                isWhole ? $"{label}, whole" : label, $"{runs[0].Cost / optimum:F3}{(isWhole ? $" ({Figure(runs[0].Cost)})" : "")}",
                $"{runs[0].Bound / optimum:F3}", .. runs.Select(run => Figure(run.Seconds)),
            ]);
        }
    }
}
