namespace OnlineSdp.Cli.Tests;

public sealed class SampleTests
{
    [Fact]
    public void Each_of_the_drones_separate_demands_is_covered()
    {
        ILookup<bool, string> lines = File.ReadLines(Streams.Sample).ToLookup(line => line.StartsWith("{\"require\"", StringComparison.Ordinal));
        Tool.Outcome run = Tool.Run("solve", Streams.Sample, "--json").Expect(0);
        Assert.Equal(run["steps"], lines[true].Count());
        Assert.All(lines[true], demand => new PlainInstance(string.Join('\n', lines[false].Append(demand))).AssertCoveredBy(run.X));
    }
}
