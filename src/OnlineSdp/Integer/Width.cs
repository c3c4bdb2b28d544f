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

    /// <summary>Takes in the demand in hand, and returns whether a measurement is due.</summary>
    public bool Follow(MatrixTarget target, bool isSeparate)
    {
        if (Known is not null || (!isSeparate && Now.Rank == target.Space.Dimension && !IsStale))
        {
            return false;
        }

        Now.Arrivals += target.IsGrowing ? 1 : Math.Max(1, target.Demand(isSeparate).Columns?.Count ?? target.Dimension);
        return isSeparate || Now.Arrivals >= (!target.IsGrowing && Now.Rank > 0 ? Now.Wait : Now.Rank / RankPerArrival);
    }

    public void Measure(MatrixTarget target, bool isSeparate)
    {
        TargetSum demand = target.Demand(isSeparate);
        if (demand.Kind.IsSparse)
        {
            double[] traces = new double[target.Problem.Variables];
            target.Space.Matrices.DiagonalScores(Frames.Balance.Reciprocals([.. demand.Diagonal.Span]), traces);
            Now = new State(Math.Clamp(traces.Where((_, i) => target.Units[i] > 0).Max(), Now.Value, double.MaxValue), 0, 0, 0);
            return;
        }

        using var pencil = new Pencil(demand, target.RoundingScale(demand), workspace);
        double value = Math.Min(double.MaxValue, pencil.Largest(target.Space, Now.Value));

        // A target that stays singular, such as a graph's, is looked at ever more seldom.
        long wait = pencil.Rank > Now.Rank ? pencil.Rank / RankPerArrival : Math.Clamp(2 * Now.Wait, 1, int.MaxValue);
        Now = isSeparate ? Now with { Value = value, Arrivals = 0 } : new State(value, pencil.Rank, wait, 0);
    }

    /// <summary>
    /// A sparse target has only an estimate, from the diagonals. When the sample falls short, it doubles. False if there is no such remedy.
    /// </summary>
    public bool TryDouble(MatrixTarget target)
    {
        bool doubles = Known is null && target.Sum.Kind.IsSparse && Now.Value is > 0 and < 1e30;
        Now.Value *= doubles ? 2 : 1;
        return doubles;
    }

    /// <summary>Makes a measurement due, because there are new variables.</summary>
    public void Doubt() => Now = new State(Now.Value, 0, 0, 1);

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
