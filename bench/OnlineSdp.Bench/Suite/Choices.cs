using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Suite;

/// <summary>What a user chooses: the form of the matrices, the policy, the back end and the threads.</summary>
internal static class Choices
{
    /// <summary>Aᵢ = aᵢaᵢᵀ in each form, with n = 600, m = 60 and 100 steps. The diagonal form drops the other entries.</summary>
    public static string Forms(Section section)
    {
        (MatrixForm Form, int Entries)[] rows =
            [(MatrixForm.Factored, 60), (MatrixForm.Dense, 60), (MatrixForm.Factored, 4), (MatrixForm.Sparse, 4), (MatrixForm.Diagonal, 4)];
        return Grid.Measure(section, "non-zeros in aᵢ, form", rows.Select(row =>
            Stream(section, $"{row.Entries}, {row.Form.Word()}", new(() => Generated.InForm(row.Form, 600, 60, 100, row.Entries)), new())));
    }

    public static string Policies(Section section)
    {
        Lazy<IInstance> graph = Generated.Graph(100, 500), free = Generated.Factored(400, 20, 100), box = Generated.Factored(400, 20, 100, upper: 1);
        var paper = new SolverOptions { Policy = Policy.Paper };
        return Grid.Measure(section, "instance and policy",
        [
            Stream(section, "graph, m = 1,000, 3,000 edges: `lean`", Generated.Graph(1000, 3000), new()),
            Stream(section, "graph, m = 100, 500 edges: `lean`", graph, new()),
            Stream(section, "the same: `paper`", graph, paper),
            Stream(section, "factored, n = 400, m = 20, 100 steps: `lean`", free, new()),
            Stream(section, "the same: `paper`", free, paper),
            Stream(section, "the same with bounds of 1: `lean`", box, new()),
            Stream(section, "the same with bounds of 1: `paper`", box, paper),
        ]);
    }

    /// <summary>
    /// The solver's flop rate against the back end's own product on the same threads. The rate is the textbook count for the matrix kernels
    /// over the whole time, parsing included. A faster back end has a lower share: it speeds up the blocked updates, but not the probes.
    /// </summary>
    public static string Efficiency(Section section)
    {
        const int Order = 2000;
        (IInstance g14, IInstance g22) = (section.Data["G14"], section.Data["G22"]);
        var rows = section.EveryBackend().Select(backend => (
            Backend: backend,
            Small: section.Harness.AddStream("G14", new(g14), new() { Backend = backend }),
            Large: section.Harness.AddStream("G22", new(g22), new() { Backend = backend }, isLong: true),
            Product: section.Harness.Add($"product, {backend.Word()}", owned => DenseKernels.Product(owned, Grid.Open(owned, backend, null), Order))))
            .ToArray();
        section.Harness.Run();

        var table = new Table("back end", "G14", "G22", "GFLOP/s on G22", "GFLOP/s of a 2,000³ product", "share");
        foreach (var row in rows)
        {
            double rate = g22.Solve(new() { Backend = row.Backend }).Flops / row.Large.Seconds / 1e9;
            double peak = 2 * Math.Pow(Order, 3) / row.Product.Seconds / 1e9;
            table.Add(row.Backend.Word(), Time(row.Small.Seconds), Time(row.Large.Seconds), Figure(rate), Figure(peak), $"{rate / peak:F2}");
        }

        return table.ToString();
    }

    private static Grid.Row Stream(Section section, string name, Lazy<IInstance> instance, SolverOptions options) =>
        new(name, (backend, threads) => section.Harness.AddStream(name, instance, options with { Backend = backend, Threads = threads }));
}
