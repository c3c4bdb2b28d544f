namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// Owns one contiguous column-major buffer, zero when new, that never moves and starts on a cache line.
/// Disposing twice is safe; use after that throws. One that is never disposed is collected like any object.
/// </summary>
internal sealed class DenseMatrix : IDisposable
{
    private const int LargestWhollyHuge = 2048;

    private PinnedBuffer buffer;
    private int stride;
    private int columnCapacity;
    private bool disposed;

    public DenseMatrix(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns);
        (Rows, Columns, stride, columnCapacity) = (rows, columns, Math.Max(rows, 1), columns);
        buffer = Allocate(stride, columns);
    }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public MatrixView View
    {
        get
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            return new MatrixView(buffer.Span, Rows, Columns, stride);
        }
    }

    /// <summary>Keeps the top-left block and zeroes what is new. Capacity grows geometrically and never shrinks. A refusal changes nothing.</summary>
    public void Resize(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns);
        MatrixView kept = View.Slice(0, 0, Math.Min(Rows, rows), Math.Min(Columns, columns));
        if (rows <= stride && columns <= columnCapacity)
        {
            (Rows, Columns) = (rows, columns);
            View.Slice(kept.Rows, 0, rows - kept.Rows, kept.Columns).Clear();
            View.Slice(0, kept.Columns, rows, columns - kept.Columns).Clear();
            return;
        }

        (int newStride, int newCapacity) = (Grown(stride, rows), Grown(columnCapacity, columns));
        if ((long)newStride * newCapacity > PinnedBuffer.MaxLength)
        {
            (newStride, newCapacity) = (Math.Max(rows, 1), columns);
        }

        PinnedBuffer larger = Allocate(newStride, newCapacity);
        for (int j = 0; j < kept.Columns; j++)
        {
            kept.Column(j).CopyTo(larger.Span[(j * newStride)..]);
        }

        buffer.Return();
        (buffer, stride, columnCapacity, Rows, Columns) = (larger, newStride, newCapacity, rows, columns);
    }

    /// <summary>
    /// Takes a size, with room for so many rows and, if it is square, columns. The values stay only if it had that room; new ones are arbitrary.
    /// </summary>
    public void Reset(int rows, int columns, int room)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        (int tall, int wide) = (Math.Max(rows, room), rows == columns ? Math.Max(columns, room) : columns);
        if (tall > stride || wide > columnCapacity)
        {
            // An odd number of cache lines keeps the entries of a row from meeting in one set of the cache.
            (int newStride, int newCapacity) = (room == 0 ? Grown(stride, tall) : (Grown(stride, tall) & ~15) + 24, Grown(columnCapacity, wide));
            PinnedBuffer larger = Allocate(newStride, newCapacity);
            buffer.Return();
            (buffer, stride, columnCapacity) = (larger, newStride, newCapacity);
        }

        (Rows, Columns) = (rows, columns);
    }

    public void Dispose()
    {
        if (!Interlocked.Exchange(ref disposed, true))
        {
            buffer.Return();
            buffer = default;
        }
    }

    private static int Grown(int capacity, int needed) => needed <= capacity ? capacity : (int)Math.Clamp(capacity * 5L / 4, needed, int.MaxValue);

    private static PinnedBuffer Allocate(int stride, int columns)
    {
        long length = (long)stride * columns;
        if (length > PinnedBuffer.MaxLength)
        {
            throw new CoveringInputException(
                $"{Describe(stride, columns)} needs about {length >> 17} MB, past the limit of {PinnedBuffer.MaxLength >> 17} MB for one matrix. "
                + "Use a smaller problem.");
        }

        if (length * sizeof(double) >= Limits.SmallestChecked)
        {
            Limits.RequireMemory(length * sizeof(double), Describe(stride, columns));
        }

        try
        {
            PinnedBuffer rented = PinnedBuffer.Rent((int)length);
            if (stride == columns && stride > LargestWhollyHuge)
            {
                // A square is mostly used as a lower triangle, and a huge page would commit the part above it too.
                // The first third of the columns holds over half of the triangle, and only a ninth of that part.
                Pages.PreferSmall(rented.Span[(int)(length / 3)..]);
            }

            return rented;
        }
        catch (OutOfMemoryException)
        {
            throw Limits.Refusal(length * sizeof(double), Describe(stride, columns), "the allocation failed");
        }
    }

    private static string Describe(int rows, int columns) => $"A {rows} × {columns} matrix";
}
