using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using OnlineSdp.Bench.Instances;
using OnlineSdp.Cli.Generators;

namespace OnlineSdp.Bench.Gate;

/// <summary>The instances that the gate runs, and the most that each may use.</summary>
internal sealed record BudgetFile(List<Case> Cases, List<Slope>? Exponents = null)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    /// <summary>Reads and checks a file. Unless it is about to be recorded, each case needs a budget, so that none passes unchecked.</summary>
    public static BudgetFile Read(string path, bool needsBudgets)
    {
        BudgetFile? file;
        try
        {
            file = JsonSerializer.Deserialize<BudgetFile>(File.ReadAllText(path), Json);
        }
        catch (JsonException error)
        {
            throw new BenchException($"{path}, line {error.LineNumber + 1}: {error.Message}");
        }

        string? fault = file is null ? "It holds null." : file.Faults(needsBudgets).FirstOrDefault();
        return fault is null ? file! : throw new BenchException($"{path}: {fault}");
    }

    public void Write(string path)
    {
        File.WriteAllText(path + ".new", JsonSerializer.Serialize(this, Json) + "\n");
        File.Move(path + ".new", path, overwrite: true);
    }

    private IEnumerable<string> Faults(bool needsBudgets)
    {
        if (Cases.Count == 0 || Cases.Contains(null!) || Exponents?.Contains(null!) == true)
        {
            yield return "It needs at least one case, and no case or exponent may be null.";
        }

        foreach (Case one in Cases)
        {
            if (Cases.Count(other => other.Name == one.Name) > 1)
            {
                yield return $"Two cases are named \"{one.Name}\".";
            }

            if ((one.Generate, one.File, one.Candidates, one.Demands)
                is not ((not null, null, null, null) or (null, not null, null, null) or (null, null, not null, not null)))
            {
                yield return $"Case \"{one.Name}\" needs one of \"generate\", \"file\", or \"candidates\" with \"demands\".";
            }

            if (one.Generate is { IsPositive: false })
            {
                yield return $"Case \"{one.Name}\" has a size or a bound that is not positive.";
            }

            if (one.Plan == true && (one.Integer == true || one.Policy is not null))
            {
                yield return $"Case \"{one.Name}\" is a plan, which has neither whole units nor a policy.";
            }

            if (one.Budgets?.Keys.FirstOrDefault(name => !Quantity.For(one).Any(quantity => quantity.Name == name)) is { } unknown)
            {
                string known = string.Join(", ", Quantity.For(one).Select(quantity => quantity.Name));
                yield return $"Case \"{one.Name}\" has a budget \"{unknown}\". Its budgets can be {known}.";
            }

            if (needsBudgets && one.Budgets is not { Count: > 0 })
            {
                yield return $"Case \"{one.Name}\" has no budgets. Run with --record first.";
            }
        }

        foreach (Slope slope in Exponents ?? [])
        {
            if (slope.Sizes.Values.Distinct().Count() < 2 || slope.Sizes.Any(size => !(size.Value > 0) || !Cases.Any(one => one.Name == size.Key)))
            {
                yield return $"Exponent \"{slope.Name}\" needs cases of this file, with at least two different positive sizes.";
            }

            if (needsBudgets && slope.Budget is null)
            {
                yield return $"Exponent \"{slope.Name}\" has no budget. Run with --record first.";
            }
        }
    }
}

/// <summary>An instance and how to solve it. Paths are relative to the budget file.</summary>
internal sealed record Case(
    string Name, Sizes? Generate = null, string? File = null, string? Candidates = null, string? Demands = null,
    Policy? Policy = null, Backend? Backend = null, bool? Each = null, bool? Integer = null, bool? Plan = null)
{
    public Dictionary<string, double>? Budgets { get; set; }

    public IInstance Open(string folder) => Generate is { } sizes
        ? MemoryInstance.Generate(sizes.ToRecipe()) with { Each = Each == true }
        : new FileInstance(Path.Combine(folder, File ?? Candidates!), Demands is null ? null : Path.Combine(folder, Demands), Each == true);
}

/// <summary>The arguments of <c>onlinesdp generate</c>.</summary>
internal sealed record Sizes(
    Family Family, int? Variables = null, int? Dimension = null, int? Steps = null, int? Rank = null, int? Frequency = null,
    double? Upper = null, long? Seed = null, int? Height = null, int? BlockSize = null, bool? Shuffle = null)
{
    [JsonIgnore]
    public bool IsPositive => !(new[] { Variables, Dimension, Steps, Rank, Frequency, Height, BlockSize }.Any(size => size < 1) || Upper <= 0);

    public Recipe ToRecipe() => new(Family)
    {
        Variables = Variables,
        Dimension = Dimension,
        Steps = Steps,
        Rank = Rank,
        Frequency = Frequency,
        Height = Height,
        BlockSize = BlockSize,
        Shuffled = Shuffle == true,
        Upper = Upper ?? double.PositiveInfinity,
        Seed = Seed ?? 1,
    };
}

/// <summary>The exponent of time in a size, fitted over some cases.</summary>
/// <param name="Name">Its name in the report.</param>
/// <param name="Sizes">The size of each case, by name.</param>
internal sealed record Slope(string Name, Dictionary<string, double> Sizes)
{
    public double? Budget { get; set; }
}
