using System.CommandLine;
using OnlineSdp.Cli.Generators;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Commands;

internal sealed class GenerateCommand : Command
{
    private const string FamilyList = "dense, factored, graph, setcover, trap, quantum, truss, network, blocks or mesh";

    private readonly Argument<string> family = new("FAMILY") { Description = $"One of {FamilyList}." };
    private readonly Argument<string[]> sizes = new("sizes")
    {
        Description = "dense, factored: variables dimension steps rank. graph: vertices edges. setcover: rows sets frequency. trap: rows. "
            + "quantum: edges dimension rank. truss: dimension steps height. network: vertices edges steps height. "
            + "blocks: variables dimension steps block-size. mesh: vertices height.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> variables = Choice.Value("--variables", "N", "The number of variables.", "-n", "--n", "--sets");
    private readonly Option<string> dimension = Choice.Value("--dimension", "M", "The size of the matrices.", "-m", "--m", "--rows", "--vertices");
    private readonly Option<string> steps = Choice.Value("--steps", "T", "The number of steps.");
    private readonly Option<string> edges = Choice.Value("--edges", "E", "The steps of a graph, or the variables of a network or hypergraph.");
    private readonly Option<string> rank = Choice.Value("--rank", "K", "The rank of each variable's matrix.");
    private readonly Option<string> frequency = Choice.Value("--frequency", "F", "The number of sets that hold each row.");
    private readonly Option<string> height = Choice.Value("--height", "H", "The nodes in a column of a truss, a network or a mesh.");
    private readonly Option<string> blockSize = Choice.Value("--block-size", "K", "The dimension of each block.");
    private readonly Option<string> upper = Choice.Value("--upper", "U", "A bound on every variable. The demands are scaled to fit it.");
    private readonly Option<bool> fullRows = Choice.Flag("--full-rows", "Grow a quantum hypergraph by whole rows, in place of factor entries.");
    private readonly Option<bool> shuffle = Choice.Flag("--shuffle", "Write the edges of a mesh in random order.");
    private readonly Option<string> seed = Choice.Value("--seed", "N", "The default is 0.");

    public GenerateCommand(Terminal terminal)
        : base("generate", "Write a random feasible stream to standard output.")
    {
        Add(family);
        Add(sizes);
        foreach (Option option in (Option[])[.. SizeOptions, upper, fullRows, shuffle, seed])
        {
            Add(option);
        }

        SetAction(parsed => Run(parsed, terminal));
    }

    private Option<string>[] SizeOptions => [variables, dimension, steps, edges, rank, frequency, height, blockSize];

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string name = parsed.GetRequiredValue(family);
        Family chosen = Choose(name);
        Dictionary<Option, int> given = ReadSizes(parsed, chosen, name);
        var recipe = new Recipe(chosen)
        {
            Variables = Size(variables),
            Dimension = Size(dimension),
            Steps = Size(steps),
            Rank = Size(rank),
            Frequency = Size(frequency),
            Height = Size(height),
            BlockSize = Size(blockSize),
            Upper = parsed.Real(upper) ?? double.PositiveInfinity,
            FullRows = Flag(fullRows, Family.Quantum),
            Shuffled = Flag(shuffle, Family.Mesh),
            Seed = parsed.Whole(seed) ?? 0,
        };
        terminal.Print(recipe.Write);
        return ExitCode.Success;

        int? Size(Option option) => given.TryGetValue(option, out int size) ? size : null;

        bool Flag(Option<bool> flag, Family owner) => parsed.Has(flag) && chosen != owner
            ? throw new RefusalException($"{flag.Name} is for the {owner.ToString().ToLowerInvariant()} family only.")
            : parsed.Has(flag);
    }

    private static Family Choose(string name) => string.Concat(name.Where(char.IsLetter)).ToLowerInvariant() switch
    {
        "dense" => Family.Dense,
        "factored" or "factors" or "rankone" or "gaussian" => Family.Factored,
        "graph" or "maxcut" => Family.Graph,
        "setcover" or "set" or "sets" or "cover" or "scp" => Family.SetCover,
        "trap" => Family.Trap,
        "quantum" or "hypergraph" or "quantumhypergraph" => Family.Quantum,
        "truss" => Family.Truss,
        "network" => Family.Network,
        "blocks" => Family.Blocks,
        "mesh" => Family.Mesh,
        _ => throw Choice.Refusal("FAMILY", name, FamilyList),
    };

    /// <summary>The family's sizes, from the bare numbers in order and from the options.</summary>
    private Dictionary<Option, int> ReadSizes(ParseResult parsed, Family chosen, string name)
    {
        Option<string>[] own = chosen switch
        {
            Family.Graph => [dimension, steps],
            Family.SetCover => [dimension, variables, frequency],
            Family.Trap => [dimension],
            Family.Quantum => [variables, dimension, rank],
            Family.Truss => [dimension, steps, height],
            Family.Network => [dimension, variables, steps, height],
            Family.Blocks => [variables, dimension, steps, blockSize],
            Family.Mesh => [dimension, height],
            _ => [variables, dimension, steps, rank],
        };
        string allowed = $"The sizes of {name} are {string.Join(", ", own.Select(option => option.Name))}.";
        var given = new Dictionary<Option, int>();
        string[] bare = parsed.GetValue(sizes) ?? [];
        for (int i = 0; i < bare.Length; i++)
        {
            bool isOption = bare[i].StartsWith("--", StringComparison.Ordinal);
            Set(i < own.Length && !isOption ? own[i] : null, isOption ? bare[i] : $"'{bare[i]}'", bare[i]);
        }

        foreach (Option<string> option in SizeOptions)
        {
            if (parsed.Text(option) is string text)
            {
                Option<string> meant = (option == edges, chosen) switch
                {
                    (true, Family.Graph) => steps,
                    (true, Family.Quantum or Family.Network) => variables,
                    _ => option,
                };
                Set(own.Contains(meant) ? meant : null, option.Name, text);
            }
        }

        return given;

        void Set(Option? size, string typed, string text)
        {
            if (size is null)
            {
                throw new RefusalException($"{typed} has no meaning here. {allowed}");
            }

            if (!given.TryAdd(size, (int)Choice.Whole(size.Name, text, size == steps ? 0 : 1, size == steps ? int.MaxValue : Limits.MaxVariables)))
            {
                throw new RefusalException($"{size.Name} is given twice. {allowed}");
            }
        }
    }
}
