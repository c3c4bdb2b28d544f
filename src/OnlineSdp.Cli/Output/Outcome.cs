namespace OnlineSdp.Cli.Output;

/// <summary>The end of a run of <c>solve</c>.</summary>
/// <param name="Problem">The variables.</param>
/// <param name="Solver">The state after the last accepted step.</param>
/// <param name="Options">What the solver was asked for.</param>
/// <param name="Direction">The proof that the next step cannot be covered, or null if every step was.</param>
/// <param name="Seconds">The time from opening the input to certifying the cover.</param>
internal sealed record Outcome(CoveringProblem Problem, OnlineSolver Solver, SolverOptions Options, double[]? Direction, double Seconds)
{
    /// <summary>The format that was read, as <c>--format</c> spells it.</summary>
    public required string Format { get; init; }

    /// <summary>The steps that came from a checkpoint.</summary>
    public long ResumedSteps { get; init; }

    public string Status => Direction is null ? "covered" : "infeasible";
}
