using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>The command line's <c>solve</c> and <c>plan</c> against one solve by other programs. Each is timed as a whole process.</summary>
internal static class Races
{
    /// <summary>A peer is stopped at this many times the longer of our two commands, if that is more than its race's least limit.</summary>
    private const double Patience = 10;

    /// <summary>How far, as a share, a peer's optimum may lie outside what the plan proves.</summary>
    private const double Accuracy = 1e-3;

    public static string Peers(Section section) =>
        Measure(section, Peer.InteriorPoint, leastLimit: 2, "G14", "G22", "digits", "truss-600", "grid-1354");

    public static string Lorads(Section section) => section.Settings.Lorads is { } program
        ? Measure(section, [Peer.Lorads(program)], leastLimit: 30, "G14", "G22", "G55", "pegase", "4elt", "condmat")
        : throw new SkippedException("LoRADS was not named by --lorads.");

    private static string Measure(Section section, Peer[] peers, double leastLimit, params string[] names)
    {
        Backend[] backends = section.AutoAndMkl();
        string[] Headings(string command) => [.. backends.Select(backend => $"{command}, {backend.Code()}"), "cost"];
        var table = new Table(["instance", peers is [Peer one] ? one.Name : "fastest peer", .. Headings("`solve`"), .. Headings("`plan`")]);
        foreach (string name in names)
        {
            section.Try(() =>
            {
                (FileInstance instance, double optimum) = (section.Data[name], Answer.Optimum(section, name));
                Answer[] solves = [.. backends.Select(backend => Answer.Solve(section.Tool, instance, backend))];
                Answer[] plans = [.. backends.Select(backend => Answer.Plan(section.Tool, instance, backend))];
                double limit = Math.Max(leastLimit, Patience * Math.Max(solves[0].Seconds, plans[0].Seconds));
                (string cell, double fastest, bool isSolved) = Fastest(section, peers, name, plans[0], limit);

                string Against(Answer run) => $"{Figure(run.Seconds)} ({(isSolved ? "" : "<")}{Figure(run.Seconds / fastest)})";
                table.Add(
                [
                    name, cell, .. solves.Select(Against), $"{solves[0].Cost / optimum:F3}",
                    .. plans.Select(plan => Against(plan) + (plan.IsWithin(new PlanOptions().Gap) ? "" : ", gap open")),
                    $"{plans[0].Cost / optimum:F3}",
                ]);
            });
        }

        return table.ToString();
    }

    /// <summary>A peer runs on each number of threads that it takes, and is stopped at the best time so far. A wrong optimum is a failure.</summary>
    private static (string Cell, double Seconds, bool IsSolved) Fastest(Section section, Peer[] peers, string name, Answer plan, double limit)
    {
        // A graph's cover implies x ≥ 0; a job's does not.
        FileInstance instance = section.Data[name];
        bool isGraph = instance.IsGraph();
        string exported = Path.Combine(Checkout.Artifacts, $"{name}.dat-s");
        string[] form = isGraph ? ["--omit-nonnegativity"] : [];
        Child.Succeed([section.Tool, "export", .. instance.Arguments, "--output", exported, .. form]);

        Peer? winner = null;
        HashSet<Peer> sound = [];
        foreach (Peer peer in peers)
        {
            section.Try(() =>
            {
                for (int threads = peer.MostThreads; threads >= 1; threads--)
                {
                    Child run = Child.Median(() => peer.Solve(exported, threads, isGraph, limit));
                    double objective = peer.Objective(run);
                    bool isRight = !run.WasStopped && objective <= (1 + Accuracy) * plan.Cost && objective >= (1 - Accuracy) * plan.Bound;
                    string outcome = run.WasStopped ? "stopped" : $"objective {objective}";
                    Console.Error.WriteLine($"{name}, {peer.Name}, threads {threads}: {Time(run.Seconds)}, {outcome}");
                    (limit, winner) = isRight && run.Seconds < limit ? (run.Seconds, peer) : (limit, winner);
                    if (isRight || run.WasStopped)
                    {
                        sound.Add(peer);
                    }
                }
            });
        }

        if (sound.Count == 0)
        {
            throw new SkippedException($"No peer solved {name}.");
        }

        string best = winner is null ? $">{Figure(limit)}" : peers.Length == 1 ? Figure(limit) : $"{winner.Name} {Figure(limit)}";
        return (best + string.Concat(peers.Except(sound).Select(peer => $"; {peer.Name} failed")), limit, winner is not null);
    }
}
