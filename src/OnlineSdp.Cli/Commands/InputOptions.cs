using System.CommandLine;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

/// <summary>The arguments that name an instance and say how to read it, for every command that takes one.</summary>
internal sealed class InputOptions
{
    private static readonly (string Name, InputFormat Format)[] Formats =
    [
        ("stream", InputFormat.Stream), ("sdpa", InputFormat.Sdpa), ("graph", InputFormat.Graph), ("orlib", InputFormat.OrLibrary),
        ("rail", InputFormat.Rail), ("mtx", InputFormat.MatrixMarket), ("edges", InputFormat.EdgeList), ("dimacs", InputFormat.Dimacs),
        ("metis", InputFormat.Metis), ("hitting", InputFormat.HittingSet),
    ];

    private readonly Argument<string[]> file =
        new("FILE") { Description = "The instance, or - for standard input.", Arity = ArgumentArity.ZeroOrMore };

    private readonly Option<string> candidates = Choice.Value("--candidates", "TABLE", "In place of FILE: a row a for each variable, with A = aa'.");
    private readonly Option<string> demands = Choice.Value("--demands", "TABLE", "With --candidates: a row g for each step, B += gg'.");

    private readonly Option<bool> each = Choice.Flag("--each", "Cover every demand by itself, in place of their sum.");
    private readonly Option<string> upper = Choice.Value("--upper", "U", "A bound for every variable that has none.");
    private readonly Option<string> backend = Choice.Value("--backend", "auto|mkl|openblas|managed", "By default, the first that works.");
    private readonly Option<string> format =
        Choice.Value("--format", string.Join('|', Formats.Select(known => known.Name)), "By default told from the content.");

    private readonly Option<string> encoding = Choice.Value("--encoding", "NAME", "The code page of text that is not Unicode.");
    private readonly Option<string> separator = Choice.Value("--separator", "C", "What separates a table's cells: , ; | : tab or space.");
    private readonly Option<string> decimalMark = Choice.Value("--decimal", "C", "A table's decimal mark: point or comma.");
    private readonly Option<string> header = Choice.Value("--header", "true|false", "Whether the tables have a row of column names.");
    private readonly Option<string> tolerance = Choice.Value("--tolerance", "T", "The relative error allowed in the data. The default is 1e-5.");
    private readonly Option<string> mend = Choice.Value("--mend", "E", "Add at most E to the diagonal of a matrix that rounding left indefinite.");
    private readonly Option<string[]> ignore = new("--ignore") { HelpName = "NAME,...", Description = "Columns to leave out of the tables." };

    /// <summary>Adds the arguments to a command, with its own among them.</summary>
    public void AddTo(Command command, params Option[] own)
    {
        command.Add(file);
        Option[] all = [candidates, demands, each, .. own, upper, backend, format, encoding, separator, decimalMark, header, ignore, tolerance, mend];
        foreach (Option option in all)
        {
            command.Add(option);
        }
    }

    public static string NameOf(InputFormat read) => Array.Find(Formats, known => known.Format == read).Name ?? "tables";

    public Backend Backend(ParseResult parsed) => (Backend)Math.Max(0, parsed.Pick(backend));

    public InputFiles Read(ParseResult parsed, Terminal terminal)
    {
        var files = new List<string>();
        foreach (System.CommandLine.Parsing.Token token in parsed.GetResult(file)?.Tokens ?? [])
        {
            bool isOption = token.Value.Length > 1 && token.Value[0] == '-' && !Path.Exists(token.Value);
            files.Add(isOption ? throw new RefusalException($"There is no option {token.Value}. See --help.") : token.Value);
        }

        ReadOptions options = ReadOptions(parsed);
        return (files.Count, parsed.Text(candidates), parsed.Text(demands)) switch
        {
            (1, null, null) => new InputFiles(null, files[0], options, terminal),
            (0, null, null) => throw new RefusalException("Give a FILE, - for standard input, or --candidates and --demands. See --help."),
            (_, null, null) => throw new RefusalException($"Give one FILE, not {files.Count}. Two tables go to --candidates and --demands."),
            ( > 0, _, _) => throw new RefusalException("Give either a FILE or --candidates and --demands, not both."),
            (_, "-", "-") => throw new RefusalException("Only one of the two tables can come from standard input."),
            (_, string first, string second) => new InputFiles(first, second, options, terminal),
            _ => throw new RefusalException("Tables come in pairs. Give both --candidates and --demands."),
        };
    }

    private ReadOptions ReadOptions(ParseResult parsed) => new()
    {
        Format = parsed.Pick(format) is int place and >= 0 ? Formats[place].Format : InputFormat.Auto,
        Each = parsed.Has(each),
        DefaultUpper = parsed.Real(upper),
        Tolerance = parsed.Real(tolerance) ?? CoveringProblem.DefaultTolerance,
        Mend = parsed.Real(mend) ?? 0,
        Ignore = Ignored(parsed),
        Encoding = parsed.Text(encoding),
        Separator = Character(parsed, separator, "one of , ; | : tab and space"),
        DecimalMark = Character(parsed, decimalMark, "point or comma"),
        Header = parsed.Has(header) ? parsed.Pick(header) == 0 : null,
    };

    private List<string> Ignored(ParseResult parsed)
    {
        List<string> names = [];
        foreach (System.CommandLine.Parsing.Token token in parsed.GetResult(ignore)?.Tokens ?? [])
        {
            names.AddRange(token.Value.StartsWith("--", StringComparison.Ordinal)
                ? throw new RefusalException($"{ignore.Name} needs a value, and is followed by '{token.Value}'.")
                : token.Value.Split(',', StringSplitOptions.TrimEntries));
        }

        return names.Count == 0 || parsed.Has(candidates) || parsed.Has(demands)
            ? names
            : throw new RefusalException($"{ignore.Name} names columns of tables. Give it with --candidates and --demands.");
    }

    private static char? Character(ParseResult parsed, Option<string> option, string allowed) => parsed.Text(option)?.ToLowerInvariant() switch
    {
        null => null,
        "tab" or @"\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        "point" or "dot" => '.',
        [char only] => only,
        string text => throw Choice.Refusal(option.Name, text, allowed),
    };
}
