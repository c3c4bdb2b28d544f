using System.CommandLine;
using System.Text;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

internal sealed class VerifyCommand : Command
{
    private readonly InputOptions input = new();
    private readonly Option<string> solution = Choice.Value("--solution", "RESULT.json", "The output of solve --json, or - for standard input.");
    private readonly Option<bool> json = Choice.Flag("--json", "Print one JSON object in place of the summary.");

    public VerifyCommand(Terminal terminal)
        : base("verify", "Recompute from the data whether a solution covers the last target and every separate demand.")
    {
        solution.Required = true;
        input.AddTo(this, solution, json);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        Backend backend = input.Backend(parsed);
        using InputFiles files = input.Read(parsed, terminal);
        string path = parsed.Text(solution)!;
        if (path == "-" && files.UsesStandardInput)
        {
            throw new RefusalException("Only one of the instance and the solution can come from standard input.");
        }

        string name = path == "-" ? "standard input" : path;
        double[] x = SolutionFile.Read(path == "-" ? terminal.OpenInput() : InputFiles.OpenFile(path), name);
        CoveringProblem problem = files.Reader.Problem;
        if (x.Length != problem.Variables)
        {
            string counts = $"x has {Words.Count(x.Length, "value")}, and the instance has {Words.Count(problem.Variables, "variable")}.";
            throw new InputFormatException(name, null, counts + " Give a solution of this instance.");
        }

        using OfflineInstance instance = files.Sum(backend);
        CoverReport report = files.Placing(() => instance.Verify(x));
        if (parsed.Has(json))
        {
            terminal.Print(stream => WriteJson(stream, report, instance.Steps));
        }
        else
        {
            terminal.Print(Describe(report, problem, x));
        }

        return report.Covered ? ExitCode.Success : ExitCode.NoCover;
    }

    private static void WriteJson(Stream output, CoverReport report, long steps) => JsonOutput.WriteObject(output, json =>
    {
        json.WriteBoolean("covered"u8, report.Covered);
        json.WriteBoolean("withinBounds"u8, report.WithinBounds);
        json.WriteReal("load"u8, report.Load);
        json.WriteReal("cost"u8, report.Cost);
        json.WriteNumber("steps"u8, steps);
    });

    private static string Describe(CoverReport report, CoveringProblem problem, double[] x)
    {
        var text = new StringBuilder(report.Covered ? "covered\n\n" : "no cover\n\n");
        Summary.Row(text, "cost", Words.Number(report.Cost, 10));
        Summary.Row(text, "load", Words.Number(report.Load, 12) + "  (the least multiple of x that covers)");
        for (int i = 0; i < x.Length; i++)
        {
            if (x[i] < 0 || x[i] > problem.UpperBounds[i])
            {
                string name = problem.Name(i) is string own ? $" ({Words.Label(own, 40)})" : "";
                string bound = x[i] < 0 ? "below 0" : "above its bound of " + Words.Number(problem.UpperBounds[i], 16);
                Summary.Row(text, "out of bounds", $"x[{Words.Whole(i)}]{name} is {Words.Number(x[i], 16)}, {bound}");
                break;
            }
        }

        return text.ToString();
    }
}
