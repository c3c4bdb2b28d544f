namespace OnlineSdp.LinearAlgebra;

/// <summary>Scratch that starts on a cache line. The bits of MKL's results depend on where they are written, so level-3 calls write here.</summary>
internal struct AlignedScratch
{
    private PinnedBuffer buffer;
    private int length;

    public readonly Span<double> Span => buffer.Span[..length];

    /// <summary>Becomes a matrix whose values are arbitrary.</summary>
    public MatrixView Take(int rows, int columns) => new(Take(checked(rows * columns)), rows, columns);

    public Span<double> Take(int count)
    {
        Reserve(length = count);
        return Span;
    }

    /// <summary>Makes room, and loses the values if that takes a new buffer.</summary>
    public void Reserve(int count)
    {
        if (count > buffer.Span.Length)
        {
            Limits.RequireMemory(8L * count, "Room to work in");
            buffer = PinnedBuffer.Rent(count < 1 << 16 ? Math.Max(2 * count, 64) : (int)Math.Min(1.25 * count, PinnedBuffer.MaxLength));
        }
    }
}
