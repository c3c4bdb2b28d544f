using System.Runtime.InteropServices;

namespace OnlineSdp.Cli.Platform;

/// <summary>The imports of <see cref="Host"/> on Linux and macOS.</summary>
internal static partial class Posix
{
    public const int BrokenPipe = 32;

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);

    [LibraryImport("libc", EntryPoint = "isatty")]
    public static partial int IsTerminal(int descriptor);

    [LibraryImport("libc", EntryPoint = "_exit")]
    public static partial void Exit(int code);

    /// <summary>stat, through the runtime's own shim: the C library's symbol and structure differ by system and processor.</summary>
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Stat(string path, out FileStatus status);

    /// <summary>The shim's structure, with room to grow. It is no public contract, so a test compares it with stat(1).</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    public struct FileStatus
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(88)]
        public ulong Device;

        [FieldOffset(104)]
        public ulong Inode;
    }
}
