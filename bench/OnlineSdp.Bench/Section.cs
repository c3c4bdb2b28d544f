using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Suite;

namespace OnlineSdp.Bench;

/// <summary>One block of figures, and what its measurement has to work with.</summary>
internal sealed class Section(string name, Settings settings)
{
    private static readonly BackendStatus[] Statuses = [.. Backends.Probe()];

    public string Name => name;

    public Settings Settings => settings;

    public PublicData Data => settings.Data;

    /// <summary>The published command line.</summary>
    public string Tool => settings.Tool.Value;

    public Harness Harness { get; } = new(name, settings.IsShort);

    /// <summary>Plots by file name.</summary>
    public Dictionary<string, string> Images { get; } = [];

    /// <summary>The reasons for whatever was left out.</summary>
    public SortedSet<string> Skipped { get; } = [];

    public Backend[] EveryBackend() => Installed([.. Statuses.Select(status => status.Kind)]);

    /// <summary>The default back end, and MKL beside it.</summary>
    public Backend[] AutoAndMkl() => Installed([Backend.Auto, Backend.Mkl]);

    /// <summary>Measures a part, unless something that it needs is absent.</summary>
    public void Try(Action measure)
    {
        try
        {
            measure();
        }
        catch (SkippedException absent)
        {
            Skipped.Add(absent.Message);
        }
    }

    private Backend[] Installed(Backend[] wanted)
    {
        Backend[] absent = [.. Statuses.Where(status => !status.Available).Select(status => status.Kind).Intersect(wanted)];
        Skipped.UnionWith(absent.Select(backend => $"{backend} is not installed."));
        return [.. wanted.Except(absent)];
    }
}
