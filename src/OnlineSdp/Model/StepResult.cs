namespace OnlineSdp;

/// <summary>The state of a solver after a step.</summary>
public readonly record struct StepResult
{
    /// <summary>Whether the step was accepted.</summary>
    public StepStatus Status { get; internal init; }

    /// <summary>The number of steps accepted so far, which makes the first one step 1.</summary>
    public long Step { get; internal init; }

    /// <summary>The cost of the solution.</summary>
    public double Cost { get; internal init; }

    /// <summary>The cost of the fractional solution that an integer one is rounded from. Without rounding it is <see cref="Cost"/>.</summary>
    public double FractionalCost { get; internal init; }

    /// <summary>A proven lower bound on the cost of any cover of the accepted target, even one chosen with hindsight.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The cost over the lower bound: the solution costs at most this many times the optimum. It is 1 while the cost is 0.</summary>
    public double CertifiedRatio => Cost == 0 ? 1 : Cost / LowerBound;

    /// <summary>
    /// For an infeasible step, a unit vector v with vᵀBv above Σ uᵢ vᵀAᵢv, where an unbounded variable has vᵀAᵢv = 0. Empty otherwise.
    /// </summary>
    public ReadOnlyMemory<double> Direction { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => Status == StepStatus.Covered
        ? FormattableString.Invariant($"Covered: step {Step}, cost {Cost}, lower bound {LowerBound}")
        : FormattableString.Invariant($"Infeasible after step {Step}: direction {Text.Of(Direction.Span)}, cost {Cost}, lower bound {LowerBound}");
}
