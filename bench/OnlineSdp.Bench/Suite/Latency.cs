using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>The times of single steps, from one pass each. Steps depend on those before them, so BenchmarkDotNet cannot repeat one.</summary>
internal static class Latency
{
    public static string Matrices(Section section)
    {
        var table = NewTable("instance");
        Compile(Generated.Graph(300, 600), Generated.Factored(400, 40, 80), Generated.Dense(50, 40, 80));
        foreach (string name in (string[])["G14", "G22", "digits"])
        {
            section.Try(() => AddRow(table, name, section.Data[name]));
        }

        AddRow(table, "factored, n = 100,000, m = 200", Generated.Factored(100_000, 200, 200).Value);
        AddRow(table, "dense, n = 1,000, m = 200", Generated.Dense(1000, 200, 200).Value);
        return table.ToString();
    }

    /// <summary>A short stream over a million sets has slower rows than a long one, probably since each is the first to touch its pages.</summary>
    public static string SetCover(Section section)
    {
        var table = NewTable("rows × sets, sets in a row");
        Compile(Generated.SetCover(1000, 1000));
        section.Try(() => AddRow(table, "rail516", section.Data["rail516"]));
        (int Rows, int Sets, int Length)[] sizes =
        [
            (1000, 10_000, 10), (1000, 100_000, 10), (1000, 1_000_000, 10), (1000, 1_000_000, 100), (1000, 1_000_000, 1000),
            (1_000_000, 1_000_000, 10),
        ];
        foreach ((int rows, int sets, int length) in sizes)
        {
            AddRow(table, $"{rows:N0} × {sets:N0}, {length:N0}", Generated.SetCover(sets, rows, length).Value);
        }

        return table.ToString();
    }

    /// <summary>Runs small instances first, so that no step below waits for the compiler.</summary>
    private static void Compile(params Lazy<IInstance>[] instances) => Array.ForEach(instances, instance => instance.Value.Solve(new()));

    private static Table NewTable(string heading) =>
        new(heading, "steps", "in all", "set-up", "median", "99th percentile", "worst", "warm allocation", "cost ÷ bound");

    private static void AddRow(Table table, string name, IInstance instance)
    {
        GC.Collect();
        var trial = new Trial(instance, new());
        if (!trial.IsCovered)
        {
            throw new BenchException($"The solution for {name} does not cover its target.");
        }

        SolverStatistics work = trial.Statistics;
        IEnumerable<string> stages = Enum.GetValues<SolverStage>().Select(stage => $"{stage.Word()} {work.TimeIn(stage).TotalSeconds:F3}");
        Console.Error.WriteLine(
            $"{name}: {work.Witnesses} witnesses, {work.Refactorisations} refactorisations; seconds in {string.Join(", ", stages)}");
        IReadOnlyList<double> steps = trial.StepSeconds;
        table.Add(
            name, $"{steps.Count:N0}", Time(trial.Seconds), Time(trial.SetUpSeconds), Time(steps.Quantile(0.5)), Time(steps.Quantile(0.99)),
            Time(steps.Max()), trial.WarmBytes == 0 ? "0" : $"{Bytes(trial.WarmBytes)} in {trial.AllocatingSteps}", $"{trial.CertifiedRatio:F2}");
    }
}
