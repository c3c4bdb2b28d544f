using OnlineSdp.Bench.Reporting;
using OnlineSdp.LinearAlgebra;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>A table with a column for each back end, and in each cell one thread and then two.</summary>
/// <remarks>"Allocated" includes BenchmarkDotNet's own 7 kB an iteration, shared among the calls in it.</remarks>
internal static class Grid
{
    public static string Measure(Section section, string heading, IEnumerable<Row> rows)
    {
        Backend[] backends = section.EveryBackend();
        var cells = rows
            .Select(row => (Row: row, Runs: backends.Select(backend => new[] { row.Add(backend, 1), row.Add(backend, 2) }).ToArray()))
            .ToArray();
        section.Harness.Run();

        var table = new Table([heading, .. backends.Select(backend => backend.Code()), "allocated"]);
        foreach ((Row row, Workload[][] runs) in cells)
        {
            string Cell(Workload[] pair) => row.Flops > 0
                ? $"{row.Flops / pair[0].Seconds / 1e9:F0} / {row.Flops / pair[1].Seconds / 1e9:F0} GFLOP/s"
                : $"{Time(pair[0].Seconds)} / {Time(pair[1].Seconds)}";
            table.Add([row.Name, .. runs.Select(Cell), Bytes(runs.Max(pair => pair.Max(run => run.Bytes)))]);
        }

        return table.ToString();
    }

    /// <summary>A row for an operation on a back end alone.</summary>
    public static Row Kernel(Section section, string name, Func<List<IDisposable>, IBackend, Action> prepare, double flops = 0) => new(
        name,
        (backend, threads) =>
            section.Harness.Add($"{name}, {backend.Word()}, threads {threads}", owned => prepare(owned, Open(owned, backend, threads))),
        flops);

    public static IBackend Open(List<IDisposable> owned, Backend backend, int? threads) => owned.Keep(Backends.Create(backend, threads));

    public static T Keep<T>(this List<IDisposable> owned, T owner)
        where T : IDisposable
    {
        owned.Add(owner);
        return owner;
    }

    /// <param name="Name">Its first cell.</param>
    /// <param name="Add">Adds the workload for a back end and a number of threads.</param>
    /// <param name="Flops">If given, the cells are rates in place of times.</param>
    public sealed record Row(string Name, Func<Backend, int, Workload> Add, double Flops = 0);
}
