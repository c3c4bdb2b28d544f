namespace OnlineSdp.LinearAlgebra;

/// <summary>
/// The dense linear algebra that the solver needs. An instance belongs to one solver and owns its workspace, so that a warm call allocates nothing.
/// Symmetric and triangular matrices are read from, and written to, the lower triangle; the strict upper triangle of an output is scratch.
/// Any size may be zero.
/// </summary>
internal interface IBackend : IDisposable
{
    Backend Kind { get; }

    /// <summary>y = A x + beta y, or Aᵀ x + beta y. With beta = 0, y is not read.</summary>
    void MultiplyVector(MatrixView a, bool transpose, ReadOnlySpan<double> x, double beta, Span<double> y);

    /// <summary>y = A x for a symmetric A.</summary>
    void MultiplySymmetric(MatrixView a, ReadOnlySpan<double> x, Span<double> y);

    /// <summary>C = alpha op(A) op(B) + beta C. With beta = 0, C is not read.</summary>
    void Multiply(double alpha, MatrixView a, bool transposeA, MatrixView b, bool transposeB, double beta, MatrixView c);

    /// <summary>The lower triangle of C += alpha A Bᵀ, where A and B are m × k and may be the same.</summary>
    void UpdateLower(double alpha, MatrixView a, MatrixView b, MatrixView c);

    /// <summary>B = L⁻¹ B, or L⁻ᵀ B. With <paramref name="byRows"/> the right-hand sides are the rows of B.</summary>
    void SolveTriangular(MatrixView l, bool transpose, MatrixView b, bool byRows = false);

    /// <summary>Copies the lower triangle onto the upper one.</summary>
    void Mirror(MatrixView a);

    /// <summary>Overwrites A with its Cholesky factor. False, with A spoiled, when A is not positive definite or holds a NaN.</summary>
    bool TryCholesky(MatrixView a);

    /// <summary>Overwrites a Cholesky factor L with (L Lᵀ)⁻¹.</summary>
    void InvertFromCholesky(MatrixView l);

    /// <summary>
    /// Cholesky with diagonal pivoting, which stops when no pivot exceeds the tolerance. Returns the rank r. The first r columns of the
    /// lower triangle then hold L, with A[order[i], order[j]] ≈ (L Lᵀ)[i, j]; the other columns are scratch. A may be indefinite.
    /// </summary>
    int PivotedCholesky(MatrixView a, double tolerance, Span<int> order);

    /// <summary>The smallest eigenvalue of A, with a unit eigenvector. A is overwritten.</summary>
    double SmallestEigenpair(MatrixView a, Span<double> vector);

    /// <summary>The largest μ with A v = μ B v, and its v. Both are overwritten. False when B is not positive definite.</summary>
    bool TryLargestGeneralisedEigenpair(MatrixView a, MatrixView b, Span<double> vector, out double value);

    /// <summary>All eigenvalues in ascending order, with unit eigenvectors as columns. A is overwritten.</summary>
    void Eigendecompose(MatrixView a, Span<double> values, MatrixView vectors);
}
