using System.CommandLine;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

internal sealed class ExportCommand : Command
{
    private readonly InputOptions input = new();
    private readonly Option<string> output = Choice.Value("--output", "OUT.dat-s", "Where to write; - is standard output.", "-o");
    private readonly Option<bool> omit = Choice.Flag("--omit-nonnegativity", "Leave out x >= 0. Right only where the cover implies it.");

    public ExportCommand(Terminal terminal)
        : base("export", "Write the last target and the separate demands as an SDPA file, for an offline solver.")
    {
        output.Required = true;
        input.AddTo(this, output, omit);
        SetAction(parsed => Run(parsed, terminal));
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        Backend backend = input.Backend(parsed);
        using InputFiles files = input.Read(parsed, terminal);
        var file = new OutputFile(output.Name, parsed.Text(output)!, files.InUse(), terminal);
        using OfflineInstance instance = files.Sum(backend);
        SymmetricMatrix target = files.Placing(() => instance.Target);
        file.Write(stream => SdpaWriter.Write(stream, instance.Problem, target, instance.Required, parsed.Has(omit)));
        if (instance.Problem.Owned.ContainsAnyExcept(0))
        {
            string bought = Words.Count(instance.Problem.Variables, "variable");
            terminal.Tell($"note: The file begins with {bought} for what is bought, and the rest are what is owned.");
        }

        return ExitCode.Success;
    }
}
