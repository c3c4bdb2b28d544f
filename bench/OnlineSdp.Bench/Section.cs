using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Suite;

namespace OnlineSdp.Bench;

/// <summary>One block of figures, and what its measurement has to work with.</summary>
internal sealed class Section(string name, bool isShort, PublicData data, Lazy<string> tool)
{
    private static readonly BackendStatus[] Statuses = [.. Backends.Probe()];

    /// <summary>The back end that <c>auto</c> takes.</summary>
    public static Backend Default { get; } = Statuses.First(status => status.Available).Kind;

    /// <summary>The default back end, and the managed one beside it.</summary>
    public static Backend[] DefaultAndManaged { get; } = [.. new[] { Default, Backend.Managed }.Distinct()];

    public string Name => name;

    public PublicData Data => data;

    /// <summary>The published command line.</summary>
    public string Tool => tool.Value;

    public Harness Harness { get; } = new(name, isShort);

    /// <summary>Plots by file name.</summary>
    public Dictionary<string, string> Images { get; } = [];

    /// <summary>The reasons for whatever was left out.</summary>
    public SortedSet<string> Skipped { get; } = [];

    public Backend[] EveryBackend()
    {
        Skipped.UnionWith(Statuses.Where(status => !status.Available).Select(status => $"{status.Kind} is not installed."));
        return [.. Statuses.Where(status => status.Available).Select(status => status.Kind)];
    }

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
}
