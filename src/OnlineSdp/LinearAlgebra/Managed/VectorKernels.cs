using System.Runtime.Intrinsics;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>
/// Matrix-vector kernels for one thread, which every back end uses. Any size may be zero.
/// They stand in for TensorPrimitives, each of whose operations takes milliseconds to compile and starts unoptimised.
/// The order of the sums never depends on where the data lies in memory.
/// </summary>
internal abstract unsafe class VectorKernels
{
    public static VectorKernels Best { get; } = ForWidth(WidestBits);

    public static int WidestBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static VectorKernels ForWidth(int bits) => bits switch
    {
        512 => new VectorKernels<Simd512, Vector512<double>>(),
        256 => new VectorKernels<Simd256, Vector256<double>>(),
        _ => new VectorKernels<Simd128, Vector128<double>>(),
    };

    /// <summary>y += A x.</summary>
    public abstract void AddProduct(PinnedView a, double* x, double* y);

    /// <summary>y += S x, where S is symmetric, has the given columns first in its lower triangle, and is zero in the others.</summary>
    public abstract void AddSymmetricProduct(PinnedView a, double* x, double* y);

    /// <summary>The lower triangle of A += u wᵀ + w uᵀ, and in the same pass <see cref="AddSymmetricProduct"/> with the result.</summary>
    public abstract void UpdateAndAddSymmetricProduct(PinnedView a, double* u, double* w, double* x, double* y);

    /// <summary>y += alpha x.</summary>
    public abstract void AddMultiple(int length, double alpha, double* x, double* y);

    /// <summary>x = alpha x.</summary>
    public abstract void Scale(Span<double> x, double alpha);

    public abstract double Dot(int length, double* x, double* y);

    /// <summary>(x, y) = (c x + s y, c y − s x).</summary>
    public abstract void Rotate(int length, double c, double s, double* x, double* y);

    /// <summary>x = T⁻¹ x, for a lower triangle or its transpose.</summary>
    public abstract void SolveTriangular(PinnedView t, double* x);
}
