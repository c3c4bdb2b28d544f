using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>Matrix products in Goto's manner: blocks of A and B are copied into the order in which the micro-kernel reads them.</summary>
[SkipLocalsInit]
internal static unsafe class PackedProduct<TSimd, TVector>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    // A block of A, 384 KB at most, stays in the second-level cache, and a sliver of B in the first.
    private const int Depth = 256;
    private const int BlockEntries = 192 * Depth;
    private const int PanelColumns = 1536;

    [ThreadStatic]
    private static ScratchMemory? packed;

    /// <summary>C = alpha A B + beta C. With <paramref name="lowerOnly"/>, tiles wholly above the diagonal are skipped.</summary>
    public static void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c, bool lowerOnly)
    {
        double* packedA = (packed ??= new ScratchMemory()).Reserve(BlockEntries + (Depth * PanelColumns)), packedB = packedA + BlockEntries;
        int slices = ((a.Columns - 1) / Depth) + 1, depth = ((a.Columns - 1) / slices) + 1;
        int height = BlockEntries / depth / 24 * 24;
        for (int column = 0; column < c.Columns; column += PanelColumns)
        {
            int columns = Math.Min(PanelColumns, c.Columns - column);
            for (int k = 0; k < a.Columns; k += depth)
            {
                int inner = Math.Min(depth, a.Columns - k);
                Pack(b.Slice(k, column, inner, columns).Transposed, MicroKernel<TSimd, TVector>.Columns, packedB);
                for (int row = lowerOnly ? column : 0; row < c.Rows; row += height)
                {
                    int rows = Math.Min(height, c.Rows - row);
                    Pack(a.Slice(row, k, rows, inner), MicroKernel<TSimd, TVector>.Rows, packedA);
                    Sweep(inner, alpha, packedA, packedB, k == 0 ? beta : 1, c.Slice(row, column, rows, columns), lowerOnly ? row - column : columns);
                }
            }
        }
    }

    // The diagonal meets the block's first row in column `diagonal`.
    [MethodImpl(Hot)]
    private static void Sweep(int depth, double alpha, double* a, double* b, double beta, PinnedView c, int diagonal)
    {
        int tileRows = MicroKernel<TSimd, TVector>.Rows, tileColumns = MicroKernel<TSimd, TVector>.Columns;
        double* edge = stackalloc double[24 * 8];
        for (int j = 0; j < c.Columns; j += tileColumns)
        {
            for (int i = Math.Max(j - diagonal, 0) / tileRows * tileRows; i < c.Rows; i += tileRows)
            {
                double* corner = c.Data + ((nint)j * c.Stride) + i;
                if (i + tileRows <= c.Rows && j + tileColumns <= c.Columns)
                {
                    MicroKernel<TSimd, TVector>.Run(depth, alpha, a + (i * depth), b + (j * depth), beta, corner, c.Stride);
                    continue;
                }

                MicroKernel<TSimd, TVector>.Run(depth, alpha, a + (i * depth), b + (j * depth), 0, edge, tileRows);
                StoreEdge(edge, Math.Min(tileRows, c.Rows - i), Math.Min(tileColumns, c.Columns - j), beta, corner, c.Stride);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void StoreEdge(double* tile, nint rows, int columns, double beta, double* c, nint stride)
    {
        TVector keep = TSimd.Broadcast(beta);
        for (; columns > 0; columns--, c += stride, tile += 3 * TSimd.Width)
        {
            nint i = 0;
            for (; i + TSimd.Width <= rows; i += TSimd.Width)
            {
                TSimd.Store(beta == 0 ? TSimd.Load(tile + i) : TSimd.MultiplyAdd(keep, TSimd.Load(c + i), TSimd.Load(tile + i)), c + i);
            }

            for (; i < rows; i++)
            {
                c[i] = beta == 0 ? tile[i] : (beta * c[i]) + tile[i];
            }
        }
    }

    /// <summary>Copies a block as slivers of so many rows, each column by column, the last one padded with zeros.</summary>
    public static void Pack(PinnedView source, int height, double* destination)
    {
        int whole = source.Rows / height * height;
        if (whole < source.Rows)
        {
            new Span<double>(destination + (whole * source.Columns), height * source.Columns).Clear();
        }

        if (source.IsTransposed)
        {
            for (int i = 0; i < source.Rows; i += height)
            {
                PinnedView sliver = source.RowRange(i, Math.Min(source.Rows, i + height));
                Transposition.Copy(sliver.Stored, destination + (i * source.Columns), height);
            }
        }
        else
        {
            PackColumns(source.Data, source.Rows, source.Columns, source.Stride, height, destination);
        }
    }

    [MethodImpl(Hot)]
    private static void PackColumns(double* source, nint rows, nint columns, nint stride, nint height, double* destination)
    {
        for (nint k = 0; k < columns; k++, source += stride)
        {
            double* to = destination + (k * height);
            nint i = 0;
            for (; i + height <= rows; i += height, to += height * columns)
            {
                for (nint r = 0; r < height; r += TSimd.Width)
                {
                    TSimd.Store(TSimd.Load(source + i + r), to + r);
                }
            }

            for (; i < rows; i++)
            {
                *to++ = source[i];
            }
        }
    }
}
