using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// A <see cref="MatrixView"/> whose memory is pinned, so that it can cross to native code and to other threads.
/// It may stand for the transpose of what is stored; rows, columns and indices are then those of the transpose.
/// </summary>
internal readonly unsafe struct PinnedView(double* data, int rows, int columns, int stride, bool isTransposed = false)
{
    public readonly double* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;
    public readonly int Stride = stride;
    public readonly bool IsTransposed = isTransposed;

    public PinnedView(double* pinned, MatrixView view)
        : this(pinned, view.Rows, view.Columns, view.Stride)
    {
    }

    public PinnedView Transposed => new(Data, Columns, Rows, Stride, !IsTransposed);

    /// <summary>The block as it lies in memory.</summary>
    public PinnedView Stored => IsTransposed ? Transposed : this;

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref *At(row, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(int row, int column) => IsTransposed ? Data + ((nint)row * Stride) + column : Data + ((nint)column * Stride) + row;

    public PinnedView TransposedIf(bool condition) => condition ? Transposed : this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PinnedView Slice(int row, int column, int rows, int columns) => new(At(row, column), rows, columns, Stride, IsTransposed);

    public PinnedView RowRange(int start, int end) => Slice(start, 0, end - start, Columns);

    public PinnedView ColumnRange(int start, int end) => Slice(0, start, Rows, end - start);

    /// <summary>The square block on the diagonal between two indices.</summary>
    public PinnedView Square(int start, int end) => Slice(start, start, end - start, end - start);

    /// <summary>A stored column from the given row down.</summary>
    public Span<double> Column(int column, int fromRow = 0) => new(Data + ((nint)column * Stride) + fromRow, Rows - fromRow);
}
