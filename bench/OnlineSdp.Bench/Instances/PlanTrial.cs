using System.Diagnostics;

namespace OnlineSdp.Bench.Instances;

/// <summary>One plan of all the steps at once, with its cover and its gap confirmed afterwards.</summary>
internal sealed class PlanTrial : ITrial
{
    public PlanTrial(IInstance instance, SolverOptions options)
    {
        long start = Stopwatch.GetTimestamp(), allocated = GC.GetAllocatedBytesForCurrentThread();
        using IPlayback steps = instance.Open();
        using var offline = new OfflineInstance(steps.Problem, options);
        while (steps.MoveNext())
        {
            steps.ApplyTo(offline);
        }

        PlanResult plan = offline.Plan();
        (Seconds, Bytes) = (Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - allocated);
        if (plan.Status != StepStatus.Covered)
        {
            throw new BenchException("The plan is infeasible. Only an instance that can be covered can be measured.");
        }

        (Backend, Cost, CertifiedRatio) = (offline.Backend, plan.Cost, 1 + plan.Gap);
        Fault = !offline.Verify(plan.Solution.Span).Covered ? "the plan does not cover the target"
            : !plan.IsGapClosed ? $"the plan's gap is open, at {plan.Gap:G3}"
            : null;
    }

    public Backend Backend { get; }

    public double Seconds { get; }

    public long Bytes { get; }

    public double Cost { get; }

    public double CertifiedRatio { get; }

    public string? Fault { get; }
}
