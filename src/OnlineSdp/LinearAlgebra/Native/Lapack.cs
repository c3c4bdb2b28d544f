namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>
/// The Fortran entry points that MKL and OpenBLAS share, with 32-bit integers and always on the lower triangle.
/// Fortran takes everything by address, and after the last argument the length of each string.
/// </summary>
/// <param name="export">The address of a symbol in the library.</param>
/// <param name="threads">The limit that is held at 1 over every call.</param>
internal sealed unsafe class Lapack(Func<string, nint> export, ThreadLimit threads = default)
{
    private readonly nint dgemm = export("dgemm_");
    private readonly nint dpotrf = export("dpotrf_");
    private readonly nint dtrtri = export("dtrtri_");
    private readonly nint dlauum = export("dlauum_");
    private readonly nint dsyevr = export("dsyevr_");
    private readonly nint dsygvx = export("dsygvx_");

    public void Gemm(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c)
    {
        using ThreadLimit.Scope scope = threads.HoldAtOne();
        (byte opA, byte opB, int k) = (Operation(a.IsTransposed), Operation(b.IsTransposed), a.Columns);
        ((delegate* unmanaged[Cdecl]<byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*,
            nint, nint, void>)dgemm)(
            &opA, &opB, &c.Rows, &c.Columns, &k, &alpha, a.Data, &a.Stride, b.Data, &b.Stride, &beta, c.Data, &c.Stride, 1, 1);
    }

    public int Potrf(PinnedView a) => InPlace(dpotrf, a);

    public int Lauum(PinnedView l) => InPlace(dlauum, l);

    public int Trtri(PinnedView l)
    {
        using ThreadLimit.Scope scope = threads.HoldAtOne();
        (byte lower, byte nonUnit, int info) = ((byte)'L', (byte)'N', 0);
        ((delegate* unmanaged[Cdecl]<byte*, byte*, int*, double*, int*, int*, nint, nint, void>)dtrtri)(
            &lower, &nonUnit, &l.Rows, l.Data, &l.Stride, &info, 1, 1);
        return info;
    }

    /// <summary>As many of the lowest eigenpairs as <paramref name="vectors"/> has columns. False when it does not find them.</summary>
    public bool Syevr(PinnedView a, double* values, PinnedView vectors, int* support, double* work, int workLength, int* integers, int integerLength)
    {
        using ThreadLimit.Scope scope = threads.HoldAtOne();
        (byte job, byte range, byte lower) = ((byte)'V', (byte)(vectors.Columns == a.Rows ? 'A' : 'I'), (byte)'L');
        (int first, int found, int info, double zero) = (1, 0, 0, 0);
        ((delegate* unmanaged[Cdecl]<byte*, byte*, byte*, int*, double*, int*, double*, double*, int*, int*, double*, int*, double*, double*, int*,
            int*, double*, int*, int*, int*, int*, nint, nint, nint, void>)dsyevr)(
            &job, &range, &lower, &a.Rows, a.Data, &a.Stride, &zero, &zero, &first, &vectors.Columns, &zero, &found, values, vectors.Data,
            &vectors.Stride, support, work, &workLength, integers, &integerLength, &info, 1, 1, 1);
        return info == 0 && found == vectors.Columns;
    }

    /// <summary>The highest eigenpair of A v = μ B v, with 6 m integers of workspace. False on any failure, an indefinite B among them.</summary>
    public bool Sygvx(PinnedView a, PinnedView b, double* values, double* vector, double* work, int workLength, int* integers)
    {
        using ThreadLimit.Scope scope = threads.HoldAtOne();
        (byte job, byte range, byte lower) = ((byte)'V', (byte)'I', (byte)'L');
        (int type, int m, int found, int info, double zero) = (1, a.Rows, 0, 0, 0);
        ((delegate* unmanaged[Cdecl]<int*, byte*, byte*, byte*, int*, double*, int*, double*, int*, double*, double*, int*, int*, double*, int*,
            double*, double*, int*, double*, int*, int*, int*, int*, nint, nint, nint, void>)dsygvx)(
            &type, &job, &range, &lower, &m, a.Data, &a.Stride, b.Data, &b.Stride, &zero, &zero, &m, &m, &zero, &found,
            values, vector, &m, work, &workLength, integers, integers + (5 * m), &info, 1, 1, 1);
        return info == 0 && found == 1;
    }

    private static byte Operation(bool transposed) => (byte)(transposed ? 'T' : 'N');

    private int InPlace(nint routine, PinnedView a)
    {
        using ThreadLimit.Scope scope = threads.HoldAtOne();
        (byte lower, int info) = ((byte)'L', 0);
        ((delegate* unmanaged[Cdecl]<byte*, int*, double*, int*, int*, nint, void>)routine)(&lower, &a.Rows, a.Data, &a.Stride, &info, 1);
        return info;
    }
}
