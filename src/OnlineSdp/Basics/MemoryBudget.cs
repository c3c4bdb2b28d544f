using System.Globalization;

namespace OnlineSdp;

/// <summary>How much more this process can allocate, by the tightest of the limits that apply to it.</summary>
/// <param name="read">The text of a file under /proc or /sys, or null if there is none.</param>
internal sealed class MemoryBudget(Func<string, string?> read)
{
    private const long Unlimited = long.MaxValue / 2;
    private const long Kilobyte = 1024;
    private const long CollectorReserve = 64 << 20;

    public static MemoryBudget Current { get; } = new(ReadSystemFile);

    public long Available()
    {
        // The heap's size counts a buffer in full from the moment it is made, touched or not.
        long heap = GC.GetTotalMemory(forceFullCollection: false);
        long limit = HeapLimit();
        return Math.Min(limit - Math.Min(limit / 16, CollectorReserve) - heap, FreeMemory(heap));
    }

    /// <summary>What the machine and the control groups have left, once the untouched part of the heap has been touched.</summary>
    public long FreeMemory(long heap)
    {
        long free = Field(read("/proc/meminfo"), "MemAvailable:") * Kilobyte ?? Unlimited;
        foreach (string line in read("/proc/self/cgroup")?.Split('\n') ?? [])
        {
            free = line.Split(':', 3) switch
            {
                [_, "", string path] => Math.Min(free, FreeInGroups("/sys/fs/cgroup", path, "memory.max", "memory.current", "")),
                [_, "memory", string path] =>
                    Math.Min(free, FreeInGroups("/sys/fs/cgroup/memory", path, "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")),
                _ => free,
            };
        }

        long touched = Field(read("/proc/self/status"), "RssAnon:") * Kilobyte ?? heap;
        return free - Math.Max(heap - touched, 0);
    }

    /// <summary>What ulimit -v leaves for native libraries. The heap has reserved its own part already.</summary>
    public long FreeAddressSpace() =>
        AddressSpaceLimit() is { } limit ? limit - (Field(read("/proc/self/status"), "VmSize:") * Kilobyte ?? 0) : Unlimited;

    // The number after a label that starts a line. Null for "max" and "unlimited".
    private static long? Field(string? text, string label)
    {
        int at = text is null ? -1 : ("\n" + text).IndexOf("\n" + label, StringComparison.Ordinal);
        ReadOnlySpan<char> rest = at < 0 ? default : text.AsSpan(at + label.Length).TrimStart();
        int end = rest.IndexOfAny(' ', '\n');
        return long.TryParse(end < 0 ? rest : rest[..end], NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;
    }

    private static string? ReadSystemFile(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private long? AddressSpaceLimit() => Field(read("/proc/self/limits"), "Max address space");

    // The runtime's own figure covers DOTNET_GCHeapHardLimit and containers, but not the range that it reserved under ulimit -v.
    private long HeapLimit()
    {
        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (AddressSpaceLimit() is not { } addressSpace)
        {
            return limit;
        }

        // A large buffer takes whole regions of 32 MB from that range, so not all of it can be filled.
        long reserved = GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range and > 0 ? range : addressSpace / 2;
        return Math.Min(limit, reserved / 4 * 3);
    }

    // Every ancestor's limit applies, and is shared with other processes. Cached files count as used, but give way.
    private long FreeInGroups(string mount, string path, string limitFile, string usageFile, string prefix)
    {
        long free = Unlimited;
        for (string group = path.TrimEnd('/'); ; group = group[..Math.Max(group.LastIndexOf('/'), 0)])
        {
            string folder = mount + group + "/";
            if (Field(read(folder + limitFile), "") is long limit and < Unlimited)
            {
                string? statistics = read(folder + "memory.stat");
                long cached = (Field(statistics, prefix + "inactive_file ") ?? 0) + (Field(statistics, prefix + "active_file ") ?? 0);
                free = Math.Min(free, limit - (Field(read(folder + usageFile), "") ?? 0) + cached);
            }

            if (group.Length == 0)
            {
                return free;
            }
        }
    }
}
