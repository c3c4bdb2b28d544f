using System.Runtime.InteropServices;

namespace OnlineSdp;

/// <summary>Puts a draft in a file's place so that a power cut leaves one of them whole: replace the file, then sync its folder.</summary>
internal static class Durability
{
    private const int Interrupted = 4, Denied = 13, Invalid = 22;

    /// <summary>The waits double from 1 ms, and come to two seconds.</summary>
    private const int LongestWait = 1024;

    /// <summary>Syncs the draft and renames it. If this throws, the old file is as it was.</summary>
    /// <remarks>On Windows the draft must have been opened with <see cref="FileShare.Delete"/>.</remarks>
    public static void Replace(this SystemCalls system, string path, FileStream draft, CancellationToken cancellation = default)
    {
        draft.Flush();
        if (Failure(system, () => system.Sync(draft.SafeFileHandle)) is int error)
        {
            throw new IOException($"The disk did not take the data ({Marshal.GetPInvokeErrorMessage(error)}), so '{path}' is as it was.", error);
        }

        for (int wait = 1; ; wait *= 2)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                system.Move(draft.Name, path);
                return;
            }
            catch (Exception fault) when (system.IsWindows && MayBeOpenElsewhere(fault))
            {
                if (wait > LongestWait)
                {
                    throw new IOException($"Another program keeps '{path}' open, or it is read-only, so it is as it was. {fault.Message}", fault);
                }

                system.Wait(wait);
            }
        }
    }

    /// <summary>Makes the renaming itself last. Windows has no such call, and a folder that may be written but not read allows none.</summary>
    public static void SyncFolderOf(this SystemCalls system, string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!system.IsWindows && Failure(system, () => system.SyncFolder(folder)) is int error and not Denied)
        {
            throw new IOException(
                $"The new '{path}' is in place, but a power cut may undo that: its folder was not synced ({Marshal.GetPInvokeErrorMessage(error)}).",
                error);
        }
    }

    /// <summary>The error of a sync, unless it only says that this file system has none. After a real one, a second try would falsely pass.</summary>
    private static int? Failure(SystemCalls system, Func<int> sync)
    {
        int error;
        do
        {
            error = sync();
        }
        while (error == Interrupted);

        (int notSupported, int notImplemented) = system.IsMacOS ? (45, 78) : (95, 38);
        return error is 0 or Invalid || error == notSupported || error == notImplemented ? null : error;
    }

    /// <summary>Windows reports a reader of the old file, such as a virus scanner, as denied access or as a sharing or lock violation.</summary>
    private static bool MayBeOpenElsewhere(Exception fault) =>
        fault is UnauthorizedAccessException || (fault is IOException && (uint)fault.HResult is 0x80070020 or 0x80070021);
}
