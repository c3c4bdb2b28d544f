using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>Both policies against the paper coded plainly, on G14. All run on one thread and are charged their processor time.</summary>
/// <remarks>A short run takes the first half of the vertices, which is about a sixteenth of the work.</remarks>
internal static class Baseline
{
    public static string Measure(Section section)
    {
        EdgeList graph = EdgeList.Read(section.Data["G14"].Path);
        string name = "G14";
        (name, graph) = section.Settings.IsShort ? ($"half of {name}", graph.Induced(graph.Vertices / 2)) : (name, graph);
        var instance = new FileInstance(graph.Write("baseline.txt"));
        Backend[] backends = section.AutoAndMkl();
        using var plain = new PlainPaper(graph.Vertices, backends[^1]);
        double baseline = ProcessorTime.Of(() => Array.ForEach(graph.Edges, edge => plain.AddEdge(edge.U - 1, edge.V - 1, edge.Weight)));

        var table = new Table(name, "time", "eigenproblems", "cost", "baseline ÷ this");
        table.Add($"baseline, {backends[^1].Code()}", Time(baseline), $"{plain.Checks:N0}", $"{plain.Solution.Sum():N0}", "");
        foreach (Backend backend in backends)
        {
            foreach ((Policy policy, int runs) in new[] { (Policy.Paper, 1), (Policy.Lean, 5) })
            {
                Trial trial = null!;
                var options = new SolverOptions { Policy = policy, Backend = backend, Threads = 1 };
                double[] times = [.. Enumerable.Range(0, runs).Select(_ => ProcessorTime.Of(() => trial = new Trial(instance, options)))];
                if (trial.Fault is not null)
                {
                    throw new BenchException($"{name}, {policy.Word()}: {trial.Fault}.");
                }

                double seconds = times.Quantile(0.5);
                table.Add(
                    $"{policy.Code()}, {backend.Code()}", Time(seconds), $"{trial.Statistics.Eigenproblems:N0}", $"{trial.Cost:N0}",
                    Figure(baseline / seconds));
            }
        }

        return table.ToString();
    }
}
