using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>The managed back end. This part holds what is the same at every vector width: the small factorisations.</summary>
internal abstract unsafe class ManagedKernels : Kernels
{
    public static ManagedKernels Best { get; } = ForWidth(VectorKernels.WidestBits);

    public override Backend Kind => Backend.Managed;

    public override int LeafOrder => 16;

    public abstract string Description { get; }

    public static ManagedKernels ForWidth(int bits) => bits switch
    {
        512 => new ManagedKernels<Simd512, Vector512<double>>(),
        256 => new ManagedKernels<Simd256, Vector256<double>>(),
        _ => new ManagedKernels<Simd128, Vector128<double>>(),
    };

    public override Eigensolver CreateEigensolver(Level3 level3) => new(level3);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryCholesky(PinnedView a)
    {
        for (nint j = 0, m = a.Rows; j < m; j++)
        {
            double* column = a.Data + (j * a.Stride);
            if (!(column[j] > 0))
            {
                return false;
            }

            double scale = 1 / (column[j] = Math.Sqrt(column[j]));
            for (nint k = m - 1; k > j; k--)
            {
                double* later = a.Data + (k * a.Stride);
                double factor = column[k] *= scale;
                for (nint i = k; i < m; i++)
                {
                    later[i] -= factor * column[i];
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void InvertTriangular(PinnedView l)
    {
        // Column j of the inverse solves L x = eⱼ, which needs only the columns to its right, and those are still L's.
        for (nint j = 0, m = l.Rows; j < m; j++)
        {
            double* x = l.Data + (j * l.Stride);
            x[j] = 1 / x[j];
            for (nint i = j + 1; i < m; i++)
            {
                x[i] *= -x[j];
            }

            for (nint k = j + 1; k < m; k++)
            {
                double* column = l.Data + (k * l.Stride);
                double factor = x[k] /= column[k];
                for (nint i = k + 1; i < m; i++)
                {
                    x[i] -= factor * column[i];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void TriangularGram(PinnedView l)
    {
        for (nint j = 0, m = l.Rows; j < m; j++)
        {
            double* column = l.Data + (j * l.Stride);
            for (nint i = j; i < m; i++)
            {
                double* other = l.Data + (i * l.Stride);
                double sum = 0;
                for (nint k = i; k < m; k++)
                {
                    sum += other[k] * column[k];
                }

                column[i] = sum;
            }
        }
    }
}
