using System.CommandLine;
using System.Text;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

internal sealed class VerifyCommand : Command
{
    private readonly InputOptions input = new();
    private readonly Option<string> solution = Choice.Value("--solution", "RESULT.json", "The result of solve or plan, or - for standard input.");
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
        double[] x = SolutionFile.Read(path, "solution", files, terminal);
        using OfflineInstance instance = files.Sum(backend);
        CoveringProblem problem = files.Placing(() => instance.Problem);
        if (x.Length != problem.Variables)
        {
            string counts = $"x has {Words.Count(x.Length, "value")}, and the instance has {Words.Count(problem.Variables, "variable")}.";
            throw new InputFormatException(InputFiles.Name(path), null, counts + " Give a solution of this instance.");
        }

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
            if (x[i] < problem.Owned[i] || x[i] > problem.UpperBounds[i])
            {
                string bound = x[i] > problem.UpperBounds[i] ? "above its bound of " + Words.Number(problem.UpperBounds[i], 16)
                    : problem.Owned[i] > 0 ? $"below the {Words.Number(problem.Owned[i], 16)} that is owned"
                    : "below 0";
                Summary.Row(text, "out of bounds", $"{Words.Variable(i, problem.Name(i))} is {Words.Number(x[i], 16)}, {bound}");
                break;
            }
        }

        return text.ToString();
    }
}
