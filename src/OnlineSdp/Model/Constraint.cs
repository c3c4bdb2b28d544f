namespace OnlineSdp;

/// <summary>Where a witness comes from, which decides how far past its demand it is worth buying.</summary>
internal enum WitnessKind
{
    Direction,

    /// <summary>The direction in which a factorisation of the slack failed. If it is not violated, Ax is too near to singular to tell.</summary>
    Lowest,

    /// <summary>A direction in a step that raises much of the target at once. It spreads over many coordinates.</summary>
    DirectionInLargeStep,

    /// <summary>A row of a diagonal problem, which is covered for good once it is met.</summary>
    Row,
}

/// <summary>What a witness V demands: Σ (Aᵢ•V) xᵢ ≥ B•V. </summary>
/// <param name="variables">The variables that it involves.</param>
/// <param name="scores">Aᵢ•V for each of them.</param>
/// <param name="demand">B•V.</param>
/// <param name="kind">Where it comes from.</param>
internal readonly ref struct Constraint(ReadOnlySpan<int> variables, ReadOnlySpan<double> scores, double demand, WitnessKind kind = default)
{
    public ReadOnlySpan<int> Variables { get; } = variables;

    public ReadOnlySpan<double> Scores { get; } = scores;

    public double Demand { get; } = demand;

    public WitnessKind Kind { get; } = kind;

    public bool IsRow => Kind == WitnessKind.Row;
}
