namespace OnlineSdp.Matrices;

/// <summary>Splits the numbers below a size into parts, by joining them in pairs.</summary>
internal sealed class Partition(int size)
{
    private readonly int[] parents = [.. Enumerable.Range(0, size)];

    public int Count { get; private set; } = size;

    /// <summary>The least member of an item's part.</summary>
    public int Find(int item)
    {
        while (parents[item] != item)
        {
            parents[item] = parents[parents[item]];
            item = parents[item];
        }

        return item;
    }

    /// <summary>Joins two items' parts, and returns a member. The first may be −1, for none.</summary>
    public int Join(int first, int second)
    {
        (int a, int b) = (Find(first < 0 ? second : first), Find(second));
        Count -= a == b ? 0 : 1;
        return parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>The part of each item, numbered from 0 in the order of their least members.</summary>
    public int[] Labels()
    {
        int[] labels = new int[parents.Length];
        for (int item = 0, count = 0; item < labels.Length; item++)
        {
            labels[item] = Find(item) == item ? count++ : labels[Find(item)];
        }

        return labels;
    }
}

/// <summary>The items with each label, in ascending order. A negative label is in no group.</summary>
internal readonly struct Groups
{
    private readonly int[] starts;
    private readonly int[] items;

    public Groups(ReadOnlySpan<int> labels, int count)
    {
        starts = new int[count + 2];
        foreach (int label in labels)
        {
            starts[Math.Max(label, -1) + 2] += label < 0 ? 0 : 1;
        }

        for (int k = 1; k < starts.Length; k++)
        {
            starts[k] += starts[k - 1];
        }

        items = new int[starts[^1]];
        for (int item = 0; item < labels.Length; item++)
        {
            if (labels[item] >= 0)
            {
                items[starts[labels[item] + 1]++] = item;
            }
        }
    }

    public ReadOnlySpan<int> this[int label] => items.AsSpan(starts[label]..starts[label + 1]);
}
