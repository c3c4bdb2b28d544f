using System.Diagnostics;

namespace OnlineSdp.Matrices;

/// <summary>One solver's counters, and its time by stage. A stage entered inside another is not counted in both.</summary>
internal sealed class Tally
{
    public const int Stages = (int)SolverStage.Rounding + 1;

    /// <summary>The <see cref="Work"/> of an operation.</summary>
    public const double DenseFlop = 0.02, StreamedFlop = 0.15;

    private const int Outside = Stages;

    private readonly long[] ticks = new long[Stages + 1];
    private int current = Outside;
    private long since;

    public long Steps { get; set; }

    public long Witnesses { get; set; }

    public long Refactorisations { get; set; }

    public long Eigenproblems { get; set; }

    public long SlackUpdates { get; set; }

    public double Flops { get; private set; }

    /// <summary>About the nanoseconds that the work so far would take on one core. Unlike a time it repeats, so choices may depend on it.</summary>
    public double Work { get; set; }

    public ReadOnlySpan<long> Ticks => ticks.AsSpan(0, Stages);

    /// <summary>Counts operations of the level-3 kernels.</summary>
    public void AddDense(double flops) => (Flops, Work) = (Flops + flops, Work + (DenseFlop * flops));

    /// <summary>Counts operations that stream through memory, or follow indices.</summary>
    public void AddStreamed(double flops) => (Flops, Work) = (Flops + flops, Work + (StreamedFlop * flops));

    public Timing Time(SolverStage stage) => new(this, Switch((int)stage));

    private int Switch(int stage)
    {
        long now = Stopwatch.GetTimestamp();
        ticks[current] += now - since;
        int before = current;
        (current, since) = (stage, now);
        return before;
    }

    public readonly ref struct Timing(Tally tally, int outer)
    {
        public void Dispose() => tally.Switch(outer);
    }
}
