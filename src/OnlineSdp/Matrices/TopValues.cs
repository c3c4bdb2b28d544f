namespace OnlineSdp.Matrices;

/// <summary>Keeps the items with the largest values among those that it is offered.</summary>
internal sealed class TopValues : IShared
{
    private readonly PriorityQueue<int, double> heap = new();
    private int most;

    /// <summary>An offer must exceed this to be kept.</summary>
    public double Least { get; private set; }

    public void Begin(int count, double least)
    {
        heap.Clear();
        heap.EnsureCapacity(count);
        (most, Least) = (count, count > 0 ? least : double.PositiveInfinity);
    }

    public void Offer(int item, double value)
    {
        if (!(value > Least))
        {
            return;
        }

        if (heap.Count < most)
        {
            heap.Enqueue(item, value);
        }
        else
        {
            heap.DequeueEnqueue(item, value);
        }

        Least = heap.Count == most && heap.TryPeek(out _, out double lowest) ? lowest : Least;
    }

    /// <summary>Writes what is kept, in no order, and returns how many.</summary>
    public int CopyTo(Span<int> items, Span<double> values)
    {
        int count = 0;
        foreach ((int item, double value) in heap.UnorderedItems)
        {
            (items[count], values[count++]) = (item, value);
        }

        return count;
    }
}
