using System.CommandLine;
using System.Diagnostics;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Commands;

internal sealed class PlanCommand : Command
{
    private readonly InputOptions input = new();
    private readonly Option<string> gap = Choice.Value("--gap", "G", "Stop when the cost is within this share of the bound. The default is 0.01.");
    private readonly Option<string> timeLimit = Choice.Value("--time-limit", "SECONDS", "Stop after so long, with the best cover and bound so far.");
    private readonly Option<bool> json = Choice.Flag("--json", "Print one JSON object in place of the summary.");

    public PlanCommand(Terminal terminal)
        : base("plan", "Cover all the steps at once, at nearly the least cost.")
    {
        input.AddTo(this, gap, timeLimit, json);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        long start = Stopwatch.GetTimestamp();
        var options = new PlanOptions
        {
            Gap = parsed.Real(gap) ?? new PlanOptions().Gap,
            TimeLimit = parsed.Real(timeLimit) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, 1e9)) : null,
        };
        using InputFiles files = input.Read(parsed, terminal);
        using OfflineInstance instance = files.Sum(input.Backend(parsed));
        PlanResult plan = files.Placing(() => instance.Plan(options, terminal.Interruption));
        terminal.Print(stream => JsonOutput.WriteObject(stream, json =>
        {
            json.WriteString("status"u8, plan.Status == StepStatus.Covered ? "covered" : "infeasible");
            json.WriteReal("cost"u8, plan.Cost);
            json.WriteReal("lowerBound"u8, plan.LowerBound);
            json.WriteNumber("witnesses"u8, 0);
            json.WriteNumber("seconds"u8, Stopwatch.GetElapsedTime(start).TotalSeconds);
            json.WriteList("x"u8, plan.Solution.Span);
        }));
        return plan.Status == StepStatus.Covered ? ExitCode.Success : ExitCode.Infeasible;
    }
}
