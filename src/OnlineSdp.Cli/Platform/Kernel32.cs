using System.Runtime.InteropServices;

namespace OnlineSdp.Cli.Platform;

/// <summary>The imports of <see cref="Host"/> on Windows. Each call but the first returns 0 when it fails.</summary>
internal static partial class Kernel32
{
    /// <summary>Windows numbers standard input, output and error from −10 down.</summary>
    public static nint Handle(int descriptor) => GetStdHandle(-10 - descriptor);

    [LibraryImport("kernel32.dll", SetLastError = true)]
    public static partial int WriteFile(nint handle, ReadOnlySpan<byte> bytes, int count, out int written, nint overlapped);

    [LibraryImport("kernel32.dll", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    public static partial int WriteConsoleW(nint handle, ReadOnlySpan<char> text, int count, out int written, nint reserved);

    [LibraryImport("kernel32.dll")]
    public static partial int GetConsoleMode(nint handle, out int mode);

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int which);
}
