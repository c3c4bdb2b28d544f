namespace OnlineSdp;

/// <summary>
/// The online solution of the packing problem, maximise B•Y subject to Aᵢ•Y ≤ cᵢ. Y only grows from step to step,
/// and in return it may break the constraints by a factor.
/// </summary>
public sealed class PackingSolution
{
    internal PackingSolution(SymmetricMatrix matrix, double[] boundMultipliers, double value, double violation, DualCertificate feasible) =>
        (Matrix, BoundMultipliers, Value, Violation, Feasible) = (matrix, boundMultipliers, value, violation, feasible);

    /// <summary>Y, the sum of the witnesses as the policy weighted them.</summary>
    public SymmetricMatrix Matrix { get; }

    /// <summary>Algorithm 3's z, the excess of Aᵢ•Y over cᵢ for a variable with an upper bound. All zero for the other policies.</summary>
    public ReadOnlyMemory<double> BoundMultipliers { get; }

    /// <summary>B•Y − Σ uᵢzᵢ.</summary>
    public double Value { get; }

    /// <summary>The largest (Aᵢ•Y − zᵢ) / cᵢ. Y and z are feasible when it is at most 1.</summary>
    public double Violation { get; }

    /// <summary>The multiple of Y that is feasible and has the largest value.</summary>
    public DualCertificate Feasible { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"Packing of value {Value}: violation {Violation}, feasible value {Feasible.Value}");
}
