namespace OnlineSdp.Cli.Tests;

public sealed class SampleTests
{
    [Fact]
    public void Each_of_the_drones_separate_demands_is_covered()
    {
        var instance = new PlainInstance(File.ReadAllText(Streams.Sample));
        Tool.Outcome run = Tool.Run("solve", Streams.Sample, "--json").Expect(0);
        Assert.Equal(run["steps"], instance.Required.Count);
        instance.AssertCoveredBy(run.X);
    }
}
