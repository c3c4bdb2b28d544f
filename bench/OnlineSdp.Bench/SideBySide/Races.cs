using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>The published command line over a whole stream, against other programs. Each is timed as a whole process.</summary>
internal static class Races
{
    public static string Peers(Section section)
    {
        Table table = NewTable();
        foreach (string name in (string[])["G14", "G43", "G22", "digits"])
        {
            section.Try(() => Race(section, table, name, runs: 5, leastThreads: 1, patience: double.PositiveInfinity));
        }

        return table.ToString();
    }

    /// <summary>The peers need many minutes for G55, so each has one run, which is stopped at five times ours.</summary>
    public static string Largest(Section section)
    {
        (FileInstance instance, Table table) = (section.Data["G55"], NewTable());
        section.Try(() => Race(section, table, "G55", runs: 1, leastThreads: 2, patience: 5));

        var memory = new Table("back end", "peak resident memory");
        foreach (Backend backend in Section.DefaultAndManaged)
        {
            section.Try(() =>
            {
                Child run = Child.Succeed(["time", "-f", "peak %M", .. Solve(section, instance, backend)]);
                memory.Add(backend.Word(), Bytes(1024 * run.Number("peak")));
            });
        }

        return $"{table}\n{memory}";
    }

    private static Table NewTable() => new(
    [
        "instance", .. Peer.All.Select(peer => peer.Name),
        .. Section.DefaultAndManaged.SelectMany(backend => new[] { $"`{backend.Word()}`", "÷ fastest" }),
    ]);

    /// <summary>A peer runs on each number of threads up to two. It is stopped at the best time so far, or at the patience times ours.</summary>
    private static void Race(Section section, Table table, string name, int runs, int leastThreads, double patience)
    {
        FileInstance instance = section.Data[name];
        string exported = Path.Combine(Checkout.Artifacts, $"{name}.dat-s");

        // A graph's cover implies x ≥ 0; a table's does not.
        bool isGraph = instance.Demands is null;
        string[] form = isGraph ? ["--omit-nonnegativity"] : [];
        Child.Succeed([section.Tool, "export", .. instance.Arguments, "--output", exported, .. form]);
        Child[] ours = [.. Section.DefaultAndManaged.Select(backend => Child.Median(runs, Solve(section, instance, backend)))];

        (double fastest, bool isSolved, bool hasRun) = (patience * ours[0].Seconds, false, false);
        string[] cells = [.. Peer.All.Select(_ => "skipped")];
        foreach ((int k, Peer peer) in Peer.All.Index())
        {
            section.Try(() =>
            {
                cells[k] = "failed";
                for (int threads = leastThreads; threads <= 2; threads++)
                {
                    Child run = peer.Solve(exported, threads, isGraph, fastest);
                    double objective = peer.Objective(run);
                    if (run.WasStopped)
                    {
                        (cells[k], hasRun) = (cells[k] == "failed" ? $"> {Time(fastest)}" : cells[k], true);
                    }
                    else if (objective <= ours[0].Number("\"cost\":") && objective >= ours[0].Number("\"lowerBound\":"))
                    {
                        (fastest, isSolved, cells[k], hasRun) = (Math.Min(fastest, run.Seconds), true, Time(run.Seconds), true);
                    }
                }
            });
        }

        if (!hasRun)
        {
            throw new SkippedException($"No peer solved {name}.");
        }

        string bound = isSolved ? "" : "< ";
        table.Add([name, .. cells, .. ours.SelectMany(run => new[] { Time(run.Seconds), $"{bound}{run.Seconds / fastest:F3}" })]);
    }

    private static string[] Solve(Section section, FileInstance instance, Backend backend) =>
        [section.Tool, "solve", .. instance.Arguments, "--backend", backend.Word(), "--json"];
}
