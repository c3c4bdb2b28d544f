namespace OnlineSdp.Bench.Instances;

/// <summary>The folder of public instances, which is no part of the repository.</summary>
internal sealed class PublicData(string folder)
{
    /// <exception cref="SkippedException">The file is absent.</exception>
    public FileInstance this[string name] => name switch
    {
        "digits" => new(Find("digits/candidates.csv"), Find("digits/demands.csv")),
        "rail516" => new(Find("orlib/rail516")),
        _ => new(Find($"gset/{name}.txt")),
    };

    private string Find(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(folder, relativePath));
        return File.Exists(path) ? path : throw new SkippedException($"{path} is absent.");
    }
}
