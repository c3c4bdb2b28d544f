using System.Diagnostics;

namespace OnlineSdp;

/// <summary>The work that a solver has done, undone steps included, at the moment of asking.</summary>
public sealed class SolverStatistics
{
    private readonly long[] ticks;

    internal SolverStatistics(Tally tally, long witnessesBefore)
    {
        (Witnesses, Refactorisations, Eigenproblems) = (witnessesBefore + tally.Witnesses, tally.Refactorisations, tally.Eigenproblems);
        (SlackUpdates, Flops, ticks) = (tally.SlackUpdates, tally.Flops, tally.Ticks.ToArray());
    }

    /// <summary>The violated directions that were examined. Unlike the other counters, this one carries on through a checkpoint.</summary>
    public long Witnesses { get; }

    /// <summary>The Cholesky factorisations of the slack from the data.</summary>
    public long Refactorisations { get; }

    /// <summary>The eigenproblems solved for witnesses.</summary>
    public long Eigenproblems { get; }

    /// <summary>The rank-one changes to the slack's inverse.</summary>
    public long SlackUpdates { get; }

    /// <summary>The floating-point operations of the matrix kernels, by their textbook counts.</summary>
    public double Flops { get; }

    /// <summary>The phases that the paper's policy has begun. 0 for the lean policy.</summary>
    public int Phases { get; internal init; }

    /// <summary>Algorithm 3's running sparsity F. Null for the other policies.</summary>
    public double? Sparsity { get; internal init; }

    /// <summary>The accepted steps at which the rounding's sample did not cover, so that units were bought from outside it.</summary>
    public long Repairs { get; internal init; }

    /// <summary>The time spent in a stage. The stages do not overlap.</summary>
    public TimeSpan TimeIn(SolverStage stage) =>
        Enum.IsDefined(stage) ? Stopwatch.GetElapsedTime(0, ticks[(int)stage]) : throw new ArgumentOutOfRangeException(nameof(stage));

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant(
        $"{Witnesses} witnesses, {Refactorisations} refactorisations, {Eigenproblems} eigenproblems, {SlackUpdates} slack updates, {Flops:G3} flops");
}
