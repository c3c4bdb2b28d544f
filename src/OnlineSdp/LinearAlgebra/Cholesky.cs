using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>The Cholesky factor and the inverse from it, by halving, so that nearly all the work is in tiled matrix products.</summary>
internal static class Cholesky
{
    public static bool TryFactor(Level3 level3, PinnedView a)
    {
        int m = a.Rows;
        if (m <= level3.Kernels.LeafOrder)
        {
            return level3.Kernels.TryCholesky(a) && HasFiniteDiagonal(a);
        }

        int half = Half(m);
        PinnedView below = a.Slice(half, 0, m - half, half);
        if (!TryFactor(level3, a.Square(0, half)))
        {
            return false;
        }

        level3.SolveTriangular(a.Square(0, half), below.Transposed);
        level3.UpdateLower(-1, below, below.Transposed, a.Square(half, m));
        return TryFactor(level3, a.Square(half, m));
    }

    public static void Invert(Level3 level3, PinnedView l)
    {
        InvertTriangular(level3, l);
        Gram(level3, l);
    }

    /// <summary>Where to split an order above 8: near the middle, on a whole number of vectors.</summary>
    public static int Half(int order) => (order + 8) / 16 * 8;

    private static void InvertTriangular(Level3 level3, PinnedView l)
    {
        int m = l.Rows;
        if (m <= level3.Kernels.LeafOrder)
        {
            level3.Kernels.InvertTriangular(l);
            return;
        }

        int half = Half(m);
        PinnedView below = l.Slice(half, 0, m - half, half);
        for (int j = 0; j < half; j++)
        {
            VectorKernels.Best.Scale(below.Column(j), -1);
        }

        level3.SolveTriangular(l.Square(0, half).Transposed, below.Transposed);
        level3.SolveTriangular(l.Square(half, m), below);

        // The halves are independent. While they are small, a thread each beats sharing out every product inside them.
        bool apart = level3.Threads > 1 && m is >= 128 and <= 1024;
        var halves = new Inversions(apart ? new Level3(level3.Kernels, 1) : level3, l.Square(0, half), l.Square(half, m));
        WorkerPool.Run(halves, 2, apart ? 2 : 1);
    }

    private static void Gram(Level3 level3, PinnedView l)
    {
        int m = l.Rows;
        if (m <= level3.Kernels.LeafOrder)
        {
            level3.Kernels.TriangularGram(l);
            return;
        }

        int half = Half(m);
        PinnedView below = l.Slice(half, 0, m - half, half);
        Gram(level3, l.Square(0, half));
        level3.UpdateLower(1, below.Transposed, below, l.Square(0, half));
        level3.MultiplyTriangular(l.Square(half, m), below);
        Gram(level3, l.Square(half, m));
    }

    // Optimised libraries let a NaN through. Anywhere in a row, it ends up on that row's diagonal.
    private static bool HasFiniteDiagonal(PinnedView l)
    {
        for (int j = 0; j < l.Rows; j++)
        {
            if (!double.IsFinite(l[j, j]))
            {
                return false;
            }
        }

        return true;
    }

    private readonly struct Inversions(Level3 level3, PinnedView first, PinnedView second) : ITiledWork
    {
        public void Run(int tile) => InvertTriangular(level3, tile == 0 ? first : second);
    }
}
