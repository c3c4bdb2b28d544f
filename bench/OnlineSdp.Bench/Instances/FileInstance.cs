using OnlineSdp.Formats;

namespace OnlineSdp.Bench.Instances;

/// <summary>A file in any format, or two tables. Each pass reads it again, so parsing is part of its time.</summary>
internal sealed record FileInstance(string Path, string? Demands = null, bool Each = false) : IInstance
{
    /// <summary>How the command line names it.</summary>
    public string[] Arguments =>
        [.. Demands is null ? [Path] : new[] { "--candidates", Path, "--demands", Demands }, .. Each ? ["--each"] : (string[])[]];

    public IPlayback Open() => new Playback(Read());

    public bool IsGraph()
    {
        using InstanceReader reader = Read();
        return reader.Format == InputFormat.Graph;
    }

    private InstanceReader Read()
    {
        var options = new ReadOptions { Each = Each };
        return Demands is null ? InstanceReader.Open(Path, options) : InstanceReader.OpenTables(Path, Demands, options);
    }

    private sealed class Playback(InstanceReader reader) : IPlayback
    {
        public CoveringProblem Problem => reader.Problem;

        public bool MoveNext() => reader.Read();

        public StepResult ApplyTo(OnlineSolver solver) => reader.ApplyTo(solver);

        public void ApplyTo(OfflineInstance offline) => reader.ApplyTo(offline);

        public void Dispose() => reader.Dispose();
    }
}
