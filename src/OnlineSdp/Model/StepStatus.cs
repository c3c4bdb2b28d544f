namespace OnlineSdp;

/// <summary>The outcome of a step.</summary>
public enum StepStatus
{
    /// <summary>The step is accepted, and the solution covers the new target.</summary>
    Covered,

    /// <summary>No solution covers the new target. The solver is as it was before the step.</summary>
    Infeasible,
}
