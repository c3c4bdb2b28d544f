using System.Runtime.CompilerServices;
using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// Cholesky with diagonal pivoting, a panel at a time. Inside a panel only the diagonal is kept up to date, so a matrix of low rank r costs O(m r²).
/// LAPACK's dpstrf is not used because it takes its first pivot whatever the tolerance.
/// </summary>
internal static unsafe class PivotedCholesky
{
    public const int Panel = 64;

    public static int Factor(Level3 level3, PinnedView a, double tolerance, Span<int> order)
    {
        int m = a.Rows;
        double* row = stackalloc double[Panel];
        for (int i = 0; i < m; i++)
        {
            order[i] = i;
        }

        for (int start = 0; start < m; start += Panel)
        {
            int end = Math.Min(m, start + Panel);
            for (int j = start; j < end; j++)
            {
                int pivot = LargestDiagonal(a, j, Math.Max(tolerance, 0));
                if (pivot < 0)
                {
                    return j;
                }

                Exchange(a, j, pivot);
                (order[j], order[pivot]) = (order[pivot], order[j]);
                Eliminate(a, start, j, row);
            }

            if (end < m)
            {
                PinnedView panel = a.Slice(end, start, m - end, end - start);
                UpdateOffDiagonal(level3, panel, a.Square(end, m));
            }
        }

        return m;
    }

    // The diagonal already has the panel taken off, and must keep exactly those values. The row above, in the upper triangle, holds it meanwhile.
    private static void UpdateOffDiagonal(Level3 level3, PinnedView panel, PinnedView rest)
    {
        for (int i = 0; i < rest.Rows; i++)
        {
            rest[-1, i] = rest[i, i];
        }

        level3.UpdateLower(-1, panel, panel.Transposed, rest);
        for (int i = 0; i < rest.Rows; i++)
        {
            rest[i, i] = rest[-1, i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int LargestDiagonal(PinnedView a, int from, double largest)
    {
        int found = -1;
        for (int i = from; i < a.Rows; i++)
        {
            if (a[i, i] > largest)
            {
                (found, largest) = (i, a[i, i]);
            }
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exchange(PinnedView a, int j, int pivot)
    {
        if (pivot == j)
        {
            return;
        }

        Swap(a.At(j, j), a.At(pivot, pivot), 1, 0, 0);
        Swap(a.At(j, 0), a.At(pivot, 0), j, a.Stride, a.Stride);
        Swap(a.At(j + 1, j), a.At(pivot, j + 1), pivot - j - 1, 1, a.Stride);
        Swap(a.At(pivot + 1, j), a.At(pivot + 1, pivot), a.Rows - pivot - 1, 1, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(double* x, double* y, int count, nint xStep, nint yStep)
    {
        for (; count > 0; count--, x += xStep, y += yStep)
        {
            (*x, *y) = (*y, *x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Eliminate(PinnedView a, int start, int j, double* row)
    {
        for (int k = start; k < j; k++)
        {
            row[k - start] = -a[j, k];
        }

        VectorKernels.Best.AddProduct(a.Slice(j + 1, start, a.Rows - j - 1, j - start), row, a.At(j + 1, j));
        double scale = 1 / (a[j, j] = Math.Sqrt(a[j, j]));
        for (int i = j + 1; i < a.Rows; i++)
        {
            double entry = a[i, j] *= scale;
            a[i, i] -= entry * entry;
        }
    }
}
