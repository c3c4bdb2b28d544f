namespace OnlineSdp.Bench.Instances;

/// <summary>A problem and its steps, which can be played any number of times.</summary>
internal interface IInstance
{
    IPlayback Open();
}

/// <summary>One pass over an instance.</summary>
internal interface IPlayback : IDisposable
{
    CoveringProblem Problem { get; }

    bool MoveNext();

    StepResult ApplyTo(OnlineSolver solver);

    void ApplyTo(OfflineInstance offline);
}

internal static class InstanceExtensions
{
    /// <summary>Covers every step with a new solver, and does nothing else.</summary>
    public static SolverStatistics Solve(this IInstance instance, SolverOptions options)
    {
        using IPlayback steps = instance.Open();
        using var solver = new OnlineSolver(steps.Problem, options);
        while (steps.MoveNext())
        {
            steps.Cover(solver);
        }

        return solver.Statistics;
    }

    /// <summary>A time for a stream that stopped early would mean nothing, so an infeasible step is an error.</summary>
    public static void Cover(this IPlayback steps, OnlineSolver solver)
    {
        if (steps.ApplyTo(solver).Status != StepStatus.Covered)
        {
            throw new BenchException($"Step {solver.Steps + 1} is infeasible. Only an instance that can be covered can be measured.");
        }
    }
}
