namespace OnlineSdp;

/// <summary>
/// A feasible solution of the dual: Y ⪰ 0 and z ≥ 0 with Aᵢ•Y − zᵢ ≤ cᵢ. By weak duality no x that covers the target costs less than
/// B•Y − Σ uᵢzᵢ, which anyone can check from the data. Separate demands Bₜ have matrices Yₜ of their own, which add to Aᵢ•Y and add
/// Bₜ•Yₜ to the value. With owned amounts o, the value is less by Σ oᵢ Aᵢ•Y, and u − o stands for u.
/// </summary>
public sealed class DualCertificate
{
    internal DualCertificate(SymmetricMatrix matrix, double[] boundMultipliers, double value, SeparateDual[]? separate = null) =>
        (Matrix, BoundMultipliers, Value, Separate) = (matrix, boundMultipliers, value, separate ?? []);

    /// <summary>Y, in the caller's coordinates.</summary>
    public SymmetricMatrix Matrix { get; }

    /// <summary>The Yₜ that are not zero, in the order of their steps.</summary>
    public IReadOnlyList<SeparateDual> Separate { get; }

    /// <summary>z, which is 0 for a variable with no upper bound.</summary>
    public ReadOnlyMemory<double> BoundMultipliers { get; }

    /// <summary>A lower bound on the optimum. B•Y − Σ uᵢzᵢ is at least this.</summary>
    public double Value { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Dual of value {Value}: {Matrix}, {Separate.Count} separate parts");

    internal static DualCertificate Zero(int dimension, int variables) => new(SymmetricMatrix.FromEntries(dimension, []), new double[variables], 0);
}

/// <summary>A separate demand's part of a <see cref="DualCertificate"/>.</summary>
/// <param name="Step">The accepted step at which the demand first came, counted from 1.</param>
/// <param name="Matrix">Yₜ, in the caller's coordinates.</param>
public readonly record struct SeparateDual(long Step, SymmetricMatrix Matrix);
