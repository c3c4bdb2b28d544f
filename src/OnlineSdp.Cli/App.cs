using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using OnlineSdp.Cli.Commands;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli;

/// <summary>Parses the arguments, runs a command, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            ParseResult parsed = CreateRoot(terminal).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            return parsed.Action is ParseErrorAction ? Reject(parsed, terminal) : Invoke(parsed, terminal);
        }
        catch (Exception error)
        {
            return Report(error, terminal);
        }
    }

    private static Command CreateRoot(Terminal terminal) =>
        new("onlinesdp", "Keeps a sum of matrices above a growing target at low cost, and never takes a purchase back.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            new SolveCommand(terminal),
            new PlanCommand(terminal),
            new VerifyCommand(terminal),
            new ExportCommand(terminal),
            new GenerateCommand(terminal),
            new DoctorCommand(terminal),
        };

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        using var help = new StringWriter();
        int code = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = help, Error = help });
        terminal.Print(help.ToString());
        return code;
    }

    private static int Reject(ParseResult parsed, Terminal terminal)
    {
        foreach (ParseError error in parsed.Errors)
        {
            terminal.Tell($"error: {error.Message}");
        }

        terminal.Tell(parsed.CommandResult == parsed.RootCommandResult
            ? "The commands are solve, plan, verify, export, generate and doctor. See 'onlinesdp --help'."
            : $"See 'onlinesdp {parsed.CommandResult.Command.Name} --help'.");
        return ExitCode.BadInput;
    }

    private static int Report(Exception error, Terminal terminal)
    {
        switch (error)
        {
            case OperationCanceledException:
                return ExitCode.Interrupted;
            case OutputClosedException:
                return ExitCode.OutputClosed;
            case RefusalException or InputFormatException or CoveringInputException or PrecisionException or BackendUnavailableException
                or IOException or UnauthorizedAccessException or OutOfMemoryException:
                terminal.Tell($"error: {Words.Cause(error)}");
                return ExitCode.BadInput;
            default:
                terminal.Tell($"internal fault: {error}");
                return ExitCode.Fault;
        }
    }
}
