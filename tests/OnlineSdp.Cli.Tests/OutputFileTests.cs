using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, string> Outputs => new()
    {
        { "solve", "--trace" }, { "solve", "--plot" }, { "solve", "--dual" }, { "solve", "--packing" },
        { "solve", "--checkpoint" }, { "export", "--output" },
    };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Outputs))]
    public void No_spelling_of_the_input_is_overwritten(string command, string option)
    {
        string input = scratch.Write("in.jsonl", Streams.Axes);
        List<string> spellings = [input, Path.Combine(scratch.Folder, ".", "in.jsonl"), Path.GetRelativePath(".", input)];
        if (OperatingSystem.IsLinux())
        {
            Tool.Execute("ln", input, scratch["hard"]).Expect(0);
            Directory.CreateSymbolicLink(scratch["folder"], scratch.Folder);
            spellings.AddRange(scratch["hard"], File.CreateSymbolicLink(scratch["soft"], input).FullName, scratch["folder/in.jsonl"]);
        }

        Assert.All(spellings, spelling => Tool.Run(command, input, option, spelling).ExpectRefusal("would overwrite the input"));
        Assert.Equal(Streams.Axes, File.ReadAllText(input));
    }

    [Theory]
    [MemberData(nameof(Outputs))]
    public void A_bad_path_is_refused_before_the_input_is_read(string command, string option)
    {
        Tool.Feed("not an instance", command, "-", option, scratch["missing/out"]).ExpectRefusal("folder does not exist");
        Tool.Feed("not an instance", command, "-", option, scratch.Folder).ExpectRefusal("is a folder");
        Tool.Feed("not an instance", command, "-", option, "").Expect(2);
    }

    [Theory]
    [MemberData(nameof(Outputs))]
    public void Bad_input_leaves_an_older_output_alone(string command, string option)
    {
        string older = scratch.Write("out", "older");
        Tool.Feed(Streams.Variables + "{\"add\": 5}\n", command, "-", option, older).Expect(2);
        Assert.Equal("older", File.ReadAllText(older));
        Assert.Equal(["out"], scratch.Names);
    }

    [Fact]
    public void Two_outputs_cannot_share_a_file()
    {
        Tool.Feed(Streams.Axes, "solve", "-", "--trace", scratch["out"], "--checkpoint", scratch["out"])
            .ExpectRefusal("overwrite the file of --trace");
        Assert.Empty(scratch.Names);
    }

    [Fact]
    public void The_draft_of_a_checkpoint_does_not_overwrite_the_input() =>
        Tool.Run("solve", scratch.Write("state.partial", Streams.Axes), "--checkpoint", scratch["state"]).ExpectRefusal("would overwrite the input");

    [Fact]
    public void A_write_that_fails_half_way_leaves_the_older_file()
    {
        var file = new OutputFile("--output", scratch.Write("out", "older"), [], new Terminal(() => Stream.Null, Stream.Null, Stream.Null));
        RefusalException refusal = Assert.Throws<RefusalException>(() => file.Write(stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal($"{scratch["out"]}: The file cannot be written. The disk is full.", refusal.Message);
        Assert.Equal("older", File.ReadAllText(scratch["out"]));
        Assert.Equal(["out"], scratch.Names);
    }

    [Fact]
    public async Task Links_permissions_and_pipes_survive_a_write()
    {
        if (!OperatingSystem.IsLinux())
        {
            Assert.Skip("This needs Linux.");
            return;
        }

        File.SetUnixFileMode(scratch.Write("real", "older"), UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(scratch["link"], "real");
        Tool.Feed(Streams.Axes, "export", "-", "--output", scratch["link"]).Expect(0);
        Assert.Equal("real", new FileInfo(scratch["link"]).LinkTarget);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(scratch["real"]));

        Tool.Execute("mkfifo", scratch["pipe"]).Expect(0);
        Task<Tool.Outcome> received = Task.Run(() => Tool.Execute("cat", scratch["pipe"]));
        Tool.Feed(Streams.Axes, "export", "-", "--output", scratch["pipe"]).Expect(0);
        Assert.Equal(File.ReadAllText(scratch["real"]), (await received).Output);
        Assert.False(new Host().Identify(scratch["pipe"])!.IsRegular);
    }
}
