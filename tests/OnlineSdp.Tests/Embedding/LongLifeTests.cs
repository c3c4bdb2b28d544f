using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Embedding;

/// <summary>These measure the whole heap, so no other test runs beside them.</summary>
[CollectionDefinition(nameof(LongLifeTests), DisableParallelization = true)]
[Collection(nameof(LongLifeTests))]
public sealed class LongLifeTests
{
    [Theory, MemberData(nameof(Workload.All), MemberType = typeof(Workload))]
    public void A_warm_step_allocates_nothing(string kind, Policy policy, Backend backend)
    {
        var workload = new Workload(kind);
        using var solver = new OnlineSolver(workload.Problem, Property.Options(policy, backend));
        workload.Feed(solver, 200);
        (double cost, long before) = (solver.Cost, GC.GetAllocatedBytesForCurrentThread());
        workload.Feed(solver, 2500);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(solver.Cost > 2 * cost);
    }

    /// <summary>Along replaced axes the dual allows for its rounding and keeps a square root, at every step.</summary>
    [Theory, MemberData(nameof(Property.Solvers), MemberType = typeof(Property))]
    public void A_warm_step_allocates_nothing_where_two_coordinates_nearly_agree(Policy policy, Backend backend)
    {
        static double[][] Rows(int count, int seed) =>
            Array.ConvertAll(Families.Gaussian(count, 8, seed), g => (double[])[g[1] + (1e-5 * g[0]), .. g[1..]]);
        double[][] demands = Rows(1500, seed: 2);
        using var solver = new OnlineSolver(CoveringProblem.FromRows(Rows(40, seed: 1)), Property.Options(policy, backend));
        Array.ForEach(demands[..200], g => solver.Add(g));
        (double bound, long before) = (solver.LowerBound, GC.GetAllocatedBytesForCurrentThread());
        foreach (double[] g in demands.AsSpan(200))
        {
            solver.Add(g);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(solver.LowerBound > 2 * bound);
        Assert.Equal(MatrixForm.Factored, solver.GetPacking().Matrix.Form);
    }

    /// <summary>ONLINESDP_STEPS sets the length.</summary>
    [Theory, MemberData(nameof(Workload.All), MemberType = typeof(Workload))]
    public void A_long_stream_stays_covered_in_flat_memory(string kind, Policy policy, Backend backend)
    {
        const int Checks = 5;
        var workload = new Workload(kind);
        using var solver = new OnlineSolver(workload.Problem, Property.Options(policy, backend));
        long[] heap = new long[Checks];
        for (int check = 0; check < Checks; check++)
        {
            workload.Feed(solver, (Property.Setting("ONLINESDP_STEPS") ?? 10_000) / Checks);
            Check(solver, workload.Model);
            heap[check] = GC.GetTotalMemory(forceFullCollection: true);
        }

        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{solver.Steps} steps, certified ratio {solver.CertifiedRatio:F2}, heap {heap[^1] - heap[0]:+0;-0} bytes");
        Assert.InRange(heap[^1] - heap[0], long.MinValue, 100_000);
    }

    private static void Check(OnlineSolver solver, Model model)
    {
        double[] x = solver.Solution.ToArray();
        Assert.True(model.Covers(x));
        Assert.Equal(model.Cost(x), solver.Cost, 1e-10 * solver.Cost);
        model.Check(solver.GetDual(), model.Cover(x));
    }
}
