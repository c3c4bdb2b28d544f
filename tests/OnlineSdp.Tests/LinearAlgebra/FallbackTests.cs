using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.LinearAlgebra.Managed;
using OnlineSdp.LinearAlgebra.Native;
using static OnlineSdp.Tests.LinearAlgebra.Reference;

namespace OnlineSdp.Tests.LinearAlgebra;

/// <summary>A stand-in for LAPACK that fails as the real one can: it spoils the lower triangles, reports success and finds nothing.</summary>
public sealed class FallbackTests
{
    private const int Order = 21;

    private static readonly double[] Spectrum = [.. Enumerable.Range(-4, Order).Select(i => 100.0 * i)];
    private static readonly Leading FailingSyevr = (_, _, _, _, a, stride, _, _, _) => Spoil(a, stride);
    private static readonly Leading FailingSygvx = (_, _, _, _, _, a, strideOfA, b, strideOfB) =>
    {
        Spoil(a, strideOfA);
        Spoil(b, strideOfB);
    };

    private static readonly Lapack Failing = new(name => Marshal.GetFunctionPointerForDelegate(name == "dsygvx_" ? FailingSygvx : FailingSyevr));

    // The caller removes the arguments, so a function may name only the first few.
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate void Leading(nint p1, nint p2, nint p3, nint p4, nint p5, nint p6, nint p7, nint p8, nint p9);

    [Fact]
    public void When_LAPACK_finds_no_eigenvalue_the_answers_are_still_right()
    {
        using var backend = new DenseBackend(new FailingKernels(), 1);
        Matrix<double> a = WithSpectrum(Spectrum, 1), b = Definite(Order, 2), l = b.Cholesky().Factor;
        double[] output = new double[Order];

        Assert.Equal(-400, backend.SmallestEigenpair(Padded.Lower(a).View, output), 1e-9);
        Close(-400 * Column(output), a * Column(output), 1e-9);

        backend.Eigendecompose(Padded.Lower(a).View, output, new Padded(Order, Order).View);
        Close(Column(Spectrum), Column(output), 1e-9);

        Assert.True(backend.TryLargestGeneralisedEigenpair(Padded.Lower(l * a * l.Transpose()).View, Padded.Lower(b).View, output, out double value));
        Assert.Equal(1600, value, 1e-9);
    }

    private static void Spoil(nint matrix, nint stride)
    {
        for (int j = 0; j < Order; j++)
        {
            Marshal.Copy(Enumerable.Repeat(double.NaN, Order).ToArray(), 0, matrix + (8 * j * (Marshal.ReadInt32(stride) + 1)), Order - j);
        }
    }

    private sealed class FailingKernels : ManagedKernels
    {
        public override string Description => "managed, with a LAPACK that fails";

        public override Eigensolver CreateEigensolver(Level3 level3) => new LapackEigensolver(Failing, level3);

        public override void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c) => Best.Multiply(alpha, a, b, beta, c);

        public override void UpdateLower(double alpha, PinnedView a, PinnedView b, PinnedView c) => Best.UpdateLower(alpha, a, b, c);

        public override void ApplySmallTriangle(PinnedView t, PinnedView b, bool solve) => Best.ApplySmallTriangle(t, b, solve);
    }
}
