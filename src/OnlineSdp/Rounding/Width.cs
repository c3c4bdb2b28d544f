using OnlineSdp.Matrices;
using OnlineSdp.Targets;

namespace OnlineSdp.Rounding;

/// <summary>
/// Algorithm 4's R: the largest eigenvalue seen of any pencil (Aᵢ, B). It falls as B grows, so it needs measuring only when B's range may have
/// grown. A measurement costs O(m³) and more, so it waits for a number of arrivals in proportion to the rank, unless it is asked for.
/// </summary>
internal sealed class Width(Workspace workspace)
{
    private const int RankPerArrival = 8;

    private State state;
    private State kept;

    public double Value => Known ?? state.Value;

    /// <summary>A bound that the caller has checked, which replaces all measuring.</summary>
    public double? Known { get; set; }

    /// <summary>Whether the target has changed since the last measurement in a way that could raise R.</summary>
    public bool IsStale => state.Arrivals > 0;

    public void Follow(DiagonalInstance instance)
    {
        foreach (int j in instance.Demand.Changed)
        {
            VectorView row = instance.Rows[j];
            for (int p = 0; p < row.Length && instance.Demand[j] > 0; p++)
            {
                if (instance.Original.UpperArray[row.Index[p]] > 0)
                {
                    state.Value = Math.Clamp(row.Value[p] / instance.Demand[j], state.Value, double.MaxValue);
                }
            }
        }
    }

    public void Follow(MatrixInstance instance, Step step, CancellationToken cancellation)
    {
        if (Known is not null || (state.Rank == instance.Space.Dimension && !IsStale))
        {
            return;
        }

        state.Arrivals += step.Growth is null ? Math.Max(1, instance.Columns?.Count ?? instance.Dimension) : 1;
        if (state.Arrivals >= (step.Growth is null && state.Rank > 0 ? state.Wait : state.Rank / RankPerArrival))
        {
            Measure(instance, cancellation);
        }
    }

    public void Measure(MatrixInstance instance, CancellationToken cancellation)
    {
        using var pencil = new Pencil(instance.Target, instance.TargetScale(), workspace);
        double value = Math.Min(double.MaxValue, pencil.Largest(instance.Space, state.Value, cancellation));

        // A target that stays singular, such as a graph's, is looked at ever more seldom.
        long wait = pencil.Rank > state.Rank ? pencil.Rank / RankPerArrival : Math.Clamp(2 * state.Wait, 1, int.MaxValue);
        state = new State(value, pencil.Rank, wait, 0);
    }

    public void Commit() => kept = state;

    public void Rollback() => state = kept;

    public void Write(BinaryWriter writer)
    {
        writer.Write(state.Value);
        writer.Write(state.Rank);
        writer.Write(state.Wait);
        writer.Write(state.Arrivals);
    }

    public void Read(BinaryReader reader) => kept = state = new State(
        SavedState.ReadNumber(reader, double.MaxValue, "bound R"),
        SavedState.ReadCount(reader, "rank", Limits.MaxMatrixDimension),
        SavedState.ReadCount(reader, "wait", int.MaxValue),
        SavedState.ReadCount(reader, "count of arrivals"));

    /// <param name="Value">R.</param>
    /// <param name="Rank">B's rank at the last measurement.</param>
    /// <param name="Wait">The arrivals after which the next one is due.</param>
    /// <param name="Arrivals">The arrivals since the last one.</param>
    private record struct State(double Value, long Rank, long Wait, long Arrivals);
}
