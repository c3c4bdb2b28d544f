using System.CommandLine;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Cli.Solving;

namespace OnlineSdp.Cli.Commands;

internal sealed class SolveCommand : Command
{
    private readonly InputOptions input = new();
    private readonly Option<string> policy = Choice.Value("--policy", "lean|paper", "How much to buy. The default is lean.");
    private readonly Option<bool> integer = Choice.Flag("--integer", "Buy whole units only, by online rounding.");
    private readonly Option<string> seed = Choice.Value("--seed", "N", "The seed of the rounding. The default is 0.");
    private readonly Option<string> advice = Choice.Value("--advice", "RESULT.json", "Lean towards this x, such as the plan of a forecast.");
    private readonly Option<string> trust = Choice.Value("--trust", "T", "How far to trust the advice, from 0 to 1. The default is 0.5.");
    private readonly Option<bool> hindsight = Choice.Flag("--hindsight", "After the last step, plan them all, to see what being online cost.");
    private readonly PlanArguments search = new();
    private readonly ResultArguments result = new();
    private readonly Option<string> trace = Choice.Value("--trace", "FILE", "Write a JSON line a step, at once; - is standard output.");
    private readonly Option<string> plot = Choice.Value("--plot", "FILE.svg", "Draw the cost and the lower bound over the steps.");
    private readonly Option<string> packing = Choice.Value("--packing", "FILE", "Write the online solution of the packing problem.");
    private readonly Option<string> checkpoint = Choice.Value("--checkpoint", "FILE", "Save the state there, and resume from it if it exists.");

    public SolveCommand(Terminal terminal)
        : base("solve", "Cover each step as it arrives.")
    {
        input.AddTo(
            this, policy, integer, seed, advice, trust, hindsight, search.Gap, search.TimeLimit,
            result.Json, trace, plot, result.Dual, packing, checkpoint, result.Threads);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        var options = new SolverOptions
        {
            Policy = parsed.Pick(policy) == 1 ? Policy.Paper : Policy.Lean,
            Backend = input.Backend(parsed),
            Threads = result.ThreadCount(parsed),
            Integer = parsed.Has(integer),
            Seed = parsed.Whole(seed) ?? 0,
        };
        (Option, Option)[] pairs = [(trust, advice), (search.Gap, hindsight), (search.TimeLimit, hindsight)];
        foreach ((Option detail, Option main) in pairs)
        {
            if (parsed.Has(detail) && !parsed.Has(main))
            {
                throw new RefusalException($"{detail.Name} has no effect by itself. Give it with {main.Name}.");
            }
        }

        PlanOptions? plan = parsed.Has(hindsight) ? search.Read(parsed) : null;
        using InputFiles files = input.Read(parsed, terminal);
        SolveOutputs outputs = Outputs(parsed, files, terminal);
        return new SolveRun(files, options, outputs, terminal) { Advisor = Advisor(parsed, files, options, terminal), Hindsight = plan }.Run();
    }

    private Advisor? Advisor(ParseResult parsed, InputFiles files, SolverOptions options, Terminal terminal)
    {
        if (parsed.Text(advice) is not string path)
        {
            return null;
        }

        double share = parsed.Real(trust, most: 1) ?? OnlineSolver.DefaultTrust;
        return options.Policy == Policy.Paper && share > 0
            ? throw new RefusalException($"The paper policy takes no advice. Leave out {advice.Name} or {policy.Name}.")
            : new Advisor(SolutionFile.Read(path, "advice", files, terminal), share, InputFiles.Name(path));
    }

    private SolveOutputs Outputs(ParseResult parsed, InputFiles files, Terminal terminal)
    {
        List<(string Role, string Path)> inUse = files.InUse();
        if (parsed.Text(advice) is string advised and not "-")
        {
            inUse.Add(("the advice", advised));
        }

        OutputFile? traced = parsed.Text(trace) is string path ? new OutputFile(trace.Name, path, inUse, terminal) : null;
        var outputs = new SolveOutputs(parsed.Has(result.Json), traced, Beside(plot), Beside(result.Dual), Beside(packing), Beside(checkpoint));
        if (outputs.Checkpoint is { } saved)
        {
            // The library writes this file first, and then renames it.
            _ = saved.IsDevice
                ? throw Choice.Refusal(checkpoint.Name, saved.Name, "the path of a file")
                : new OutputFile(checkpoint.Name, saved.Path + ".partial", inUse, terminal);
        }

        return outputs;

        OutputFile? Beside(Option<string> option) => ResultArguments.Beside(parsed, option, inUse, terminal);
    }
}
