namespace OnlineSdp.Cli.Tests;

public sealed class CheckpointTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string State => scratch["state"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("factored 40 6 30", "")]
    [InlineData("factored 40 6 30", "--policy paper")]
    [InlineData("factored 40 6 30 --upper 1", "--policy paper")]
    [InlineData("setcover 30 40 4", "--integer --seed 3")]
    [InlineData("quantum 20 14 --full-rows", "")]
    public void A_longer_input_continues_the_run_and_its_trace(string family, string options)
    {
        string stream = Tool.Generate(family);
        string[] extra = [.. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--trace", scratch["trace"]];
        Tool.Outcome first = Solve(Streams.Beginning(stream, 10), extra).Expect(0);

        // What a process that was killed may leave: a step that no checkpoint holds, and half a line.
        File.AppendAllText(scratch["trace"], "{\"step\":11,\"cost\":1e9,\"lowerBound\":0,\"changed\":[[0,1e9]]}\n{\"step\":1");
        Tool.Outcome second = Solve(stream, extra).Expect(0);
        Assert.Equal((0, 10), (first["resumedSteps"], second["resumedSteps"]));
        Assert.All(first.X.Zip(second.X), pair => Assert.True(pair.First <= pair.Second));
        new PlainInstance(stream).AssertCoveredBy(second.X);
        Assert.Contains("lines after step 10", second.Error, StringComparison.Ordinal);

        Tool.Outcome third = Solve(stream, extra).Expect(0);
        Assert.Equal(second.X, third.X);
        Assert.Equal(second["steps"], third["resumedSteps"]);
        Assert.Equal(second.X, Streams.Replay(File.ReadLines(scratch["trace"]), second.X.Length));
        Assert.Equal(["state", "trace"], scratch.Names);
    }

    [Theory]
    [InlineData(Streams.Variables + Streams.FirstStep, "", "has only 1")]
    [InlineData(Streams.Variables + Streams.SecondStep + Streams.FirstStep, "", "does not begin with")]
    [InlineData(Streams.Axes, "--upper 9", "problem")]
    [InlineData(Streams.Axes, "--policy paper", "policy")]
    [InlineData(Streams.Axes, "--integer", "")]
    public void Another_input_or_option_is_refused_and_changes_nothing(string stream, string options, string words)
    {
        Solve(Streams.Axes, "--trace", scratch["trace"]).Expect(0);
        byte[] state = File.ReadAllBytes(State), trace = File.ReadAllBytes(scratch["trace"]);
        Solve(stream, [.. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--trace", scratch["trace"]]).ExpectRefusal(State, words);
        Assert.Equal(state, File.ReadAllBytes(State));
        Assert.Equal(trace, File.ReadAllBytes(scratch["trace"]));
    }

    [Fact]
    public void A_damaged_file_is_refused_and_left_as_it_is()
    {
        Solve(Streams.Axes).Expect(0);
        byte[] good = File.ReadAllBytes(State), flipped = [.. good];
        flipped[good.Length / 2] ^= 1;
        foreach (byte[] damaged in (byte[][])[flipped, good[..^1], [], "notes"u8.ToArray()])
        {
            File.WriteAllBytes(State, damaged);
            Solve(Streams.Axes).ExpectRefusal(State);
            Assert.Equal(damaged, File.ReadAllBytes(State));
        }
    }

    [Theory]
    [InlineData("{\"add\": {\"factors\": [[0, 1", 2)]
    [InlineData("{\"target\": {\"diagonal\": [1, 1]}}", 2)]
    [InlineData("{\"add\": {\"factors\": [[0, 9]]}}", 3)]
    public void A_bad_step_keeps_those_before_it_and_can_be_corrected(string step, int code)
    {
        Assert.Contains("line 5", Solve(Streams.Variables + Streams.FirstStep + step, "--upper", "5").Expect(code).Error, StringComparison.Ordinal);
        Tool.Outcome run = Solve(Streams.Axes, "--upper", "5").Expect(0);
        Assert.Equal((1, 2), (run["resumedSteps"], run["steps"]));
    }

    [Fact]
    public void The_file_holds_the_bound_that_was_reported()
    {
        string input = scratch.Write("in", Tool.Generate("graph 60 300"));
        Tool.Outcome run = Tool.Run("solve", input, "--json", "--checkpoint", State).Expect(0);
        using var reader = Formats.InstanceReader.Open(input);
        using var saved = OnlineSolver.Load(State, reader.Problem);
        Assert.Equal(run["lowerBound"], saved.LowerBound, 1e-9 * run["lowerBound"]);
    }

    [Fact]
    public void A_run_of_no_steps_leaves_a_file_to_go_on_from()
    {
        Solve(Streams.Variables).Expect(0);
        Assert.True(File.Exists(State));
        Assert.Equal(2, Solve(Streams.Axes).Expect(0)["steps"]);
    }

    private Tool.Outcome Solve(string stream, params string[] options) =>
        Tool.Feed(stream, ["solve", "-", "--json", "--checkpoint", State, .. options]);
}
