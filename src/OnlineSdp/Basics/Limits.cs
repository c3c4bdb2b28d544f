namespace OnlineSdp;

/// <summary>The sizes past which input is refused.</summary>
public static class Limits
{
    private const long Megabyte = 1 << 20;

    /// <summary>Asking the system takes longer than an allocation below this size.</summary>
    internal const long SmallestChecked = 16 * Megabyte;

    /// <summary>The largest dimension of a problem in which everything is diagonal.</summary>
    public static int MaxDimension => 100_000_000;

    /// <summary>The largest dimension of any other problem: an m × m matrix must fit in one buffer.</summary>
    public static int MaxMatrixDimension => 46_000;

    /// <summary>The largest number of variables.</summary>
    public static int MaxVariables => 100_000_000;

    /// <summary>Refuses an allocation that would not fit, before it is made.</summary>
    /// <param name="bytes">The estimate.</param>
    /// <param name="purpose">What needs the memory, as the subject of a sentence.</param>
    /// <exception cref="CoveringInputException">Less than that is available to this process.</exception>
    [System.ComponentModel.EditorBrowsable(System.ComponentModel.EditorBrowsableState.Never)]
    public static void RequireMemory(long bytes, string purpose)
    {
        if (bytes < SmallestChecked || bytes <= MemoryBudget.Current.Available())
        {
            return;
        }

        // Garbage counts as used until it is collected, and must not be the reason for a refusal.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long available = MemoryBudget.Current.Available();
        if (bytes > available)
        {
            throw Refusal(bytes, purpose, $"{Math.Max(available, 0) / Megabyte} MB are available");
        }
    }

    internal static CoveringInputException Refusal(long bytes, string purpose, string reason) => new(
        $"{purpose} needs about {bytes / Megabyte} MB, past the memory limit: {reason}. Use a smaller problem or allow the process more memory.");
}
