using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Output;

/// <summary>The end of a run of <c>solve</c> or <c>plan</c>.</summary>
/// <param name="Problem">The variables, with those that came between steps, in the last dimension.</param>
/// <param name="X">The solution.</param>
/// <param name="Cost">What it costs, beyond what was owned.</param>
/// <param name="LowerBound">The best bound that was proven.</param>
/// <param name="Steps">The steps that were accepted.</param>
/// <param name="Backend">The back end that was used.</param>
/// <param name="Format">The format that was read, as <c>--format</c> spells it.</param>
/// <param name="Seconds">The time from opening the input to the last check.</param>
internal sealed record Outcome(
    CoveringProblem Problem, ReadOnlyMemory<double> X, double Cost, double LowerBound, long Steps, Backend Backend, string Format, double Seconds)
{
    /// <summary>The proof that a step cannot be covered, or null if every step was.</summary>
    public double[]? Direction { get; init; }

    /// <summary>Null for <c>plan</c>.</summary>
    public OnlineRun? Online { get; init; }

    /// <summary>The result of <c>plan</c>, or of <c>--hindsight</c>.</summary>
    public PlanResult? Plan { get; init; }

    public string Status => Direction is null ? "covered" : "infeasible";

    public string Policy => Online is null ? "plan" : Words.Of(Online.Options.Policy);

    public double CertifiedRatio => Cost == 0 ? 1 : Cost / LowerBound;

    public static Outcome Of(OfflineInstance instance, PlanResult plan, string format, double seconds) =>
        new(instance.Problem, plan.Solution, plan.Cost, plan.LowerBound, instance.Steps, instance.Backend, format, seconds)
        {
            Direction = plan.Status == StepStatus.Infeasible ? plan.Direction.ToArray() : null,
            Plan = plan,
        };

    public void Print(bool asJson, Terminal terminal)
    {
        if (asJson)
        {
            terminal.Print(stream => ResultJson.Write(stream, this));
        }
        else
        {
            terminal.Print(Summary.Of(this));
        }
    }

    public int ExitCode(Terminal terminal) =>
        terminal.EarlyStop.WasRequested ? Cli.ExitCode.Interrupted : Direction is null ? Cli.ExitCode.Success : Cli.ExitCode.Infeasible;
}

/// <summary>What only a run of <c>solve</c> has.</summary>
/// <param name="Options">What the solver was asked for.</param>
/// <param name="Statistics">Its work.</param>
/// <param name="FractionalCost">The cost before rounding.</param>
/// <param name="ResumedSteps">The steps that came from a checkpoint.</param>
internal sealed record OnlineRun(SolverOptions Options, SolverStatistics Statistics, double FractionalCost, long ResumedSteps);
