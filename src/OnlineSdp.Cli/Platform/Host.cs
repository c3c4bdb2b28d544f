using System.Runtime.InteropServices;

namespace OnlineSdp.Cli.Platform;

/// <summary>Every call to the system that .NET does not offer, with nothing made of its answer. Tests override them to play any system.</summary>
internal class Host : SystemCalls
{
    /// <summary>Ends the process without running the destructors of a native library, whose threads may be at work.</summary>
    public static void ExitAtOnce(int code)
    {
        if (!OperatingSystem.IsWindows())
        {
            Posix.Exit(code);
        }

        Environment.Exit(code);
    }

    /// <summary>What a path leads to, through any links. Null where nothing is there, and on Windows.</summary>
    public FileIdentity? Identify(string path) =>
        !IsWindows && Posix.Stat(path, out Posix.FileStatus status) == 0 ? new FileIdentity(status.Device, status.Inode, status.Mode & 0xF000) : null;

    /// <summary>Whether the system's error, or the HResult that .NET makes of it, says that the reader of a pipe has gone.</summary>
    /// <remarks>Those of Windows are ERROR_BROKEN_PIPE, ERROR_NO_DATA and ERROR_PIPE_NOT_CONNECTED, and its HResults have the facility 7.</remarks>
    public bool IsClosedPipe(int error) =>
        IsWindows ? (error >>> 16) is 0 or 0x8007 && (error & 0xFFFF) is 109 or 232 or 233 : error == Posix.BrokenPipe;

    public virtual bool IsTerminal(int descriptor) =>
        OperatingSystem.IsWindows() ? Kernel32.GetConsoleMode(Kernel32.Handle(descriptor), out _) != 0 : Posix.IsTerminal(descriptor) == 1;

    /// <summary>Writes some of the bytes to a standard stream, and returns 0 or the system's error.</summary>
    public virtual int Write(int descriptor, ReadOnlySpan<byte> bytes, out int written)
    {
        if (OperatingSystem.IsWindows())
        {
            return Error(Kernel32.WriteFile(Kernel32.Handle(descriptor), bytes, bytes.Length, out written, 0) != 0);
        }

        written = (int)Posix.Write(descriptor, bytes, bytes.Length);
        return Error(written >= 0);
    }

    /// <summary>The same for text and a Windows console, whatever its code page.</summary>
    public virtual int WriteConsole(int descriptor, ReadOnlySpan<char> text, out int written) =>
        Error(Kernel32.WriteConsoleW(Kernel32.Handle(descriptor), text, text.Length, out written, 0) != 0);

    /// <summary>.NET's stream, which hides a closed pipe.</summary>
    public virtual Stream OpenConsoleStream(int descriptor) => descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError();

    private static int Error(bool succeeded) => succeeded ? 0 : Marshal.GetLastPInvokeError();
}

/// <summary>A file's device, its number there, and the bits of its mode that give its type.</summary>
internal sealed record FileIdentity(ulong Device, ulong Inode, int Type)
{
    public bool IsRegular => Type == 0x8000;

    public bool IsFolder => Type == 0x4000;
}
