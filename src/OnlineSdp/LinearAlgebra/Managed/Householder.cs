using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>
/// Reduces a symmetric matrix with entries near 1 to Q T Qᵀ with T tridiagonal. Q is a product of reflections I − v vᵀ with |v|² = 2 or 0,
/// and each v is left below the diagonal in its column. One pass over the matrix applies a reflection and prepares the next.
/// </summary>
internal static unsafe class Householder
{
    private const int EntriesPerTile = 1 << 16;

    // Against entries near 1 a column this short is far below rounding, and its squares would lose digits to underflow.
    private const double NegligibleSquare = 1e-280;

    public static long WorkspaceLength(int order, int threads) => (5L + threads) * Padded(order);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Tridiagonal Reduce(PinnedView a, double* workspace, int threads)
    {
        VectorKernels kernels = VectorKernels.Best;
        int m = a.Rows, padded = Padded(m);

        // Vectors end on a cache line, as the kernels count from the end.
        workspace += padded - m;
        var result = new Tridiagonal(m, workspace, workspace + padded, workspace + (2 * padded));
        double* u = result.Scratch, w = workspace + (3 * padded), v = workspace + (4 * padded), sums = workspace + (5 * padded);
        new Span<double>(u, m).Clear();
        new Span<double>(w, m).Clear();
        for (int j = 0; j < m; j++)
        {
            // The update u wᵀ + w uᵀ from the last reflection is still owed by everything from column j on.
            int next = j + 1, length = m - next;
            double* column = a.At(j, j);
            kernels.AddMultiple(m - j, w[j], u + j, column);
            kernels.AddMultiple(m - j, u[j], w + j, column);
            result.Diagonal[j] = *column;
            result.OffDiagonal[j] = length == 0 ? 0 : Reflect(column + 1, length);
            new Span<double>(column + 1, length).CopyTo(new Span<double>(v + next, length));

            int tiles = (int)Math.Clamp((long)length * length / 2 / EntriesPerTile, 1, threads);
            var pass = new Pass(a.Square(next, m), u + next, w + next, v + next, new PinnedView(sums + next, length, tiles, padded));
            WorkerPool.Run(pass, tiles, threads);

            // With p = A v, the reflected matrix is A + v wᵀ + w vᵀ for w = (vᵀp / 2) v − p.
            new Span<double>(w + next, length).Clear();
            for (int tile = 0; tile < tiles; tile++)
            {
                kernels.AddMultiple(length, -1, sums + (tile * padded) + next, w + next);
            }

            kernels.AddMultiple(length, -kernels.Dot(length, v + next, w + next) / 2, v + next, w + next);
            double* spent = u;
            u = v;
            v = spent;
        }

        return result;
    }

    /// <summary>x = Q x.</summary>
    public static void TransformBack(PinnedView reflections, Span<double> x)
    {
        fixed (double* px = x)
        {
            for (int j = x.Length - 2; j >= 0; j--)
            {
                Apply(reflections, j, px);
            }
        }
    }

    /// <summary>Writes Q.</summary>
    public static void FormBasis(PinnedView reflections, PinnedView q)
    {
        for (int column = 0; column < q.Columns; column++)
        {
            q.Column(column).Clear();
            q[column, column] = 1;
            for (int j = column - 1; j >= 0; j--)
            {
                Apply(reflections, j, q.At(0, column));
            }
        }
    }

    private static int Padded(int order) => (order + 15) & ~7;

    private static void Apply(PinnedView reflections, int j, double* x)
    {
        int length = reflections.Rows - j - 1;
        double* v = reflections.At(j + 1, j);
        VectorKernels.Best.AddMultiple(length, -VectorKernels.Best.Dot(length, v, x + j + 1), v, x + j + 1);
    }

    // Replaces x by the v that reflects it on to its first axis, and returns where on that axis it lands.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Reflect(double* x, int length)
    {
        double head = x[0], tail = VectorKernels.Best.Dot(length - 1, x + 1, x + 1);
        if (tail < NegligibleSquare)
        {
            new Span<double>(x, length).Clear();
            return head;
        }

        double norm = Math.CopySign(Math.Sqrt((head * head) + tail), head);
        x[0] += norm;
        VectorKernels.Best.Scale(new Span<double>(x, length), 1 / Math.Sqrt(norm * x[0]));
        return -norm;
    }

    private readonly struct Pass(PinnedView a, double* u, double* w, double* v, PinnedView sums) : ITiledWork
    {
        public void Run(int tile)
        {
            (int start, int end) = (Level3.CutTriangle(a.Rows, tile, sums.Columns), Level3.CutTriangle(a.Rows, tile + 1, sums.Columns));
            sums.Column(tile).Clear();
            PinnedView part = a.Slice(start, start, a.Rows - start, end - start);
            VectorKernels.Best.UpdateAndAddSymmetricProduct(part, u + start, w + start, v + start, sums.At(start, tile));
        }
    }
}
