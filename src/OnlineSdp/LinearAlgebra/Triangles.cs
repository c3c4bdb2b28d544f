namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// Triangular solves and products on one thread, halved into matrix products.
/// This beats the libraries' dtrsm and dtrmm, which are well below dgemm's rate up to an order of several hundred.
/// </summary>
internal readonly struct Triangles(Kernels kernels)
{
    /// <summary>B = T⁻¹ B.</summary>
    public void Solve(PinnedView t, PinnedView b)
    {
        int m = t.Rows;
        if (m <= Kernels.SmallTriangle)
        {
            kernels.ApplySmallTriangle(t, b, solve: true);
            return;
        }

        // A lower triangle is solved from the top, and its transpose from the bottom.
        int half = Cholesky.Half(m);
        (int first, int firstEnd, int second, int secondEnd) = t.IsTransposed ? (half, m, 0, half) : (0, half, half, m);
        Solve(t.Square(first, firstEnd), b.RowRange(first, firstEnd));
        AddProduct(-1, t.Slice(second, first, secondEnd - second, firstEnd - first), b.RowRange(first, firstEnd), b.RowRange(second, secondEnd));
        Solve(t.Square(second, secondEnd), b.RowRange(second, secondEnd));
    }

    /// <summary>B = Lᵀ B.</summary>
    public void Multiply(PinnedView l, PinnedView b)
    {
        int m = l.Rows;
        if (m <= Kernels.SmallTriangle)
        {
            kernels.ApplySmallTriangle(l.Transposed, b, solve: false);
            return;
        }

        int half = Cholesky.Half(m);
        Multiply(l.Square(0, half), b.RowRange(0, half));
        AddProduct(1, l.Slice(half, 0, m - half, half).Transposed, b.RowRange(half, m), b.RowRange(0, half));
        Multiply(l.Square(half, m), b.RowRange(half, m));
    }

    private void AddProduct(double alpha, PinnedView a, PinnedView b, PinnedView c)
    {
        if (c.IsTransposed)
        {
            kernels.Multiply(alpha, b.Transposed, a.Transposed, 1, c.Transposed);
        }
        else
        {
            kernels.Multiply(alpha, a, b, 1, c);
        }
    }
}
