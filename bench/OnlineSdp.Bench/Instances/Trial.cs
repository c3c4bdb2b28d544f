using System.Diagnostics;

namespace OnlineSdp.Bench.Instances;

/// <summary>One pass over an instance with every step timed, and afterwards the cover confirmed and the bound improved.</summary>
internal sealed class Trial : ITrial
{
    public Trial(IInstance instance, SolverOptions options)
    {
        List<double> times = [];
        List<long> bytes = [];
        using IPlayback steps = instance.Open();
        long start = Stopwatch.GetTimestamp(), allocated = GC.GetAllocatedBytesForCurrentThread();
        using var solver = new OnlineSolver(steps.Problem, options);
        (SetUpSeconds, Bytes) = (Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - allocated);
        while (steps.MoveNext())
        {
            (allocated, start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            steps.Cover(solver);
            (long end, long used) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread() - allocated);
            times.Add((double)(end - start) / Stopwatch.Frequency);
            bytes.Add(used);
        }

        if (times.Count == 0)
        {
            throw new BenchException("The instance has no steps, so there is nothing to measure.");
        }

        (StepSeconds, Statistics, Backend, Cost) = (times, solver.Statistics, solver.Backend, solver.Cost);
        List<long> warm = bytes[((bytes.Count + 1) / 2)..];
        (Bytes, WarmBytes, AllocatingSteps) = (Bytes + bytes.Sum(), warm.Sum(), warm.Count(used => used > 0));
        Fault = !solver.Certify() && !solver.Verify().Covered ? "the solution does not cover the target"
            : options.Integer && !Array.TrueForAll(solver.Solution.ToArray(), double.IsInteger) ? "the solution is not in whole units"
            : null;
        solver.ImproveBound();
        CertifiedRatio = solver.CertifiedRatio;
    }

    public Backend Backend { get; }

    public double SetUpSeconds { get; }

    public IReadOnlyList<double> StepSeconds { get; }

    public double Seconds => SetUpSeconds + StepSeconds.Sum();

    public long Bytes { get; }

    /// <summary>What the second half of the steps allocated, together.</summary>
    public long WarmBytes { get; }

    /// <summary>The steps of the second half that allocated anything.</summary>
    public int AllocatingSteps { get; }

    public SolverStatistics Statistics { get; }

    public double Cost { get; }

    public double CertifiedRatio { get; }

    public string? Fault { get; }
}
