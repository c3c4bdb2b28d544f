namespace OnlineSdp.Bench.Instances;

/// <summary>The folder of public instances and their optima, which is no part of the repository.</summary>
internal sealed class PublicData(string folder)
{
    /// <summary>An instance by its label in a table: its name, then any of ", each" and, for a graph, ", shuffled".</summary>
    /// <exception cref="SkippedException">The file is absent.</exception>
    public FileInstance this[string label]
    {
        get
        {
            (string name, string[] files, bool each, bool isShuffled) = Parse(label);
            string path = isShuffled ? EdgeList.Read(Find(files[0])).Shuffled().Write($"{name}-shuffled.txt") : Find(files[0]);
            return new FileInstance(path, files.Length > 1 ? Find(files[1]) : null, each);
        }
    }

    /// <summary>The listed fractional optimum, or for a job the upper end of its listed range. Null if there is none.</summary>
    public double? Optimum(string label)
    {
        (_, string[] files, bool each, _) = Parse(label);
        string key = string.Join(' ', files), jobKey = string.Join(' ', files.Select(file => Path.GetRelativePath("jobs", file)));
        string? listed = Rows("jobs/optima.tsv").FirstOrDefault(row => row.Length > 3 && row[0] == jobKey && row[1] == (each ? "each" : "sum"))?[3]
            ?? Rows("optima.tsv").FirstOrDefault(row => row.Length > 1 && row[0] == key && !each)?[1];
        return listed is null ? null : double.Parse(listed);
    }

    private static (string Name, string[] Files, bool Each, bool IsShuffled) Parse(string label)
    {
        string[] words = label.Split(", ");
        string name = words[0];
        string[] files = name switch
        {
            "digits" => ["digits/candidates.csv", "digits/demands.csv"],
            "diabetes" => ["jobs/diabetes-candidates.csv", "jobs/diabetes-demands.csv"],
            "rail516" => ["orlib/rail516"],
            "scp41" or "scpcyc08" => [$"orlib/{name}.txt"],
            "pegase" or "4elt" or "condmat" or "usroads" => [$"graphs/{name}.txt"],
            ['G', ..] => [$"gset/{name}.txt"],
            _ => [$"jobs/{name}.jsonl"],
        };
        return (name, files, words.Contains("each"), words.Contains("shuffled"));
    }

    private IEnumerable<string[]> Rows(string relativePath)
    {
        string path = Path.Combine(folder, relativePath);
        return File.Exists(path) ? File.ReadLines(path).Select(line => line.Split('\t')) : [];
    }

    private string Find(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return File.Exists(path) ? path : throw new SkippedException($"{path} is absent.");
    }
}
