using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;

namespace OnlineSdp.Certificates;

/// <summary>
/// The dual of a diagonal problem, at a cost per step that follows the rows' lengths. The bound is the best of three: a greedy dual that is always
/// feasible, a multiple of the policy's own dual as it once stood, and a single row.
/// </summary>
internal sealed class DiagonalDual(DiagonalInstance instance) : IBoundSource
{
    private readonly double[] costs = instance.Original.CostArray;
    private readonly DualScaling scaling = new(instance.Original);
    private readonly double[] greedyLoads = new double[instance.Variables];
    private readonly JournalArray greedy = new(instance.Dimension);

    /// <summary>The policy's dual when it last gave its best bound. Its changed rows are those in which the current one has moved on.</summary>
    private readonly JournalArray snapshot = new(instance.Dimension);
    private State state;
    private State kept;
    private Best best;

    /// <summary>The policy's dual: the diagonal of Y.</summary>
    public JournalArray Packing { get; } = new(instance.Dimension);

    public JournalArray Loads { get; } = new(instance.Variables);

    public double LowerBound => Math.Max(Math.Max(GreedyBound, best.RowBound), best.Scaling.Bound(best.SnapshotValue));

    public double Known => LowerBound;

    private double GreedyBound => DualScaling.Safety * best.GreedyValue;

    /// <summary>Takes in the staged step.</summary>
    public void Begin()
    {
        Packing.Lengthen(instance.Dimension);
        state.Value += Gain(Packing);
    }

    public void Record(int row, double weight)
    {
        VectorView scores = instance.Rows[row];
        Packing[row] += weight;
        state.Value += weight * instance.Demand[row];
        state.Work += scores.Length;
        for (int p = 0; p < scores.Length; p++)
        {
            int i = scores.Index[p];
            double load = Loads[i] += weight * scores.Value[p];
            state.Violation = load > state.Violation * costs[i] ? load / costs[i] : state.Violation;
        }
    }

    public double Refine() => Scale().Bound(state.Value);

    /// <summary>Ends the step, before the instance does.</summary>
    public void Commit()
    {
        snapshot.Lengthen(instance.Dimension);
        greedy.Lengthen(instance.Dimension);
        best.GreedyValue += Gain(greedy);
        best.SnapshotValue += Gain(snapshot);
        best.RowBound = best.RowWeight > 0 ? best.RowWeight * instance.Demand[best.Row] : 0;
        foreach (int row in instance.Demand.Changed)
        {
            RaiseGreedy(row);
        }

        foreach (int row in Packing.Changed)
        {
            snapshot.Touch(row);
        }

        Scaling current = Scale();
        if (current.Bound(state.Value) > best.Scaling.Bound(best.SnapshotValue))
        {
            (best.SnapshotValue, best.Scaling) = (state.Value, current);
            foreach (int row in snapshot.Changed)
            {
                snapshot[row] = Packing[row];
            }

            snapshot.Commit();
        }

        greedy.Commit();
        Packing.Commit();
        Loads.Commit();
        kept = state;
    }

    public void Rollback()
    {
        Packing.Rollback();
        Loads.Rollback();
        state = kept;
    }

    public void Write(BinaryWriter writer)
    {
        foreach (JournalArray array in (ReadOnlySpan<JournalArray>)[Packing, greedy, snapshot, Loads])
        {
            writer.WriteVector(array.Span);
        }

        writer.WriteVector(greedyLoads);
        writer.WriteEach(state.Value, best.GreedyValue, best.SnapshotValue, best.Scaling.Multiple, best.Scaling.Penalty);
        writer.Write(best.Row);
        writer.WriteEach(best.RowWeight, best.RowBound);
        writer.Write(state.Work);
    }

