namespace OnlineSdp;

/// <summary>
/// A feasible solution of the dual: Y ⪰ 0 and z ≥ 0 with Aᵢ•Y − zᵢ ≤ cᵢ. By weak duality no x that covers the target costs less than
/// B•Y − Σ uᵢzᵢ, which anyone can check from the data.
/// </summary>
public sealed class DualCertificate
{
    internal DualCertificate(SymmetricMatrix matrix, double[] boundMultipliers, double value) =>
        (Matrix, BoundMultipliers, Value) = (matrix, boundMultipliers, value);

    /// <summary>Y, in the caller's coordinates.</summary>
    public SymmetricMatrix Matrix { get; }

    /// <summary>z, which is 0 for a variable with no upper bound.</summary>
    public ReadOnlyMemory<double> BoundMultipliers { get; }

    /// <summary>A lower bound on the optimum. B•Y − Σ uᵢzᵢ is at least this.</summary>
    public double Value { get; }
}
