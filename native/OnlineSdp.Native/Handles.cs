using System.Collections.Concurrent;

namespace OnlineSdp.Native;

/// <summary>
/// The live handles. A handle is a serial number rather than an address, so that a stale one can never name a newer solver,
/// and checking one touches no memory of the caller's.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, Entry> Live = new();
    private static long issued;

    public static nint Add(Hosted hosted)
    {
        nint handle = checked((nint)Interlocked.Increment(ref issued));
        Live[handle] = new Entry(hosted);
        return handle;
    }

    /// <summary>Takes the handle for one call.</summary>
    public static Lease Enter(nint handle)
    {
        Entry entry = Find(handle);
        if (Interlocked.Exchange(ref entry.IsTaken, true))
        {
            Find(handle);
            throw new MisuseException(Code.Busy, "Another thread is in a call on this handle. Give each thread its own, or take turns.");
        }

        return new Lease(entry);
    }

    public static void Cancel(nint handle) => (Find(handle).Hosted as HostedProblem)?.Cancel();

    public static void Destroy(nint handle)
    {
        // The lease is never given back, so a thread that has already found the entry cannot enter it.
        Hosted hosted = Enter(handle).Hosted;
        Live.TryRemove(handle, out _);
        hosted.Close();
    }

    private static Entry Find(nint handle) => Live.TryGetValue(handle, out Entry? entry)
        ? entry
        : throw new MisuseException(Code.BadHandle, handle == 0 ? "The handle is null." : "The handle was destroyed, or was never created.");

    internal sealed class Entry(Hosted hosted)
    {
        public bool IsTaken;

        public Hosted Hosted => hosted;
    }

    internal readonly ref struct Lease(Entry entry)
    {
        public Hosted Hosted => entry.Hosted;

        public void Dispose() => Volatile.Write(ref entry.IsTaken, false);
    }
}
