using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// Matrix-matrix operations, cut into tiles for the <see cref="WorkerPool"/>. The cut depends on the shapes and the thread count alone,
/// and each entry of a result belongs to one tile, so the bits do not depend on how many helpers turn up.
/// </summary>
internal readonly struct Level3(Kernels kernels, int threads)
{
    // About 20 µs of work: below that, moving the operands to another core costs more than it saves.
    private const double FlopsPerTile = 1.5e6;
    private const int Grain = 24;

    public Kernels Kernels => kernels;

    public int Threads => threads;

    /// <summary>C = alpha A B + beta C.</summary>
    public void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c)
    {
        int tiles = Tiles(2.0 * c.Rows * c.Columns * a.Columns, Math.Max(c.Rows, c.Columns));
        WorkerPool.Run(new Product(kernels, alpha, a, b, beta, c, tiles), tiles, threads);
    }

    /// <summary>The lower triangle of a square C += alpha A B.</summary>
    public void UpdateLower(double alpha, PinnedView a, PinnedView b, PinnedView c)
    {
        int tiles = Tiles((double)c.Rows * c.Rows * a.Columns, c.Rows / 2);
        WorkerPool.Run(new LowerProduct(kernels, alpha, a, b, c, tiles), tiles, threads);
    }

    /// <summary>Copies the lower triangle of a square matrix onto the upper one.</summary>
    public void Mirror(PinnedView a)
    {
        int tiles = Tiles(20.0 * a.Rows * a.Rows, a.Rows / 2);
        WorkerPool.Run(new Reflection(a, tiles), tiles, threads);
    }

    /// <summary>B = T⁻¹ B.</summary>
    public void SolveTriangular(PinnedView t, PinnedView b) => Triangular(t, b, solve: true);

    /// <summary>B = Lᵀ B.</summary>
    public void MultiplyTriangular(PinnedView l, PinnedView b) => Triangular(l, b, solve: false);

    /// <summary>Where a tile starts when a length is cut evenly, on a boundary that suits the vector kernels.</summary>
    public static int Cut(int length, int tile, int tiles) => Snap(length, (double)tile / tiles);

    /// <summary>The column where a tile starts when a lower triangle is cut into equal areas.</summary>
    public static int CutTriangle(int order, int tile, int tiles) => Snap(order, 1 - Math.Sqrt(1 - ((double)tile / tiles)));

    private static int Snap(int length, double fraction) =>
        fraction >= 1 ? length : Math.Min(length, (int)((length * fraction / Grain) + 0.5) * Grain);

    private void Triangular(PinnedView t, PinnedView b, bool solve)
    {
        int tiles = Tiles((double)t.Rows * t.Rows * b.Columns, b.Columns);
        WorkerPool.Run(new TriangularProduct(kernels, t, b, solve, tiles), tiles, threads);
    }

    private int Tiles(double flops, int length) => (int)Math.Max(1, Math.Min(Math.Min(threads, length / Grain), flops / FlopsPerTile));

    private readonly struct Product(Kernels kernels, double alpha, PinnedView a, PinnedView b, double beta, PinnedView c, int tiles) : ITiledWork
    {
        public void Run(int tile)
        {
            int length = Math.Max(c.Rows, c.Columns);
            (int start, int end) = (Cut(length, tile, tiles), Cut(length, tile + 1, tiles));
            if (start < end && c.Rows > c.Columns)
            {
                kernels.Multiply(alpha, a.RowRange(start, end), b, beta, c.RowRange(start, end));
            }
            else if (start < end)
            {
                kernels.Multiply(alpha, a, b.ColumnRange(start, end), beta, c.ColumnRange(start, end));
            }
        }
    }

    private readonly struct LowerProduct(Kernels kernels, double alpha, PinnedView a, PinnedView b, PinnedView c, int tiles) : ITiledWork
    {
        public void Run(int tile)
        {
            (int m, int start, int end) = (c.Rows, CutTriangle(c.Rows, tile, tiles), CutTriangle(c.Rows, tile + 1, tiles));
            if (start < end)
            {
                kernels.UpdateLower(alpha, a.RowRange(start, m), b.ColumnRange(start, end), c.Slice(start, start, m - start, end - start));
            }
        }
    }

    private readonly unsafe struct Reflection(PinnedView a, int tiles) : ITiledWork
    {
        private const int Strip = 32;

        public void Run(int tile)
        {
            for (int first = CutTriangle(a.Rows, tile, tiles), last = CutTriangle(a.Rows, tile + 1, tiles), end; first < last; first = end)
            {
                end = Math.Min(first + Strip, last);
                Transposition.Copy(a.Slice(end, first, a.Rows - end, end - first), a.At(first, end), a.Stride);
                for (int j = first; j < end; j++)
                {
                    for (int i = j + 1; i < end; i++)
                    {
                        a[j, i] = a[i, j];
                    }
                }
            }
        }
    }

    private readonly struct TriangularProduct(Kernels kernels, PinnedView t, PinnedView b, bool solve, int tiles) : ITiledWork
    {
        public void Run(int tile)
        {
            PinnedView part = b.ColumnRange(Cut(b.Columns, tile, tiles), Cut(b.Columns, tile + 1, tiles));
            if (part.Columns > 0 && solve)
            {
                new Triangles(kernels).Solve(t, part);
            }
            else if (part.Columns > 0)
            {
                new Triangles(kernels).Multiply(t, part);
            }
        }
    }
}
