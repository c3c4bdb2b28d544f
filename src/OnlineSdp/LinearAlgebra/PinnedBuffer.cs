using System.Numerics;
using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// Zeroed doubles that never move and start on a cache line. They live on the pinned heap, not in native memory, so that a span keeps them
/// alive, a forgotten buffer is collected, and no mistake can reach freed memory. Small ones are pooled; large ones have their exact size.
/// </summary>
internal readonly struct PinnedBuffer : ICopiesItself
{
    private const int LargestPooled = 1 << 16;
    private const int KeptOfEachSize = 8;
    private const int Line = 8;

    private static readonly Stack<double[]>?[] Pool = new Stack<double[]>?[BitOperations.Log2(LargestPooled) + 1];
    private static readonly Lock PoolLock = new();

    private readonly double[] array;
    private readonly int offset;
    private readonly int length;

    private unsafe PinnedBuffer(double[] array, int length) =>
        (this.array, offset, this.length) = (array, (int)(-(nint)Unsafe.AsPointer(ref array[0]) & 63) / sizeof(double), length);

    public static int MaxLength => Array.MaxLength - Line;

    public Span<double> Span => new(array, offset, length);

    public static PinnedBuffer Rent(int length) => length <= LargestPooled ? RentSmall(length) : AllocateLarge(length);

    /// <summary>Gives the memory up. It must be called at most once.</summary>
    public void Return()
    {
        if (length > LargestPooled)
        {
            Pages.TryRelease(array);
            return;
        }

        lock (PoolLock)
        {
            Stack<double[]> kept = Pool[SizeClass(length)] ??= new Stack<double[]>(KeptOfEachSize);
            if (kept.Count < KeptOfEachSize)
            {
                kept.Push(array);
            }
        }
    }

    public object Copy()
    {
        PinnedBuffer copy = array is null ? default : Rent(length);
        Span.CopyTo(copy.Span);
        return copy;
    }

    private static int SizeClass(int length) => BitOperations.Log2((uint)Math.Max(length, 32) - 1) + 1;

    private static PinnedBuffer RentSmall(int length)
    {
        double[]? array = null;
        lock (PoolLock)
        {
            Pool[SizeClass(length)]?.TryPop(out array);
        }

        var buffer = new PinnedBuffer(array ?? GC.AllocateUninitializedArray<double>((1 << SizeClass(length)) + Line, pinned: true), length);
        buffer.Span.Clear();
        return buffer;
    }

    private static PinnedBuffer AllocateLarge(int length)
    {
        if (!Pages.CanRelease)
        {
            return new PinnedBuffer(GC.AllocateArray<double>(length + Line, pinned: true), length);
        }

        double[] array = GC.AllocateUninitializedArray<double>(length + Line, pinned: true);
        if (!Pages.TryRelease(array))
        {
            array.AsSpan().Clear();
        }

        Pages.PreferHuge(array);
        return new PinnedBuffer(array, length);
    }
}
