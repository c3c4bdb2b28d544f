using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// <see cref="DualAscent"/> for a diagonal problem, where Y is a weight for each row. The weights follow a power step, which multiplies each row by its
/// load squared, and a quarter of that step is kept.
/// </summary>
internal sealed class RowAscent : IOptimumSearch
{
    private const int RoundsAtOnce = 8;

    /// <summary>The rows keep about this share of the gap between them, so that one which has been slack can bind again.</summary>
    private const double RowFloor = 0.3;

    private readonly DiagonalDual dual;
    private readonly DiagonalTarget target;
    private readonly Workspace workspace;
    private readonly AscentWeights weights;
    private readonly Blocks blocks;
    private readonly double[] kept, ahead, scores, x;

    public RowAscent(DiagonalDual dual, DiagonalTarget target, double gap, Workspace workspace)
    {
        (this.dual, this.target, this.workspace, blocks) = (dual, target, workspace, target.Problem.Matrices.Blocks);
        (kept, ahead, scores, x) = (new double[target.Dimension], new double[target.Dimension], new double[target.Variables], new double[target.Variables]);
        var holdings = new Holdings(target.Problem, hasPhases: false);
        weights = new(target.Problem, holdings) { LeastGap = gap / 2, Momentum = 0.6 };
        for (int block = 0; block < blocks.Count; block++)
        {
            weights.Start(blocks.Variables(block));
        }

        weights.Restart(gap: 1);
        for (int j = 0; j < kept.Length; j++)
        {
            // A row that a free variable can cover alone has no price.
            kept[j] = Remainder(j) > 0 ? 1 / target.Demand[j] : 0;
        }

        Weigh();
    }

    public ReadOnlySpan<double> Weights => x;

    public double Spread => weights.Spread;

    /// <summary>About the work of <see cref="TryAdvance"/>.</summary>
    public double Work => RoundsAtOnce * ((4.0 * target.Problem.Matrices.Size) + (30.0 * (x.Length + kept.Length)));

    public bool TryAdvance()
    {
        for (int round = 0; round < RoundsAtOnce; round++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Round();
            dual.Offer(ahead, scores);
        }

        Weigh();
        return Array.TrueForAll(kept, double.IsFinite);
    }

    public double EstimateLoad(ReadOnlySpan<double> amounts) => target.Load(amounts);

    public void Dispose()
    {
    }

    /// <summary>What a row demands beyond all that the free variables can give.</summary>
    private double Remainder(int j)
    {
        VectorView row = target.Rows[j];
        double left = target.Demand[j];
        for (int p = 0; p < row.Length && dual.HasFree; p++)
        {
            left -= target.Original.CostArray[row.Index[p]] == 0 ? row.Value[p] * target.Original.UpperArray[row.Index[p]] : 0;
        }

        return left;
    }

    private void Round()
    {
        Array.Clear(scores);
        for (int j = 0; j < kept.Length; j++)
        {
            double load = kept[j] > 0 && target.Rows[j].Dot(weights.Values) is > 0 and double cover ? Math.Clamp(Remainder(j) / cover, 1e-20, 1e20) : 0;
            (ahead[j], kept[j]) = (kept[j] * load * load, kept[j] * Math.Sqrt(load));
            target.Rows[j].AddTo(ahead[j], scores);
        }

        for (int block = 0; block < blocks.Count; block++)
        {
            (double tight, double unit, double cost) = weights.Move(blocks.Variables(block), scores, isAhead: true);
            double floor = RowFloor * weights.Gap * cost / blocks.Coordinates(block).Length;
            foreach (int j in blocks.Coordinates(block))
            {
                double value = unit * unit * kept[j] * target.Demand[j];
                (ahead[j], kept[j]) = (tight * tight * ahead[j], kept[j] > 0 ? (value + (floor * floor / (value + floor))) / target.Demand[j] : 0);
            }
        }

        weights.EndRound();
    }

    /// <summary>Each variable is the mean weight times the largest load of its rows. A free one has what any of them could use.</summary>
    private void Weigh()
    {
        Array.Clear(x);
        for (int j = 0; j < kept.Length; j++)
        {
            VectorView row = target.Rows[j];
            double load = kept[j] > 0 ? Remainder(j) / row.Dot(weights.Mean) : 0;
            for (int p = 0; p < row.Length && target.Demand[j] > 0; p++)
            {
                int i = row.Index[p];
                double wanted = target.Original.CostArray[i] == 0 ? target.Demand[j] / row.Value[p] : weights.Mean[i] > 0 ? load * weights.Mean[i] : 0;
                x[i] = Math.Max(x[i], Math.Min(target.Original.UpperArray[i], wanted));
            }
        }
    }
}
