using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace OnlineSdp.LinearAlgebra.Managed;

internal static unsafe class Transposition
{
    /// <summary>Writes the transpose of a stored block, four columns by four rows at a time where the processor has AVX.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Copy(PinnedView source, double* destination, nint stride)
    {
        nint rows = source.Rows, step = source.Stride, j = 0;
        for (; j + 4 <= source.Columns; j += 4)
        {
            double* c0 = source.Data + (j * step), c1 = c0 + step, c2 = c1 + step, c3 = c2 + step, to = destination + j;
            nint i = 0;
            for (; Avx.IsSupported && i + 4 <= rows; i += 4, to += 4 * stride)
            {
                Vector256<double> v0 = Avx.LoadVector256(c0 + i), v1 = Avx.LoadVector256(c1 + i);
                Vector256<double> v2 = Avx.LoadVector256(c2 + i), v3 = Avx.LoadVector256(c3 + i);
                Vector256<double> even01 = Avx.UnpackLow(v0, v1), odd01 = Avx.UnpackHigh(v0, v1);
                Vector256<double> even23 = Avx.UnpackLow(v2, v3), odd23 = Avx.UnpackHigh(v2, v3);
                Avx.Store(to, Avx.Permute2x128(even01, even23, 0x20));
                Avx.Store(to + stride, Avx.Permute2x128(odd01, odd23, 0x20));
                Avx.Store(to + (2 * stride), Avx.Permute2x128(even01, even23, 0x31));
                Avx.Store(to + (3 * stride), Avx.Permute2x128(odd01, odd23, 0x31));
            }

            for (; i < rows; i++, to += stride)
            {
                (to[0], to[1], to[2], to[3]) = (c0[i], c1[i], c2[i], c3[i]);
            }
        }

        for (; j < source.Columns; j++)
        {
            for (nint i = 0; i < rows; i++)
            {
                destination[(i * stride) + j] = source.Data[(j * step) + i];
            }
        }
    }
}
