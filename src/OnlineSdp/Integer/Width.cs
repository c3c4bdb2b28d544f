using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Algorithm 4's R: the largest eigenvalue seen of any pencil (Aᵢ, B). It falls as B grows, so it needs measuring only when B's range may have
/// grown. A measurement costs O(m³) and more, so it waits for a number of arrivals in proportion to the rank, unless it is asked for.
/// </summary>
internal sealed class Width(Transaction journal, Workspace workspace)
{
    private const int RankPerArrival = 8;

    private readonly JournalValue<State> saved = journal.Value<State>();

    public double Value => Known ?? Now.Value;

    /// <summary>A bound that the caller has checked, which replaces all measuring.</summary>
    public double? Known { get; set; }

    /// <summary>Whether the target has changed since the last measurement in a way that could raise R.</summary>
    public bool IsStale => Now.Arrivals > 0;

    private ref State Now => ref saved.Value;

    public void Follow(DiagonalTarget target)
    {
        foreach (int j in target.Demand.Changed)
        {
            VectorView row = target.Rows[j];
            for (int p = 0; p < row.Length && target.Demand[j] > 0; p++)
            {
                if (target.Original.UpperArray[row.Index[p]] > 0)
                {
                    Now.Value = Math.Clamp(row.Value[p] / target.Demand[j], Now.Value, double.MaxValue);
                }
            }
        }
    }

    public void Follow(MatrixTarget target, StepData step, CancellationToken cancellation)
    {
        if (Known is not null || (Now.Rank == target.Space.Dimension && !IsStale))
        {
            return;
        }

        Now.Arrivals += step.Growth is null ? Math.Max(1, target.Columns?.Count ?? target.Dimension) : 1;
        if (Now.Arrivals >= (step.Growth is null && Now.Rank > 0 ? Now.Wait : Now.Rank / RankPerArrival))
        {
            Measure(target, cancellation);
        }
    }

    public void Measure(MatrixTarget target, CancellationToken cancellation)
    {
        using var pencil = new Pencil(target.Sum, workspace);
        double value = Math.Min(double.MaxValue, pencil.Largest(target.Space, Now.Value, cancellation));

        // A target that stays singular, such as a graph's, is looked at ever more seldom.
        long wait = pencil.Rank > Now.Rank ? pencil.Rank / RankPerArrival : Math.Clamp(2 * Now.Wait, 1, int.MaxValue);
        Now = new State(value, pencil.Rank, wait, 0);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Now.Value);
        writer.Write(Now.Rank);
        writer.Write(Now.Wait);
        writer.Write(Now.Arrivals);
    }

    public void Read(BinaryReader reader) => Now = new State(
        reader.ReadAmount(),
        reader.ReadCounter(Limits.MaxMatrixDimension),
        reader.ReadCounter(int.MaxValue),
        reader.ReadCounter());

    /// <param name="Value">R.</param>
    /// <param name="Rank">B's rank at the last measurement.</param>
    /// <param name="Wait">The arrivals after which the next one is due.</param>
    /// <param name="Arrivals">The arrivals since the last one.</param>
    private record struct State(double Value, long Rank, long Wait, long Arrivals);
}
