namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// What a library supplies: routines that run on the calling thread alone and that any number of threads may call at once.
/// Shapes have been checked and no size is zero. A triangular argument is stored as a lower triangle, and may be transposed.
/// </summary>
internal abstract class Kernels
{
    public const int SmallTriangle = 32;

    public abstract Backend Kind { get; }

    /// <summary>The order up to which the three factorisation routines below should be used; larger ones are split.</summary>
    public abstract int LeafOrder { get; }

    /// <summary>C = alpha A B + beta C, for a C that is not transposed.</summary>
    public abstract void Multiply(double alpha, PinnedView a, PinnedView b, double beta, PinnedView c);

    /// <summary>C += alpha A B on and below the diagonal of a C with at least as many rows as columns.</summary>
    public abstract void UpdateLower(double alpha, PinnedView a, PinnedView b, PinnedView c);

    /// <summary>B = T⁻¹ B, or B = T B for an upper T. The order is at most <see cref="SmallTriangle"/>.</summary>
    public abstract void ApplySmallTriangle(PinnedView t, PinnedView b, bool solve);

    /// <summary>A = its Cholesky factor. The answer to a NaN may be either.</summary>
    public abstract bool TryCholesky(PinnedView a);

    /// <summary>L = L⁻¹.</summary>
    public abstract void InvertTriangular(PinnedView l);

    /// <summary>L = the lower triangle of Lᵀ L.</summary>
    public abstract void TriangularGram(PinnedView l);

    /// <summary>An eigensolver with workspace of its own.</summary>
    public abstract Eigensolver CreateEigensolver(Level3 level3);
}
