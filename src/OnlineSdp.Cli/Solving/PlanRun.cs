using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Solving;

/// <summary>A search for the offline optimum that shows its progress, and that Ctrl-C ends with the best so far.</summary>
internal sealed class PlanRun : IProgress<PlanProgress>
{
    private volatile string caption = "planning";

    public static PlanResult Search(Func<PlanOptions, CancellationToken, PlanResult> search, PlanOptions options, Terminal terminal)
    {
        PlanRun? run = terminal.IsScreen ? new() : null;
        CancellationToken stop = terminal.EarlyStop.Offer();
        PlanResult plan;
        using (run is null ? null : new ProgressBar(null, () => (0, stop.IsCancellationRequested ? "stopping" : run.caption), terminal.Interruption))
        {
            plan = search(options with { Progress = run }, stop);
        }

        if (plan is { Status: StepStatus.Covered, IsGapClosed: false })
        {
            string cause = stop.IsCancellationRequested ? "was interrupted" : options.TimeLimit is null ? "stalled" : "ran out of time or stalled";
            string gaps = $"{Words.Gap(plan.Gap)}, where {Words.Gap(options.Gap)} was asked for";
            terminal.Tell($"note: The plan {cause}. It covers, but its gap is still open: {gaps}.");
        }

        return plan;
    }

    public void Report(PlanProgress value) =>
        caption = $"planning: cost {Words.Number(value.Cost)}, lower bound {Words.Number(value.LowerBound)}";
}
