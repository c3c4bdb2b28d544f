using System.Text;
using Microsoft.Win32.SafeHandles;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

/// <summary>A system whose calls fail as it is told. Files are real, and the standard streams are kept in memory.</summary>
internal sealed class PlayedHost(string system) : Host
{
    public override bool IsWindows => system == "windows";

    public override bool IsMacOS => system == "macos";

    public List<string> Calls { get; } = [];

    public Queue<int> SyncErrors { get; init; } = [];

    public int FolderError { get; init; }

    public Queue<Exception> MoveFaults { get; init; } = [];

    public int Waited { get; private set; }

    /// <summary>Whether standard output and error are a console.</summary>
    public bool HasConsole { get; init; }

    /// <summary>What a write to standard output fails with, once the first line has gone.</summary>
    public int WriteError { get; init; }

    public List<byte> Bytes { get; } = [];

    public MemoryStream ConsoleStream { get; } = new();

    public StringBuilder Screen { get; } = new();

    public int Run(params string[] args) => App.Run(args, Terminal.Of(this, CancellationToken.None));

    public override int Sync(SafeFileHandle file) => Note($"sync {RandomAccess.GetLength(file)}", SyncErrors.TryDequeue(out int error) ? error : 0);

    public override int SyncFolder(string path) => Note($"sync {path}", FolderError);

    public override void Move(string source, string destination)
    {
        Calls.Add("move");
        if (MoveFaults.TryDequeue(out Exception? fault))
        {
            throw fault;
        }

        base.Move(source, destination);
    }

    public override void Wait(int milliseconds) => Waited += milliseconds;

    public override bool IsTerminal(int descriptor) => HasConsole && descriptor > 0;

    /// <summary>Takes a few bytes at a time, as a full pipe does.</summary>
    public override int Write(int descriptor, ReadOnlySpan<byte> bytes, out int written)
    {
        int error = descriptor == 1 && Bytes.Contains((byte)'\n') ? WriteError : 0;
        written = error == 0 ? Math.Min(bytes.Length, 7) : 0;
        Bytes.AddRange(bytes[..written]);
        return error;
    }

    public override int WriteConsole(int descriptor, ReadOnlySpan<char> text, out int written)
    {
        written = Math.Min(text.Length, 1000);
        Screen.Append(text[..written]);
        return WriteError;
    }

    public override Stream OpenConsoleStream(int descriptor) => ConsoleStream;

    private int Note(string call, int error)
    {
        Calls.Add(call);
        return error;
    }
}
