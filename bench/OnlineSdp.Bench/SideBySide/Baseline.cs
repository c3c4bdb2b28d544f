using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>Both policies against the paper coded plainly, on G14. All run on one thread and are charged their processor time.</summary>
internal static class Baseline
{
    public static string Measure(Section section)
    {
        FileInstance instance = section.Data["G14"];
        double[][] lines = [.. File.ReadLines(instance.Path)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(double.Parse).ToArray())
            .Where(numbers => numbers.Length > 0)];
        using var plain = new PlainPaper((int)lines[0][0], Section.Default);
        double baseline = ProcessorTime.Of(() => Array.ForEach(lines[1..], edge => plain.AddEdge((int)edge[0] - 1, (int)edge[1] - 1, edge[2])));

        var table = new Table("G14", "time", "eigenproblems", "cost", "baseline ÷ this");
        table.Add($"baseline, `{Section.Default.Word()}`", Time(baseline), $"{plain.Checks:N0}", $"{plain.Solution.Sum():N0}", "");
        foreach (Backend backend in Section.DefaultAndManaged)
        {
            foreach ((Policy policy, int runs) in new[] { (Policy.Paper, 1), (Policy.Lean, 5) })
            {
                Trial trial = null!;
                var options = new SolverOptions { Policy = policy, Backend = backend, Threads = 1 };
                double[] times = [.. Enumerable.Range(0, runs).Select(_ => ProcessorTime.Of(() => trial = new Trial(instance, options)))];
                if (!trial.IsCovered)
                {
                    throw new BenchException($"The {policy.Word()} solution for G14 does not cover its target.");
                }

                double seconds = times.Quantile(0.5);
                table.Add(
                    $"`{policy.Word()}`, `{backend.Word()}`", Time(seconds), $"{trial.Statistics.Eigenproblems:N0}", $"{trial.Cost:N0}",
                    Figure(baseline / seconds));
            }
        }

        return table.ToString();
    }
}
