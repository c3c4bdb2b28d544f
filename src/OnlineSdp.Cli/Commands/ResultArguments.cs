using System.CommandLine;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Commands;

/// <summary>The options that <c>solve</c> and <c>plan</c> share, apart from their input.</summary>
internal sealed class ResultArguments
{
    public Option<bool> Json { get; } = Choice.Flag("--json", "Print one JSON object in place of the summary.");

    public Option<string> Dual { get; } = Choice.Value("--dual", "FILE", "Write the dual solution that proves the lower bound.");

    public Option<string> Threads { get; } = Choice.Value("--threads", "N", "The most threads to use. By default, as many as the size repays.");

    /// <summary>The file of an option that cannot share standard output with the result.</summary>
    public static OutputFile? Beside(ParseResult parsed, Option<string> option, List<(string Role, string Path)> inUse, Terminal terminal)
    {
        OutputFile? file = parsed.Text(option) is string path ? new OutputFile(option.Name, path, inUse, terminal) : null;
        return file is { IsStandardOutput: true } ? throw Choice.Refusal(option.Name, file.Name, "the path of a file") : file;
    }

    public int? ThreadCount(ParseResult parsed) => (int?)parsed.Whole(Threads, 1, int.MaxValue);
}
