using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// The dual of a diagonal problem, at a cost per step that follows the rows' lengths. The bound is the best of three: a greedy dual that is always
/// feasible, a multiple of the policy's own dual as it once stood, and a single row.
/// </summary>
internal sealed class DiagonalDual(DiagonalTarget target, Workspace workspace) : IDual
{
    private readonly double[] costs = target.Original.CostArray;
    private readonly DualScaling scaling = new(target.Original);
    private readonly double[] greedyScores = new double[target.Variables];
    private readonly JournalArray greedy = new(target.Dimension);

    /// <summary>The policy's dual when it last gave its best bound. Its changed rows are those in which the current one has moved on.</summary>
    private readonly JournalArray snapshot = new(target.Dimension);
    private State state;
    private State kept;
    private Best best;

    /// <summary>The policy's dual: the diagonal of Y.</summary>
    public JournalArray Weights { get; } = new(target.Dimension);

    public JournalArray Scores { get; } = new(target.Variables);

    public double LowerBound => Math.Max(Math.Max(GreedyBound, best.RowBound), best.Scaling.Bound(best.SnapshotValue));

    public double Known => LowerBound;

    public bool HasFree { get; } = target.Original.Costs.Contains(0);

    private double GreedyBound => DualScaling.Safety * best.GreedyValue;

    public double Begin()
    {
        Weights.Lengthen(target.Dimension);
        state.Value += Gain(Weights);
        return 0;
    }

    public void Record(ISlack slack, Purchase purchase)
    {
        (int row, double weight) = (slack.Witness.Index[0], purchase.Weight);
        if (!(weight > 0))
        {
            return;
        }

        VectorView scores = target.Rows[row];
        Weights[row] += weight;
        state.Value += weight * target.Demand[row];
        state.Work += scores.Length;
        for (int p = 0; p < scores.Length; p++)
        {
            int i = scores.Index[p];
            double score = Scores[i] += weight * scores.Value[p];
            state.Violation = score > state.Violation * costs[i] ? score / costs[i] : state.Violation;
        }
    }

    public double Refine(double goal) => Scale().Bound(state.Value);

    public void Finish()
    {
    }

