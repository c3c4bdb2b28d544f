using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>The times of single steps, from one pass each. Steps depend on those before them, so BenchmarkDotNet cannot repeat one.</summary>
internal static class Latency
{
    private static readonly double[] Shares = [0.5, 0.99, 1];

    public static string Matrices(Section section)
    {
        Backend[] backends = section.AutoAndMkl();
        var table = NewTable("instance", backends);
        Compile(backends, Generated.Graph(300, 600), Generated.Mesh(3000), Generated.Factored(400, 40, 80), Generated.Dense(50, 40, 80));
        Compile(backends, new Lazy<IInstance>(() => (MemoryInstance)Generated.Factored(400, 40, 80).Value with { Each = true }));
        foreach (string label in (string[])["G22", "4elt", "digits", "grid-3012", "grid-3012, each"])
        {
            section.Try(() => AddRow(table, label, section.Data[label], backends));
        }

        AddRow(table, "factored", Generated.Factored(100_000, 200, 200).Value, backends);
        AddRow(table, "dense", Generated.Dense(500, 100, 200).Value, backends);
        return table.ToString();
    }

    /// <summary>A short stream over a million sets has slower rows than a long one, probably since each is the first to touch its pages.</summary>
    public static string SetCover(Section section)
    {
        Backend[] backends = [Backend.Auto];
        var table = NewTable("rows × sets, sets in a row", backends);
        Compile(backends, Generated.SetCover(1000, 1000));
        section.Try(() => AddRow(table, "rail516", section.Data["rail516"], backends));
        (int Rows, int Sets, int Length)[] sizes =
        [
            (1000, 10_000, 10), (1000, 100_000, 10), (1000, 1_000_000, 10), (1000, 1_000_000, 100), (1000, 1_000_000, 1000),
            (1_000_000, 1_000_000, 10),
        ];
        foreach ((int rows, int sets, int length) in sizes)
        {
            AddRow(table, $"{rows:N0} × {sets:N0}, {length:N0}", Generated.SetCover(sets, rows, length).Value, backends);
        }

        return table.ToString();
    }

    /// <summary>Runs small instances first, so that no step below waits for the compiler.</summary>
    private static void Compile(Backend[] backends, params Lazy<IInstance>[] instances) =>
        Array.ForEach(instances, instance => Array.ForEach(backends, backend => instance.Value.Solve(new() { Backend = backend })));

    private static Table NewTable(string heading, Backend[] backends) =>
        new([heading, "steps", .. backends.SelectMany(backend => new[] { $"{backend.Code()}: median", "99%", "worst" }), "warm allocation"]);

    /// <summary>Times are in milliseconds.</summary>
    private static void AddRow(Table table, string name, IInstance instance, Backend[] backends)
    {
        Trial[] trials = [.. backends.Select(backend => Run(name, instance, backend))];
        Trial first = trials[0];
        table.Add(
        [
            name, $"{first.StepSeconds.Count:N0}",
            .. trials.SelectMany(trial => Shares.Select(share => Figure(1e3 * trial.StepSeconds.Quantile(share)))),
            first.WarmBytes == 0 ? "0" : Bytes(first.WarmBytes),
        ]);
    }

    private static Trial Run(string name, IInstance instance, Backend backend)
    {
        GC.Collect();
        var trial = new Trial(instance, new() { Backend = backend });
        if (trial.Fault is not null)
        {
            throw new BenchException($"{name}: {trial.Fault}.");
        }

        SolverStatistics work = trial.Statistics;
        IEnumerable<string> stages = Enum.GetValues<SolverStage>().Select(stage => $"{stage.Word()} {work.TimeIn(stage).TotalSeconds:F3}");
        Console.Error.WriteLine(
            $"{name}, {backend.Word()}: {Time(trial.Seconds)} in all, {Time(trial.SetUpSeconds)} to set up, {work.Witnesses} witnesses, "
            + $"{work.Refactorisations} refactorisations; seconds in {string.Join(", ", stages)}");
        return trial;
    }
}
