using System.CommandLine;
using System.Diagnostics;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Cli.Solving;

namespace OnlineSdp.Cli.Commands;

internal sealed class PlanCommand : Command
{
    private readonly InputOptions input = new();
    private readonly PlanArguments search = new();
    private readonly ResultArguments result = new();

    public PlanCommand(Terminal terminal)
        : base("plan", "Cover all the steps at once, at nearly the least cost.")
    {
        input.AddTo(this, search.Gap, search.TimeLimit, result.Json, result.Dual, result.Threads);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        (PlanOptions options, Backend backend, int? threads) = (search.Read(parsed), input.Backend(parsed), result.ThreadCount(parsed));
        using InputFiles files = input.Read(parsed, terminal);
        OutputFile? dual = ResultArguments.Beside(parsed, result.Dual, files.InUse(), terminal);
        long start = Stopwatch.GetTimestamp();
        using OfflineInstance instance = files.Sum(backend, threads);
        PlanResult plan = files.Placing(() => PlanRun.Search(instance.Plan, options, terminal));
        var outcome = Outcome.Of(instance, plan, InputOptions.NameOf(files.Reader.Format), Stopwatch.GetElapsedTime(start).TotalSeconds);
        if (outcome.Direction is not null)
        {
            terminal.Tell($"infeasible: {files.Reader.File}: No purchase within the bounds covers the steps. "
                + "The result has a direction that falls short.");
        }

        outcome.Print(parsed.Has(result.Json), terminal);
        dual?.Write(stream => DualJson.Write(stream, plan.Dual));
        return outcome.ExitCode(terminal);
    }
}
