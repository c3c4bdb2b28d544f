using System.Text.RegularExpressions;

namespace OnlineSdp.Tests;

/// <summary>The library's folders depend one way, as docs/architecture.md says.</summary>
public sealed partial class LayerTests
{
    /// <summary>From the bottom up. A folder may name the types of the rows before its own. The last row has the files of the root.</summary>
    private static readonly string[][] Layers =
    [
        ["Basics"], ["LinearAlgebra"], ["Matrices"], ["Factors"], ["Model"], ["Frames"], ["Targets"], ["Policies", "Duals", "Slacks"],
            ["Integer", "Diagnostics"],
        ["Engine"], ["Checkpoints", "Offline"], [""], ["Applications"],
    ];

    private static readonly (string Folder, string File, string Code)[] Sources = ReadSources();

    [Fact]
    public void A_folder_names_only_its_own_types_and_those_of_lower_layers() =>
        Assert.Empty(Uses().Where(use => use.From != use.To && Layer(use.To) >= Layer(use.From)).Select(use => $"{use.File} names {use.Type}"));

    [Fact]
    public void A_policy_sees_no_matrix_and_no_back_end() => Assert.Empty(Uses()
        .Where(use =>
        use.From == "Policies" && (use.To is "LinearAlgebra" or "Factors" or "Frames" or "Targets" || use.Type is "Workspace" or "MatrixSet"))
        .Select(use => $"{use.File} names {use.Type}"));

    [Fact]
    public void Only_the_factory_knows_which_policy_slack_and_dual_there_are() => Assert.Equal(
        ["EngineFactory.cs"],
        Uses().Where(use => use.From != use.To && use.To is "Policies" or "Duals"
            || (use.From == "Engine" && use.Type.EndsWith("Slack", StringComparison.Ordinal) && use.To == "Slacks"))
            .Select(use => use.File).Distinct());

    private static int Layer(string folder) =>
        Array.FindIndex(Layers, row => row.Contains(folder)) is >= 0 and int layer
            ? layer : throw new InvalidOperationException($"{folder} has no layer.");

    private static IEnumerable<(string From, string File, string To, string Type)> Uses()
    {
        ILookup<string, string> homes = Sources
            .SelectMany(source => Declaration().Matches(source.Code).Select(match => (Type: match.Groups[1].Value, source.Folder)))
            .ToLookup(declared => declared.Type, declared => declared.Folder);
        Assert.Equal(["Slacks"], homes["MatrixSlack"]);
        return from source in Sources
               from name in Name().Matches(source.Code).Select(match => match.Value).Distinct()
               where homes.Contains(name) && !Regex.IsMatch(source.Code, $@"\b(int|double) {name}\b")
               from home in homes[name]
               select (source.Folder, source.File, home, name);
    }

    private static (string, string, string)[] ReadSources()
    {
        string root = Path.Combine(Surroundings.Repository, "src", "OnlineSdp");
        return [.. from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
                   let parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
                   where parts[0] is not ("bin" or "obj")
                   select (parts.Length > 1 ? parts[0] : "", parts[^1], Prose().Replace(File.ReadAllText(path), ""))];
    }

    [GeneratedRegex(@"^(?:public|internal)[\w ]* (?:class|struct|interface|enum|record) (?!struct)(\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    /// <summary>A word that is not a member of something, and is not being declared as one or as an enum's value.</summary>
    [GeneratedRegex(@"(?<![.\w])[A-Z]\w+\b(?! *(\{ get|=)|,\r?$)", RegexOptions.Multiline)]
    private static partial Regex Name();

    [GeneratedRegex(@"//.*|""(\\.|[^""\\\n])*""")]
    private static partial Regex Prose();
}
