namespace OnlineSdp;

/// <summary>How a symmetric matrix is held.</summary>
public enum MatrixForm
{
    /// <summary>The non-zero entries of its diagonal.</summary>
    Diagonal,

    /// <summary>The non-zero entries of its lower triangle.</summary>
    Sparse,

    /// <summary>Its whole lower triangle.</summary>
    Dense,

    /// <summary>Vectors g, for the sum of their g gᵀ.</summary>
    Factored,
}