    /// <summary>Reads the state, after the instance has read its own.</summary>
    public void Read(BinaryReader reader)
    {
        foreach (JournalArray array in (ReadOnlySpan<JournalArray>)[Packing, greedy, snapshot, Loads])
        {
            array.Load(reader.ReadAmounts(array == Loads ? costs.Length : instance.Dimension));
        }

        reader.ReadVector(greedyLoads);
        state.Value = reader.ReadFinite();
        best = new Best(reader.ReadFinite(), reader.ReadFinite(), new(reader.ReadAmount(), reader.ReadAmount()), 0, 0, 0);
        (best.Row, best.RowWeight, best.RowBound) = (reader.ReadIndex(Math.Max(instance.Dimension, 1)), reader.ReadAmount(), reader.ReadAmount());
        BinaryIO.Require(instance.Dimension > 0 || best.RowWeight + best.RowBound == 0, "the bound");
        state.Work = reader.ReadCounter();
        for (int i = 0; i < costs.Length; i++)
        {
            state.Violation = Loads[i] > state.Violation * costs[i] ? Loads[i] / costs[i] : state.Violation;
        }

        for (int row = 0; row < instance.Dimension; row++)
        {
            if (snapshot[row] != Packing[row])
            {
                snapshot.Touch(row);
            }
        }

        kept = state;
    }

    /// <summary>The diagonal of the Y behind the bound, with its loads.</summary>
    public (double[] Diagonal, double[] Loads) BestDual()
    {
        double[] y = new double[instance.Dimension], loads = new double[costs.Length];
        if (LowerBound == best.RowBound && best.RowBound > 0)
        {
            y[best.Row] = best.RowWeight;
        }
        else
        {
            bool isGreedy = LowerBound == GreedyBound;
            new VectorView((isGreedy ? greedy : snapshot).Span[..Math.Min(greedy.Length, y.Length)]).AddTo(isGreedy ? DualScaling.Safety : best.Scaling.Multiple, y);
        }

        for (int j = 0; j < y.Length; j++)
        {
            instance.Rows[j].AddTo(y[j], loads);
        }

        return (y, loads);
    }

    public DualCertificate Certificate()
    {
        (double[] y, double[] loads) = BestDual();
        return scaling.Certificate(MatrixOperations.FromDiagonal(y), loads, 1, LowerBound);
    }

    public PackingSolution PackingSolution(bool withMultipliers) =>
        scaling.Packing(MatrixOperations.FromDiagonal(Packing.Span), Loads.Span, state.Value, withMultipliers);

    /// <summary>What the staged step adds to B•Y.</summary>
    private double Gain(JournalArray y)
    {
        double gain = 0;
        for (int k = 0; k < instance.Demand.Changed.Length; k++)
        {
            int row = instance.Demand.Changed[k];
            gain += y[row] * (instance.Demand[row] - instance.Demand.Before[k]);
        }

        return gain;
    }

    /// <summary>The best scaling takes a pass over all variables when there are bounds, so it waits until the rows since the last one have paid for that.</summary>
    private Scaling Scale()
    {
        if (instance.Original.HasBounds && state.Work > 0 && (state.Work * 4 > costs.Length || costs.Length < 512))
        {
            state.Work = 0;
            return scaling.Best(state.Value, Loads.Span);
        }

        return new Scaling(state.Violation > 0 ? DualScaling.Safety / state.Violation : 0, 0);
    }

    private void RaiseGreedy(int row)
    {
        VectorView scores = instance.Rows[row];
        (double room, double alone) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int p = 0; p < scores.Length; p++)
        {
            int i = scores.Index[p];
            double inverse = 1 / scores.Value[p], left = (costs[i] - greedyLoads[i]) * inverse, whole = costs[i] * inverse;
            (room, alone) = (left < room ? left : room, whole < alone ? whole : alone);
        }

        if (scores.Length > 0 && DualScaling.Safety * alone * instance.Demand[row] > best.RowBound)
        {
            (best.Row, best.RowWeight) = (row, DualScaling.Safety * alone);
            best.RowBound = best.RowWeight * instance.Demand[row];
        }

        if (scores.Length > 0 && room > 0 && instance.Demand[row] > 0)
        {
            greedy[row] += room;
            best.GreedyValue += room * instance.Demand[row];
            scores.AddTo(room, greedyLoads);
        }
    }

    /// <param name="Value">B•Y for the policy's dual.</param>
    /// <param name="Violation">Its largest Aᵢ•Y / cᵢ.</param>
    /// <param name="Work">The entries recorded since the last full scaling.</param>
    private record struct State(double Value, double Violation, long Work);

    private record struct Best(double GreedyValue, double SnapshotValue, Scaling Scaling, int Row, double RowWeight, double RowBound);
}
