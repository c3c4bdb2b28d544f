using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>
/// Eigenproblems by dsyevr and dsygvx. Both can fail on finite input with clustered eigenvalues. They leave the upper triangle alone,
/// so a copy is kept there, and after a failure the managed solver starts again from it.
/// </summary>
internal sealed unsafe class LapackEigensolver(Lapack lapack, Level3 level3) : Eigensolver(level3)
{
    // Doubles for each row. LAPACK asks for its block size plus 6, and makes do with any number from 26.
    private const int WorkPerRow = 80;

    public override double Smallest(PinnedView a, Span<double> vector)
    {
        var work = new Work(this, a.Rows);
        double scale = Normalise(a);
        Keep(a, work.DiagonalOfA);
        if (Syevr(a, new PinnedView(work.Vector, a.Rows, 1, a.Rows), work) && work.TryCopyVector(vector))
        {
            return work.Values[0] * scale;
        }

        Restore(a, work.DiagonalOfA);
        return base.Smallest(a, vector) * scale;
    }

    public override bool TryLargest(PinnedView a, PinnedView b, Span<double> vector, out double value)
    {
        // The reduced matrix L⁻¹ A L⁻ᵀ must not overflow inside LAPACK, where it cannot be screened.
        if (!(LargestEntry(a) < 1e100 && LargestEntry(b) < 1e100 && SmallestDiagonal(b) > 1e-100))
        {
            return base.TryLargest(a, b, vector, out value);
        }

        var work = new Work(this, a.Rows);
        Keep(a, work.DiagonalOfA);
        Keep(b, work.DiagonalOfB);
        if (lapack.Sygvx(a, b, work.Values, work.Vector, work.Doubles, WorkPerRow * a.Rows, work.Integers) && work.TryCopyVector(vector))
        {
            value = work.Values[0];
            return true;
        }

        Restore(a, work.DiagonalOfA);
        Restore(b, work.DiagonalOfB);
        return base.TryLargest(a, b, vector, out value);
    }

    public override void Decompose(PinnedView a, Span<double> values, PinnedView vectors)
    {
        var work = new Work(this, a.Rows);
        double scale = Normalise(a);
        Keep(a, work.DiagonalOfA);
        if (Syevr(a, vectors, work) && HasUnitColumns(vectors))
        {
            new ReadOnlySpan<double>(work.Values, a.Rows).CopyTo(values);
        }
        else
        {
            Restore(a, work.DiagonalOfA);
            base.Decompose(a, values, vectors);
        }

        VectorKernels.Best.Scale(values, scale);
    }

    private static bool HasUnitColumns(PinnedView vectors)
    {
        for (int j = 0; j < vectors.Columns; j++)
        {
            if (!(Math.Abs(VectorKernels.Best.Dot(vectors.Rows, vectors.At(0, j), vectors.At(0, j)) - 1) < 1e-8))
            {
                return false;
            }
        }

        return true;
    }

    private static double SmallestDiagonal(PinnedView a)
    {
        double smallest = double.PositiveInfinity;
        for (int i = 0; i < a.Rows; i++)
        {
            smallest = Math.Min(smallest, a[i, i]);
        }

        return smallest;
    }

    private static void Keep(PinnedView a, double* diagonal)
    {
        CopyAcrossDiagonal(a);
        for (int i = 0; i < a.Rows; i++)
        {
            diagonal[i] = a[i, i];
        }
    }

    private static void Restore(PinnedView a, double* diagonal)
    {
        CopyAcrossDiagonal(a.Transposed);
        for (int i = 0; i < a.Rows; i++)
        {
            a[i, i] = diagonal[i];
        }
    }

    private bool Syevr(PinnedView a, PinnedView vectors, Work work) =>
        lapack.Syevr(a, work.Values, vectors, work.Integers + (10 * a.Rows), work.Doubles, WorkPerRow * a.Rows, work.Integers, 10 * a.Rows);

    /// <summary>The parts of the workspace. Each starts on a cache line, since a library's rounding may follow alignment.</summary>
    private readonly struct Work(LapackEigensolver owner, int order)
    {
        private readonly int row = (order + 7) & ~7;

        public double* Values { get; } = owner.Scratch((WorkPerRow + 10L) * (order + 7));

        public double* DiagonalOfA => Values + row;

        public double* DiagonalOfB => Values + (2 * row);

        public double* Vector => Values + (3 * row);

        /// <summary>Twelve for each row.</summary>
        public int* Integers => (int*)(Values + (4 * row));

        public double* Doubles => Values + (10 * row);

        public bool TryCopyVector(Span<double> destination)
        {
            new ReadOnlySpan<double>(Vector, destination.Length).CopyTo(destination);
            return double.IsFinite(Values[0]) && double.IsNormal(LargestEntry(new PinnedView(Vector, destination.Length, 1, row)));
        }
    }
}
