namespace OnlineSdp;

/// <summary>What came of looking for one back end.</summary>
public sealed class BackendStatus
{
    internal BackendStatus(Backend kind, string? version, string? library, IReadOnlyList<string> tried) =>
        (Kind, Version, Library, Tried) = (kind, version, library, tried);

    /// <summary>The back end.</summary>
    public Backend Kind { get; }

    /// <summary>Whether it loaded and gave the right answer to a test product.</summary>
    public bool Available => Version is not null;

    /// <summary>The library's own account of its version and instruction set, or null when it is not available.</summary>
    public string? Version { get; }

    /// <summary>The native file in use. Null for the managed back end and for one that is not available.</summary>
    public string? Library { get; }

    /// <summary>Each place that was tried and failed, in order, as "place: reason".</summary>
    public IReadOnlyList<string> Tried { get; }
}
