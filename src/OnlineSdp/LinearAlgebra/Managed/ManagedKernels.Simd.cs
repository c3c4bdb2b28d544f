using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>The managed back end at one vector width.</summary>
[SkipLocalsInit]
internal sealed unsafe class ManagedKernels<TSimd, TVector> : ManagedKernels
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    public override string Description => $"built in, {TSimd.Width * 64}-bit vectors";

    public override void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c) =>
        PackedProduct<TSimd, TVector>.Multiply(alpha, a, b, beta, c, lowerOnly: false);

    public override void UpdateLower(double alpha, PinnedView a, PinnedView b, PinnedView c) =>
        PackedProduct<TSimd, TVector>.Multiply(alpha, a, b, 1, c, lowerOnly: true);

    // Right-hand sides are independent, so a strip of them is laid out with one in each vector lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ApplySmallTriangle(PinnedView t, PinnedView b, bool solve)
    {
        int m = t.Rows, lanes = 4 * TSimd.Width;
        double* strip = stackalloc double[(SmallTriangle * 32) + 8];
        strip = (double*)(((nint)strip + 63) & ~63);
        for (int start = 0; start < b.Columns; start += lanes)
        {
            PinnedView part = b.Slice(0, start, m, Math.Min(lanes, b.Columns - start));
            if (part.IsTransposed && part.Columns == lanes)
            {
                Substitute(t, part.Data, part.Stride, solve);
                continue;
            }

            PackedProduct<TSimd, TVector>.Pack(part.Transposed, lanes, strip);
            Substitute(t, strip, lanes, solve);
            if (!part.IsTransposed)
            {
                Transposition.Copy(new PinnedView(strip, part.Columns, m, lanes), part.Data, part.Stride);
                continue;
            }

            for (int i = 0; i < m; i++)
            {
                Unsafe.CopyBlockUnaligned(part.At(i, 0), strip + (i * lanes), (uint)part.Columns * sizeof(double));
            }
        }
    }

    // Row i of B is the four vectors at rows + i * stride.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Substitute(PinnedView t, double* rows, nint stride, bool solve)
    {
        nint m = t.Rows, down = t.IsTransposed ? t.Stride : 1, across = t.IsTransposed ? 1 : t.Stride;
        double sign = solve ? -1 : 1;
        for (nint n = 0; n < m; n++)
        {
            nint i = solve && t.IsTransposed ? m - 1 - n : n;
            double diagonal = t.Data[i * (down + across)];
            double* row = rows + (i * stride);
            TVector own = TSimd.Broadcast(solve ? 1 : diagonal);
            TVector s0 = TSimd.Multiply(own, TSimd.Load(row)), s1 = TSimd.Multiply(own, TSimd.Load(row + TSimd.Width));
            TVector s2 = TSimd.Multiply(own, TSimd.Load(row + (2 * TSimd.Width))), s3 = TSimd.Multiply(own, TSimd.Load(row + (3 * TSimd.Width)));

            // From the far end towards the diagonal, so that the row finished last is needed last.
            for (nint k = t.IsTransposed ? m - 1 : 0, step = t.IsTransposed ? -1 : 1; k != i; k += step)
            {
                TVector factor = TSimd.Broadcast(sign * t.Data[(i * down) + (k * across)]);
                double* other = rows + (k * stride);
                s0 = TSimd.MultiplyAdd(TSimd.Load(other), factor, s0);
                s1 = TSimd.MultiplyAdd(TSimd.Load(other + TSimd.Width), factor, s1);
                s2 = TSimd.MultiplyAdd(TSimd.Load(other + (2 * TSimd.Width)), factor, s2);
                s3 = TSimd.MultiplyAdd(TSimd.Load(other + (3 * TSimd.Width)), factor, s3);
            }

            TVector scale = TSimd.Broadcast(solve ? 1 / diagonal : 1);
            TSimd.Store(TSimd.Multiply(s0, scale), row);
            TSimd.Store(TSimd.Multiply(s1, scale), row + TSimd.Width);
            TSimd.Store(TSimd.Multiply(s2, scale), row + (2 * TSimd.Width));
            TSimd.Store(TSimd.Multiply(s3, scale), row + (3 * TSimd.Width));
        }
    }
}
