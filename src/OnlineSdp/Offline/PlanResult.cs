namespace OnlineSdp;

/// <summary>A cover of all the steps at once, with the proof of how near the optimum it is.</summary>
public sealed class PlanResult
{
    internal PlanResult(double[] solution, double cost, DualCertificate dual, double gap, double[]? direction) =>
        (Solution, Cost, Dual, Direction, IsGapClosed) = (solution, cost, dual, direction, direction is null && cost <= (1 + gap) * dual.Value);

    /// <summary>Whether there is a cover.</summary>
    public StepStatus Status => Direction.IsEmpty ? StepStatus.Covered : StepStatus.Infeasible;

    /// <summary>An x that covers. If none does, it is the owned amounts.</summary>
    public ReadOnlyMemory<double> Solution { get; }

    /// <summary>Its cost.</summary>
    public double Cost { get; }

    /// <summary>No cover costs less.</summary>
    public double LowerBound => Dual.Value;

    /// <summary>The cost over the lower bound, less 1.</summary>
    public double Gap => Cost == 0 ? 0 : (Cost / LowerBound) - 1;

    /// <summary>Whether that is within the gap that was asked for. It is not if the plan was stopped, or stalled.</summary>
    public bool IsGapClosed { get; }

    /// <summary>The proof of the lower bound.</summary>
    public DualCertificate Dual { get; }

    /// <inheritdoc cref="StepResult.Direction"/>
    public ReadOnlyMemory<double> Direction { get; }

    /// <inheritdoc/>
    public override string ToString() => Status == StepStatus.Covered
        ? FormattableString.Invariant($"Covered: cost {Cost}, lower bound {LowerBound}, gap {Gap:G3}{(IsGapClosed ? "" : " (open)")}")
        : $"Infeasible: direction {Text.Of(Direction.Span)}";
}
