using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>The kernels of a BLAS and LAPACK library.</summary>
internal sealed unsafe class NativeKernels(Backend kind, Lapack lapack) : Kernels
{
    // A square this small on the diagonal is computed whole.
    private const int SmallSquare = 48;

    public override Backend Kind => kind;

    public override int LeafOrder => 64;

    public override void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c)
    {
        // MKL takes a single row or column as a matrix-vector product, whose rounding follows the alignment of managed arrays.
        if (c.Rows == 1 || c.Columns == 1)
        {
            ManagedKernels.Best.Multiply(alpha, a, b, beta, c);
        }
        else
        {
            lapack.Gemm(alpha, a, b, beta, c);
        }
    }

    public override void UpdateLower(double alpha, PinnedView a, PinnedView b, PinnedView c)
    {
        (int m, int n) = (c.Rows, c.Columns);
        if (n <= SmallSquare)
        {
            lapack.Gemm(alpha, a, b, 1, c);
            return;
        }

        int split = m > n ? n : Cholesky.Half(n);
        UpdateLower(alpha, a.RowRange(0, split), b.ColumnRange(0, split), c.Square(0, split));
        lapack.Gemm(alpha, a.RowRange(split, m), b.ColumnRange(0, split), 1, c.Slice(split, 0, m - split, split));
        if (split < n)
        {
            UpdateLower(alpha, a.RowRange(split, n), b.ColumnRange(split, n), c.Square(split, n));
        }
    }

    public override void ApplySmallTriangle(PinnedView t, PinnedView b, bool solve) => ManagedKernels.Best.ApplySmallTriangle(t, b, solve);

    public override bool TryCholesky(PinnedView a) => lapack.Potrf(a) == 0;

    public override void InvertTriangular(PinnedView l) => RequireSuccess(lapack.Trtri(l));

    public override void TriangularGram(PinnedView l) => RequireSuccess(lapack.Lauum(l));

    public override Eigensolver CreateEigensolver(Level3 level3) => new LapackEigensolver(lapack, level3);

    /// <summary>One small product, which also makes the library choose and load its kernels.</summary>
    public void CheckProduct()
    {
        double* a = stackalloc double[] { 1, 2, 3, 4, 0, 0, 0, 0 };
        lapack.Gemm(1, new PinnedView(a, 2, 2, 2), new PinnedView(a, 2, 2, 2), 0, new PinnedView(a + 4, 2, 2, 2));
        if (a[4] != 7 || a[5] != 10 || a[6] != 15 || a[7] != 22)
        {
            throw new DllNotFoundException("it loads, but its dgemm gives a wrong answer");
        }
    }

    private static void RequireSuccess(int info)
    {
        if (info != 0)
        {
            throw new ArgumentException($"The triangle is not a Cholesky factor (LAPACK's info is {info}).");
        }
    }
}
