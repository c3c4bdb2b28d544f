using System.Text.Json;

namespace OnlineSdp.Cli.Tests;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("onlinesdp-").FullName;

    public string[] Names => [.. Directory.GetFileSystemEntries(Folder).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public JsonElement Json(string name) => JsonElement.Parse(File.ReadAllText(this[name]));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
