using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace OnlineSdp;

/// <summary>The bare calls that saving a file needs. What is made of their answers is elsewhere, so that tests can play any system.</summary>
/// <remarks>The command line compiles this file and <see cref="Durability"/> too, and adds its own calls.</remarks>
internal partial class SystemCalls
{
    public virtual bool IsWindows => OperatingSystem.IsWindows();

    public virtual bool IsMacOS => OperatingSystem.IsMacOS();

    /// <summary>Returns 0 or errno. On Unix, .NET's own flush to disk loses the error; on Windows it throws it.</summary>
    public virtual int Sync(SafeFileHandle file)
    {
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.FlushToDisk(file);
            return 0;
        }

        int error = Sync((int)file.DangerousGetHandle());
        GC.KeepAlive(file);
        return error;
    }

    /// <summary>Returns 0 or errno. For Unix only.</summary>
    public virtual int SyncFolder(string path)
    {
        nint folder = OpenFolder(path);
        if (folder == 0)
        {
            return Marshal.GetLastPInvokeError();
        }

        int error = Sync(FolderDescriptor(folder));
        _ = CloseFolder(folder);
        return error;
    }

    public virtual void Move(string source, string destination) => File.Move(source, destination, overwrite: true);

    public virtual void Wait(int milliseconds) => Thread.Sleep(milliseconds);

    private static int Sync(int descriptor)
    {
        // On macOS, fsync stops at the drive's cache. F_FULLFSYNC does not, but some file systems lack it.
        const int FullSync = 51;
        return (OperatingSystem.IsMacOS() && Control(descriptor, FullSync) == 0) || FileSync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FileSync(int descriptor);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "opendir", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenFolder(string path);

    [LibraryImport("libc", EntryPoint = "dirfd")]
    private static partial int FolderDescriptor(nint folder);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseFolder(nint folder);
}
