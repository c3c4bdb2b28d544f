namespace OnlineSdp.Matrices;

/// <summary>Some of the numbers below a size, in the order in which they came. Clearing costs no more than adding did.</summary>
internal sealed class IndexSet(int size)
{
    private readonly bool[] isMember = new bool[size];
    private Growable<int> members = new(size);

    public int Count => members.Count;

    public ReadOnlySpan<int> Span => members.Span;

    public bool Contains(int index) => isMember[index];

    public void Add(int index)
    {
        if (!isMember[index])
        {
            isMember[index] = true;
            members.Add(index);
        }
    }

    public void Clear()
    {
        foreach (int index in members.Span)
        {
            isMember[index] = false;
        }

        members.Truncate(0);
    }
}