    /// <summary>The steps themselves are too quick to pay for more than a few dozen rounds.</summary>
    public void Improve()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        using var ascent = new RowAscent(this, target, gap: 0.02, workspace);
        for (int left = (int)Math.Clamp(1e7 / ascent.Work, 1, 8); left > 0 && ascent.TryAdvance(); left--)
        {
        }
    }

    public IOptimumSearch Search(double gap) => new RowAscent(this, target, gap, workspace);

    public void Inherit(DualCertificate dual, SymmetricMatrix packed)
    {
        double[] y = new double[target.Dimension], sums = new double[costs.Length];
        packed.AddDiagonalTo(y);
        target.Problem.Matrices.DiagonalScores(y, sums);
        Weights.Restore(y);
        Scores.Restore(sums);
        kept = state = new State(Scans.Dot(y, target.Demand.Span), Violation(), 0);
        Array.Clear(y);
        Array.ForEach([dual.Matrix, .. dual.Separate.Select(part => part.Matrix)], part => part.AddDiagonalTo(y));
        target.Problem.Matrices.DiagonalScores(y, sums);
        Offer(y, sums);
        for (int row = 0; row < y.Length; row++)
        {
            RaiseGreedy(row);
            snapshot.Touch(row);
        }
    }

    /// <summary>Takes a diagonal, with its scores, if it gives a better bound. Only between steps.</summary>
    public void Offer(ReadOnlySpan<double> y, ReadOnlySpan<double> sums)
    {
        double value = Scans.Dot(y, target.Demand.Span);
        if (double.IsFinite(value) && scaling.Best(value, sums) is var scaled && scaled.Bound(value) > best.Scaling.Bound(best.SnapshotValue))
        {
            (best.SnapshotValue, best.Scaling) = (value, scaled);
            snapshot.Lengthen(y.Length);
            for (int row = 0; row < y.Length; row++)
            {
                snapshot[row] = y[row];
            }
        }
    }


    public void Commit()
    {
        snapshot.Lengthen(target.Dimension);
        greedy.Lengthen(target.Dimension);
        best.GreedyValue += Gain(greedy);
        best.SnapshotValue += Gain(snapshot);
        best.RowBound = best.RowWeight > 0 ? best.RowWeight * target.Demand[best.Row] : 0;
        foreach (int row in target.Demand.Changed)
        {
            RaiseGreedy(row);
        }

        foreach (int row in Weights.Changed)
        {
            snapshot.Touch(row);
        }

        Scaling current = Scale();
        if (current.Bound(state.Value) > best.Scaling.Bound(best.SnapshotValue))
        {
            (best.SnapshotValue, best.Scaling) = (state.Value, current);
            foreach (int row in snapshot.Changed)
            {
                snapshot[row] = Weights[row];
            }

            snapshot.Commit();
        }

        greedy.Commit();
        Weights.Commit();
        Scores.Commit();
        kept = state;
    }

    public void Rollback()
    {
        Weights.Rollback();
        Scores.Rollback();
        state = kept;
    }

    public void Write(BinaryWriter writer)
    {
        foreach (JournalArray array in (ReadOnlySpan<JournalArray>)[Weights, greedy, snapshot, Scores])
        {
            writer.WriteVector(array.Span);
        }

        writer.WriteVector(greedyScores);
        writer.WriteEach(state.Value, best.GreedyValue, best.SnapshotValue, best.Scaling.Multiple, best.Scaling.Penalty);
        writer.Write(best.Row);
        writer.WriteEach(best.RowWeight, best.RowBound);
        writer.Write(state.Work);
    }


    public void Read(BinaryReader reader)
    {
        foreach (JournalArray array in (ReadOnlySpan<JournalArray>)[Weights, greedy, snapshot, Scores])
        {
            array.Restore(reader.ReadAmounts(array == Scores ? costs.Length : target.Dimension));
        }

        reader.ReadVector(greedyScores);
        state.Value = reader.ReadFinite();
        best = new Best(reader.ReadFinite(), reader.ReadFinite(), new(reader.ReadAmount(), reader.ReadAmount()), 0, 0, 0);
        (best.Row, best.RowWeight, best.RowBound) = (reader.ReadIndex(Math.Max(target.Dimension, 1)), reader.ReadAmount(), reader.ReadAmount());
        BinaryIO.Require(target.Dimension > 0 || best.RowWeight + best.RowBound == 0, "the bound");
        state.Work = reader.ReadCounter();
        state.Violation = Violation();

        for (int row = 0; row < target.Dimension; row++)
        {
            if (snapshot[row] != Weights[row])
            {
                snapshot.Touch(row);
            }
        }

        kept = state;
    }

    /// <summary>The diagonal of the Y behind the bound, with its sums.</summary>
    private (double[] Diagonal, double[] Scores) BestDiagonal()
    {
        double[] y = new double[target.Dimension], sums = new double[costs.Length];
        if (LowerBound == best.RowBound && best.RowBound > 0)
        {
            y[best.Row] = best.RowWeight;
        }
        else
        {
            bool isGreedy = LowerBound == GreedyBound;
            new VectorView((isGreedy ? greedy : snapshot).Span[..Math.Min(greedy.Length, y.Length)])
                .AddTo(isGreedy ? DualScaling.Safety : best.Scaling.Multiple, y);
        }

        for (int j = 0; j < y.Length; j++)
        {
            target.Rows[j].AddTo(y[j], sums);
        }

        return (y, sums);
    }

    public DualCertificate Certificate()
    {
        (double[] y, double[] sums) = BestDiagonal();
        ILookup<int, MatrixEntry> owned = MatrixOperations.FromDiagonal(y).StoredEntries.ToLookup(entry => target.Owner(entry.Row));
        SymmetricMatrix Part(int owner) => SymmetricMatrix.FromEntries(y.Length, [.. owned[owner]]);
        SeparateDual[] separate =
            [.. owned.Select(group => group.Key).Where(owner => owner >= 0).Order().Select(owner =>
                new SeparateDual(target.Separate.Step(owner), Part(owner)))];
        return scaling.Certificate(target.Problem, Part(-1), separate, sums, 1, LowerBound, workspace);
    }

    public PackingSolution Packing(bool withMultipliers)
    {
        SymmetricMatrix y = MatrixOperations.FromDiagonal(Weights.Span);
        return scaling.Packing(target.Problem, y, new VectorView(Weights.Span).Dot(target.Sum.Span), withMultipliers, workspace);
    }

    public void Dispose()
    {
    }

    private double Violation() => Enumerable.Range(0, costs.Length).Select(i => Scores[i] > 0 ? Scores[i] / costs[i] : 0).DefaultIfEmpty().Max();

    /// <summary>What the staged step adds to B•Y.</summary>
    private double Gain(JournalArray y)
    {
        double gain = 0;
        for (int k = 0; k < target.Demand.Changed.Length; k++)
        {
            int row = target.Demand.Changed[k];
            gain += y[row] * (target.Demand[row] - target.Demand.Before[k]);
        }

        return gain;
    }

    /// <summary>
    /// The best scaling takes a pass over all variables when there are bounds, so it waits until the rows since the last one have paid for that.
    /// </summary>
    private Scaling Scale()
    {
        if (target.Original.HasBounds && state.Work > 0 && (state.Work * 4 > costs.Length || costs.Length < 512))
        {
            state.Work = 0;
            return scaling.Best(state.Value, Scores.Span);
        }

        return new Scaling(state.Violation > 0 ? DualScaling.Safety / state.Violation : 0, 0);
    }

    private void RaiseGreedy(int row)
    {
        VectorView scores = target.Rows[row];
        (double room, double alone) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int p = 0; p < scores.Length; p++)
        {
            int i = scores.Index[p];
            double inverse = 1 / scores.Value[p], left = (costs[i] - greedyScores[i]) * inverse, whole = costs[i] * inverse;
            (room, alone) = (left < room ? left : room, whole < alone ? whole : alone);
        }

        if (scores.Length > 0 && DualScaling.Safety * alone * target.Demand[row] > best.RowBound)
        {
            (best.Row, best.RowWeight) = (row, DualScaling.Safety * alone);
            best.RowBound = best.RowWeight * target.Demand[row];
        }

        if (scores.Length > 0 && room > 0 && target.Demand[row] > 0)
        {
            greedy[row] += room;
            best.GreedyValue += room * target.Demand[row];
            scores.AddTo(room, greedyScores);
        }
    }

    /// <param name="Value">B•Y for the policy's dual.</param>
    /// <param name="Violation">Its largest Aᵢ•Y / cᵢ.</param>
    /// <param name="Work">The entries recorded since the last full scaling.</param>
    private record struct State(double Value, double Violation, long Work);

    private record struct Best(double GreedyValue, double SnapshotValue, Scaling Scaling, int Row, double RowWeight, double RowBound);
}
