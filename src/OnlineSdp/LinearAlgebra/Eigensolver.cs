using System.Runtime.CompilerServices;
using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>Symmetric eigenproblems in managed code. A library overrides the three problems, and comes back here when it fails at one.</summary>
internal unsafe class Eigensolver(Level3 level3) : IDisposable
{
    private readonly ScratchMemory workspace = new();

    /// <summary>The smallest eigenvalue, with a unit eigenvector.</summary>
    public virtual double Smallest(PinnedView a, Span<double> vector)
    {
        double scale = Normalise(a);
        Tridiagonal tridiagonal = Householder.Reduce(a, Scratch(Householder.WorkspaceLength(a.Rows, level3.Threads)), level3.Threads);
        double value = tridiagonal.Smallest(vector);
        Householder.TransformBack(a, vector);
        return value * scale;
    }

    /// <summary>The largest μ with A v = μ B v, and a v with vᵀ B v = 1. False when B is not positive definite.</summary>
    public virtual bool TryLargest(PinnedView a, PinnedView b, Span<double> vector, out double value)
    {
        value = double.NaN;
        if (!Cholesky.TryFactor(level3, b))
        {
            return false;
        }

        // The smallest eigenpair of −L⁻¹ A L⁻ᵀ, carried back by L⁻ᵀ.
        for (int j = 0; j < a.Rows; j++)
        {
            VectorKernels.Best.Scale(a.Column(j, j), -1);
        }

        CopyAcrossDiagonal(a);
        level3.SolveTriangular(b, a);
        level3.SolveTriangular(b, a.Transposed);
        value = -Smallest(a, vector);
        fixed (double* v = vector)
        {
            VectorKernels.Best.SolveTriangular(b.Transposed, v);
        }

        return true;
    }

    /// <summary>All eigenvalues in ascending order, with unit eigenvectors as columns.</summary>
    public virtual void Decompose(PinnedView a, Span<double> values, PinnedView vectors)
    {
        double scale = Normalise(a);
        Tridiagonal tridiagonal = Householder.Reduce(a, Scratch(Householder.WorkspaceLength(a.Rows, level3.Threads)), level3.Threads);
        Householder.FormBasis(a, vectors);
        ImplicitQr.Diagonalise(tridiagonal, vectors);
        new ReadOnlySpan<double>(tridiagonal.Diagonal, a.Rows).CopyTo(values);
        VectorKernels.Best.Scale(values, scale);
    }

    public void Dispose() => workspace.Dispose();

    protected double* Scratch(long length) => workspace.Reserve(length);

    /// <summary>Makes the strict upper triangle a copy of the lower one; given a transposed block, the other way round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void CopyAcrossDiagonal(PinnedView a)
    {
        const int Band = 16;
        for (int start = 0; start < a.Rows; start += Band)
        {
            for (int i = start + 1; i < a.Rows; i++)
            {
                for (int j = start; j < Math.Min(i, start + Band); j++)
                {
                    a[j, i] = a[i, j];
                }
            }
        }
    }

    /// <summary>The largest magnitude in the lower triangle, or NaN if it holds one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static double LargestEntry(PinnedView a)
    {
        // Without their signs, doubles are ordered as their bits are, with NaN above infinity.
        long largest = 0;
        for (int j = 0; j < a.Columns; j++)
        {
            foreach (double entry in a.Column(j, j))
            {
                largest = Math.Max(largest, BitConverter.DoubleToInt64Bits(entry) & long.MaxValue);
            }
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    /// <summary>
    /// Divides A by a power of two, which is returned, so that its largest entry is near 1 and no square overflows.
    /// It refuses what is not finite, on which LAPACK can loop for ever.
    /// </summary>
    protected static double Normalise(PinnedView a)
    {
        double largest = LargestEntry(a);
        if (!double.IsFinite(largest))
        {
            throw new PrecisionException("A matrix overflowed double precision, so its eigenvalues cannot be found. Rescale the data.");
        }

        int exponent = largest == 0 ? 0 : Math.Max(Math.ILogB(largest), -1022);
        double factor = Math.ScaleB(1, -exponent);
        for (int j = 0; j < a.Rows; j++)
        {
            VectorKernels.Best.Scale(a.Column(j, j), factor);
        }

        return Math.ScaleB(1, exponent);
    }
}
