using System.Text;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

/// <summary>Standard streams, pipes and devices, as each system presents them.</summary>
public sealed class HostTests : IDisposable
{
    private const string Foreign = "Brücke Σ 橋 🌉";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("windows", 109)]
    [InlineData("windows", 232)]
    [InlineData("windows", 233)]
    [InlineData("macos", 32)]
    public void A_closed_pipe_ends_the_run_quietly(string system, int error)
    {
        var host = new PlayedHost(system) { WriteError = error };
        Assert.Equal(141, host.Run("solve", scratch.Write("in", Streams.Axes), "--trace", "-"));
        Assert.Matches("^{\"step\":1,.*\n$", Encoding.UTF8.GetString([.. host.Bytes]));
    }

    [Theory]
    [InlineData("windows", unchecked((int)0x8007006D), true)]
    [InlineData("windows", unchecked((int)0x800700E8), true)]
    [InlineData("windows", unchecked((int)0x80070020), false)]
    [InlineData("linux", 32, true)]
    [InlineData("linux", 109, false)]
    public void A_named_pipe_that_closed_is_known_by_its_exception(string system, int result, bool isClosed) =>
        Assert.Equal(isClosed, new PlayedHost(system).IsClosedPipe(result));

    [Theory]
    [InlineData("windows", 32)]
    [InlineData("linux", 11)]
    public void After_any_other_error_the_rest_goes_through_the_runtime(string system, int error)
    {
        var host = new PlayedHost(system) { WriteError = error };
        Terminal.Of(host, default).Print("first\nand second\n");
        Assert.Equal("first\nand second\n"u8, [.. host.Bytes, .. host.ConsoleStream.ToArray()]);
        Assert.NotEmpty(host.ConsoleStream.ToArray());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100_000)]
    public void A_Windows_console_gets_whole_characters_however_the_bytes_are_cut(int length)
    {
        var host = new PlayedHost("windows") { HasConsole = true };
        Stream output = Terminal.Of(host, default).Output;
        string text = string.Concat(Enumerable.Repeat(Foreign, 5000));
        foreach (byte[] part in Encoding.UTF8.GetBytes(text).Chunk(length))
        {
            output.Write(part);
        }

        Assert.Equal((text, 0), (host.Screen.ToString(), host.Bytes.Count));
    }

    [Fact]
    public void A_Windows_console_that_fails_is_an_error() =>
        Assert.Throws<IOException>(() => Terminal.Of(new PlayedHost("windows") { HasConsole = true, WriteError = 6 }, default).Print(Foreign));

    [Theory]
    [InlineData("windows", false)]
    [InlineData("macos", true)]
    public void Anything_else_gets_UTF8(string system, bool hasConsole)
    {
        var host = new PlayedHost(system) { HasConsole = hasConsole };
        Terminal.Of(host, default).Tell(Foreign);
        Assert.Equal(Encoding.UTF8.GetBytes(Foreign + "\n"), host.Bytes);
    }

    [Theory]
    [InlineData(@"\\.\pipe\results")]
    [InlineData(@"\\?\PIPE\a\b")]
    [InlineData("//./pipe/results")]
    [InlineData(@"\\.\NUL")]
    public void A_Windows_pipe_or_device_is_written_in_place(string path) => Assert.True(OutputOn("windows", path).IsDevice);

    [Fact]
    public void A_Windows_folder_named_pipe_is_no_pipe()
    {
        Directory.CreateDirectory(scratch["pipe"]);
        Assert.False(OutputOn("windows", scratch["pipe/results"]).IsDevice);
    }

    [Fact]
    public void A_named_pipe_is_known_on_macOS()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This needs mkfifo.");
        Tool.Execute("mkfifo", scratch["pipe"]).Expect(0);
        Assert.True(OutputOn("macos", scratch["pipe"]).IsDevice);
    }

    [Fact]
    public void The_runtimes_file_status_is_read_at_the_right_offsets()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs GNU stat.");
        string file = scratch.Write("file", "text");
        Assert.All([file, scratch.Folder, "/dev/null"], path =>
        {
            FileIdentity identity = new Host().Identify(path)!;
            Assert.Equal(Tool.Execute("stat", "-c", "%d %i", path).Expect(0).Output, $"{identity.Device} {identity.Inode}\n");
            Assert.Equal((path == file, path == scratch.Folder), (identity.IsRegular, identity.IsFolder));
        });
        Assert.Null(new Host().Identify(scratch["absent"]));
    }

    private static OutputFile OutputOn(string system, string path) => new("--output", path, [], Terminal.Of(new PlayedHost(system), default));
}
