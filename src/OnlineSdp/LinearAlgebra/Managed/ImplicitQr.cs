using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>All eigenpairs of a tridiagonal matrix with entries near 1, by QR sweeps with Wilkinson's shift.</summary>
internal static unsafe class ImplicitQr
{
    // The absolute floor settles graded matrices, where the bulge would underflow before a relative test is met.
    private const double Floor = Tridiagonal.Epsilon * Tridiagonal.Epsilon;

    /// <summary>Leaves the eigenvalues on the diagonal in ascending order, and multiplies the basis by the eigenvectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Diagonalise(Tridiagonal t, PinnedView basis)
    {
        long sweepsLeft = 60L * t.Order;
        for (int last = t.Order - 1; last > 0;)
        {
            int first = last;
            while (first > 0 && !Splits(t, first - 1))
            {
                first--;
            }

            if (first == last)
            {
                last--;
            }
            else if (sweepsLeft-- > 0)
            {
                Sweep(t.Diagonal, t.OffDiagonal, first, last, basis);
            }
            else
            {
                throw new PrecisionException("The eigenvalues of a matrix did not converge in double precision. Rescale the data.");
            }
        }

        Sort(t, basis);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Splits(Tridiagonal t, int i)
    {
        if (Math.Abs(t.OffDiagonal[i]) > Floor + (Tridiagonal.Epsilon * (Math.Abs(t.Diagonal[i]) + Math.Abs(t.Diagonal[i + 1]))))
        {
            return false;
        }

        t.OffDiagonal[i] = 0;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(double* d, double* e, int first, int last, PinnedView basis)
    {
        double gap = (d[last - 1] - d[last]) / 2, corner = e[last - 1];
        double shift = d[last] - (corner * corner / (gap + Math.CopySign(double.Hypot(gap, corner), gap)));
        double x = d[first] - shift, bulge = e[first];
        for (int k = first; k < last; k++)
        {
            double radius = double.Hypot(x, bulge);
            (double c, double s) = radius == 0 ? (1, 0) : (x / radius, bulge / radius);
            if (k > first)
            {
                e[k - 1] = radius;
            }

            double mixed = (s * (d[k + 1] - d[k])) + (2 * c * e[k]);
            d[k] += s * mixed;
            d[k + 1] -= s * mixed;
            x = e[k] = (c * mixed) - e[k];
            bulge = s * e[k + 1];
            e[k + 1] *= c;
            VectorKernels.Best.Rotate(basis.Rows, c, s, basis.At(0, k), basis.At(0, k + 1));
        }
    }

    private static void Sort(Tridiagonal t, PinnedView basis)
    {
        var values = new Span<double>(t.Diagonal, t.Order);
        var spare = new Span<double>(t.Scratch, t.Order);
        for (int i = 0; i < t.Order; i++)
        {
            int least = i;
            for (int j = i + 1; j < t.Order; j++)
            {
                least = values[j] < values[least] ? j : least;
            }

            (values[i], values[least]) = (values[least], values[i]);
            basis.Column(i).CopyTo(spare);
            basis.Column(least).CopyTo(basis.Column(i));
            spare.CopyTo(basis.Column(least));
        }
    }
}
