using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>Matrix-vector products, tiled under the same rule as <see cref="Level3"/>.</summary>
internal sealed unsafe class Level2(VectorKernels kernels, int threads) : IDisposable
{
    // Half a megabyte, about 8 µs from the cache.
    private const long EntriesPerTile = 1 << 16;

    private readonly ScratchMemory partialSums = new();

    /// <summary>y = A x + beta y.</summary>
    public void Multiply(PinnedView a, double* x, double beta, double* y)
    {
        var result = new Span<double>(y, a.Rows);
        if (beta == 0)
        {
            result.Clear();
        }
        else if (beta != 1)
        {
            kernels.Scale(result, beta);
        }

        int tiles = Tiles((long)a.Rows * a.Columns);
        if (tiles == 1 || a.IsTransposed || a.Rows >= 4 * a.Columns)
        {
            WorkerPool.Run(new ByRows(kernels, a, x, y, tiles), tiles, threads);
            return;
        }

        // Short columns are read fastest whole, so each tile takes some columns and sums into a vector of its own.
        PinnedView sums = PartialSums(a.Rows, tiles);
        WorkerPool.Run(new ByColumns(kernels, a, x, sums), tiles, threads);
        AddUp(sums, y);
    }

    /// <summary>y = A x for a symmetric A.</summary>
    public void MultiplySymmetric(PinnedView a, double* x, double* y)
    {
        new Span<double>(y, a.Rows).Clear();
        int tiles = Tiles((long)a.Rows * a.Rows / 2);
        if (tiles == 1)
        {
            kernels.AddSymmetricProduct(a, x, y);
            return;
        }

        PinnedView sums = PartialSums(a.Rows, tiles);
        WorkerPool.Run(new Symmetric(kernels, a, x, sums), tiles, threads);
        AddUp(sums, y);
    }

    /// <summary>x = T⁻¹ x.</summary>
    public void SolveTriangular(PinnedView t, double* x) => kernels.SolveTriangular(t, x);

    public void Dispose() => partialSums.Dispose();

    private void AddUp(PinnedView sums, double* y)
    {
        for (int tile = 0; tile < sums.Columns; tile++)
        {
            kernels.AddMultiple(sums.Rows, 1, sums.At(0, tile), y);
        }
    }

    private int Tiles(long entries) => (int)Math.Clamp(entries / EntriesPerTile, 1, threads);

    // Whole cache lines apart, so that two tiles never write to one.
    private PinnedView PartialSums(int rows, int tiles)
    {
        int stride = (rows + 15) & ~7;
        return new PinnedView(partialSums.Reserve((long)stride * tiles), rows, tiles, stride);
    }

    private readonly struct ByRows(VectorKernels kernels, PinnedView a, double* x, double* y, int tiles) : ITiledWork
    {
        public void Run(int tile)
        {
            int start = Level3.Cut(a.Rows, tile, tiles);
            kernels.AddProduct(a.RowRange(start, Level3.Cut(a.Rows, tile + 1, tiles)), x, y + start);
        }
    }

    private readonly struct ByColumns(VectorKernels kernels, PinnedView a, double* x, PinnedView sums) : ITiledWork
    {
        public void Run(int tile)
        {
            int start = Level3.Cut(a.Columns, tile, sums.Columns);
            sums.Column(tile).Clear();
            kernels.AddProduct(a.ColumnRange(start, Level3.Cut(a.Columns, tile + 1, sums.Columns)), x + start, sums.At(0, tile));
        }
    }

    private readonly struct Symmetric(VectorKernels kernels, PinnedView a, double* x, PinnedView sums) : ITiledWork
    {
        public void Run(int tile)
        {
            (int start, int end) = (Level3.CutTriangle(a.Rows, tile, sums.Columns), Level3.CutTriangle(a.Rows, tile + 1, sums.Columns));
            sums.Column(tile).Clear();
            kernels.AddSymmetricProduct(a.Slice(start, start, a.Rows - start, end - start), x + start, sums.At(start, tile));
        }
    }
}
