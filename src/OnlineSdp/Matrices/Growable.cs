using System.Runtime.CompilerServices;

namespace OnlineSdp.Matrices;

/// <summary>A list in a struct. A copy of it is a snapshot, for as long as the original is only appended to.</summary>
internal struct Growable<T>
    where T : unmanaged
{
    private T[]? items;

    public Growable(int capacity) => items = Allocate(capacity);

    public int Count { get; private set; }

    public readonly int Capacity => items?.Length ?? 0;

    public readonly Span<T> Span => items.AsSpan(0, Count);

    public readonly ref T this[int index] => ref items![index];

    public void Add(T item)
    {
        if (items is null || Count == items.Length)
        {
            Reserve(Count + 1L);
        }

        items![Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> range) => range.CopyTo(Extend(range.Length));

    /// <summary>Appends elements whose values are arbitrary.</summary>
    public Span<T> Extend(int count)
    {
        Reserve((long)Count + count);
        Count += count;
        return items.AsSpan(Count - count, count);
    }

    /// <summary>Becomes scratch space of this length.</summary>
    public Span<T> Take(int count)
    {
        Count = 0;
        return Extend(count);
    }

    public void Reserve(long count)
    {
        if (count > (items?.Length ?? 0))
        {
            T[] larger = Allocate(Math.Max(count, Math.Min(2L * (items?.Length ?? 2), Array.MaxLength)));
            Span.CopyTo(larger);
            items = larger;
        }
    }

    public void Truncate(int count) => Count = count;

    public readonly Growable<T> Clone()
    {
        Growable<T> copy = default;
        copy.AddRange(Span);
        return copy;
    }

    private static T[] Allocate(long capacity)
    {
        if (capacity > Array.MaxLength)
        {
            throw new CoveringInputException(
                $"The data holds {capacity} numbers of one kind, past the limit of {Array.MaxLength}. Use a smaller problem.");
        }

        Limits.RequireMemory(capacity * Unsafe.SizeOf<T>(), "The problem's data");
        return GC.AllocateUninitializedArray<T>((int)capacity);
    }
}
