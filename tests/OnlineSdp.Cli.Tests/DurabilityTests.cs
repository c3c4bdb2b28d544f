using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

/// <summary>Replacing a file when the system fails: played for any system, and injected into the real calls on this one.</summary>
public sealed class DurabilityTests : IDisposable
{
    private const int Interrupted = 4, InputOutput = 5, SharingViolation = unchecked((int)0x80070020);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void All_the_data_is_synced_before_the_rename_and_the_folder_after_it()
    {
        var host = new PlayedHost("linux") { SyncErrors = new([Interrupted]) };
        Write(host);
        Assert.Equal(["sync 5", "sync 5", "move", $"sync {scratch.Folder}"], host.Calls);
        AssertOnly("newer");
    }

    [Theory]
    [InlineData("linux", InputOutput)]
    [InlineData("linux", 28)]
    [InlineData("linux", 30)]
    [InlineData("linux", 45)]
    [InlineData("macos", 95)]
    public void A_failed_sync_is_not_tried_again_and_leaves_the_older_file(string system, int error)
    {
        AssertRefused(new PlayedHost(system) { SyncErrors = new([error]) }, "is as it was");
        AssertOnly("older");
    }

    [Theory]
    [InlineData("linux", 22, 22)]
    [InlineData("linux", 95, 38)]
    [InlineData("macos", 45, 45)]
    [InlineData("linux", 0, 13)]
    [InlineData("windows", 0, InputOutput)]
    public void A_sync_that_the_system_does_not_offer_is_no_failure(string system, int file, int folder)
    {
        Write(new PlayedHost(system) { SyncErrors = new([file]), FolderError = folder });
        AssertOnly("newer");
    }

    [Fact]
    public void A_folder_that_fails_to_sync_is_reported()
    {
        AssertRefused(new PlayedHost("macos") { FolderError = InputOutput }, "power cut");
        AssertOnly("newer");
    }

    [Fact]
    public void On_Windows_a_reader_is_waited_for()
    {
        Write(new PlayedHost("windows") { MoveFaults = new([new UnauthorizedAccessException(), new IOException("In use.", SharingViolation)]) });
        AssertOnly("newer");
    }

    [Fact]
    public void On_Windows_a_reader_that_stays_ends_the_wait()
    {
        var host = new PlayedHost("windows") { MoveFaults = new(Enumerable.Repeat(new UnauthorizedAccessException(), 1000)) };
        AssertRefused(host, "Another program");
        Assert.InRange(host.Waited, 2000, 2100);
        AssertOnly("older");
    }

    [Theory]
    [InlineData("linux", SharingViolation)]
    [InlineData("windows", unchecked((int)0x80070070))]
    public void Any_other_failure_to_rename_is_final(string system, int code)
    {
        AssertRefused(new PlayedHost(system) { MoveFaults = new([new IOException("No luck.", code)]) }, "No luck.");
        AssertOnly("older");
    }

    [Theory]
    [InlineData("--checkpoint")]
    [InlineData("--dual")]
    public void A_real_fsync_that_fails_is_an_error_and_leaves_the_older_file(string option)
    {
        Tool.Feed(Streams.Variables + Streams.FirstStep, "solve", "-", option, scratch["out"]).Expect(0);
        byte[] older = File.ReadAllBytes(scratch["out"]);
        Assert.Contains("is as it was", Traced(option, "-e", "inject=fsync:error=EIO").Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal(older, File.ReadAllBytes(scratch["out"]));
        Assert.Equal(["calls", "in", "out"], scratch.Names);
    }

    [Theory]
    [InlineData("--checkpoint")]
    [InlineData("--dual")]
    public void A_real_save_ends_with_a_sync_of_the_folder(string option)
    {
        Traced(option).Expect(0);
        Assert.Matches(
            $@"fsync\(\d+<{scratch.Folder}/.+>\) += 0\n.*rename.*/out"".*\n.*fsync\(\d+<{scratch.Folder}>\) += 0\n$",
            File.ReadAllText(scratch["calls"]));
    }

    private Tool.Outcome Traced(string option, params string[] injection)
    {
        Assert.SkipUnless(File.Exists("/usr/bin/strace") && Tool.Execute("strace", "true").Code == 0, "This needs strace, and leave to use it.");
        string[] trace = ["-fyqq", "-o", scratch["calls"], "-e", "signal=none", "-e", "trace=fsync,/^rename", .. injection];
        return Tool.Execute("strace", [.. trace, Tool.Launcher, "solve", scratch.Write("in", Streams.Axes), option, scratch["out"]]);
    }

    private void Write(Host host) =>
        new OutputFile("--output", scratch.Write("out", "older"), [], Terminal.Of(host, default)).Write(stream => stream.Write("newer"u8));

    private void AssertRefused(Host host, string words) =>
        Assert.Contains(words, Assert.Throws<RefusalException>(() => Write(host)).Message, StringComparison.Ordinal);

    private void AssertOnly(string text)
    {
        Assert.Equal(text, File.ReadAllText(scratch["out"]));
        Assert.Equal(["out"], scratch.Names);
    }
}
