namespace OnlineSdp;

/// <summary>How far a plan goes.</summary>
public sealed record PlanOptions
{
    /// <summary>The plan ends when its cost is at most 1 + this times its lower bound.</summary>
    public double Gap { get; init; } = 0.01;

    /// <summary>When to stop with the gap still open. Checking the best cover so far takes a little longer.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Is told of the two ends every few rounds, on the planning thread.</summary>
    public IProgress<PlanProgress>? Progress { get; init; }
}

/// <summary>A plan on its way.</summary>
/// <param name="Cost">About what the best cover so far costs. It is infinite before there is one.</param>
/// <param name="LowerBound">The best bound so far.</param>
public readonly record struct PlanProgress(double Cost, double LowerBound);
