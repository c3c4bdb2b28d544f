using System.Numerics.Tensors;
using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// <see cref="DualAscent"/> for a diagonal problem, where Y is a weight for each row. The weights follow a power step, which multiplies each row by
/// its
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
    private readonly DualScaling scaling;
    private readonly double[] kept, ahead, scores, x, remainders;

    /// <summary>The means of the duals and the weights since the last pause, which come near even while those circle.</summary>
    private readonly double[] meanDual, meanWeights;

    /// <summary>The power of its load that a row keeps. It halves at each pause that finds the gap little smaller.</summary>
    private double stride = 0.5;
    private (int Advances, int Pause, double Least, double Earlier) progress = (0, 8, double.PositiveInfinity, double.PositiveInfinity);

    public RowAscent(DiagonalDual dual, DiagonalTarget target, double gap, Workspace workspace)
    {
        (this.dual, this.target, this.workspace, blocks) = (dual, target, workspace, target.Problem.Matrices.Blocks);
        (kept, ahead, scores, x) =
            (new double[target.Dimension], new double[target.Dimension], new double[target.Variables], new double[target.Variables]);
        (meanDual, meanWeights, scaling) = (new double[kept.Length], new double[x.Length], new(target.Original));
        remainders = [.. Enumerable.Range(0, kept.Length).Select(Remainder)];

        // The weights are for what the free variables leave, so they start from no amounts.
        var holdings = new Holdings(target.Problem, hasPhases: true);
        holdings.Amounts.Restore(new double[x.Length]);
        weights = new(target.Problem, holdings) { LeastGap = gap / 2, Momentum = 0.6 };
        for (int block = 0; block < blocks.Count; block++)
        {
            weights.Start(blocks.Variables(block));
        }

        weights.Restart(gap: 1);
        for (int j = 0; j < kept.Length; j++)
        {
            // A row that a free variable can cover alone has no price.
            kept[j] = remainders[j] > 0 ? 1 / remainders[j] : 0;
        }

        Weigh(weights.Mean);
    }

    public ReadOnlySpan<double> Weights => x;

    public double Spread => weights.Spread;

    /// <summary>About the work of <see cref="TryAdvance"/>.</summary>
    public double Work => RoundsAtOnce * ((4.0 * target.Problem.Matrices.Size) + (30.0 * (x.Length + kept.Length)));

    public bool TryAdvance()
    {
        for (int round = 1; round <= RoundsAtOnce; round++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Round();
            dual.Offer(ahead, scores);
            double share = 1.0 / ((progress.Advances * RoundsAtOnce) + round);
            TensorPrimitives.Lerp(meanDual, ahead, share, meanDual);
            TensorPrimitives.Lerp(meanWeights, weights.Mean, share, meanWeights);
        }

        OfferByBlocks();
        target.Problem.Matrices.DiagonalScores(meanDual, scores);
        dual.Offer(meanDual, scores);
        double recent = Weigh(weights.Mean), cost = Weigh(meanWeights) < recent ? Weigh(meanWeights) : Weigh(weights.Mean);
        progress = progress with { Advances = progress.Advances + 1, Least = Math.Min(progress.Least, (cost / dual.LowerBound) - 1) };
        if (progress.Advances == progress.Pause)
        {
            bool isSlow = progress.Least > 0.6 * progress.Earlier;
            (stride, weights.Momentum) = isSlow ? (Math.Max(0.03, stride / 2), weights.Momentum / 2) : (stride, weights.Momentum);
            progress = (0, progress.Pause + (progress.Pause / 2), progress.Least, progress.Least);
        }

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

    /// <summary>
    /// Offers the last round's dual with each block at its best multiple. A round makes a variable below its bound tight, which is too much
    /// for as long as one at its bound covers more than it needs to.
    /// </summary>
    private void OfferByBlocks()
    {
        if (!target.Original.HasBounds || blocks.Count == 1)
        {
            return;
        }

        for (int block = 0; block < blocks.Count; block++)
        {
            double value = 0;
            foreach (int j in blocks.Coordinates(block))
            {
                value += ahead[j] * target.Demand[j];
            }

            double multiple = value > 0 ? scaling.Best(value, scores, among: blocks.Variables(block)).Multiple : 0;
            foreach (int j in blocks.Coordinates(block))
            {
                ahead[j] *= multiple;
            }
        }

        target.Problem.Matrices.DiagonalScores(ahead, scores);
        dual.Offer(ahead, scores);
    }

    private void Round()
    {
        Array.Clear(scores);
        for (int j = 0; j < kept.Length; j++)
        {
            double load =
                kept[j] > 0 && target.Rows[j].Dot(weights.Values) is > 0 and double cover ? Math.Clamp(remainders[j] / cover, 1e-20, 1e20) : 0;
            (ahead[j], kept[j]) = (kept[j] * load * load, kept[j] * Math.Pow(load, stride));
            target.Rows[j].AddTo(ahead[j], scores);
        }

        for (int block = 0; block < blocks.Count; block++)
        {
            (double tight, double unit, double cost) = weights.Move(blocks.Variables(block), scores, isAhead: true);
            double floor = RowFloor * weights.Gap * cost / blocks.Coordinates(block).Length;
            foreach (int j in blocks.Coordinates(block))
            {
                double value = unit * unit * kept[j] * remainders[j];
                (ahead[j], kept[j]) = (tight * tight * ahead[j], kept[j] > 0 ? (value + (floor * floor / (value + floor))) / remainders[j] : 0);
            }
        }

        weights.EndRound();
    }

    /// <summary>
    /// Sets x to the weights, each times the largest load of its rows, and returns about its cost. A free variable has all that it can use.
    /// </summary>
    private double Weigh(double[] mean)
    {
        Array.Clear(x);
        for (int j = 0; j < kept.Length; j++)
        {
            VectorView row = target.Rows[j];
            double load = kept[j] > 0 ? remainders[j] / row.Dot(mean) : 0;
            for (int p = 0; p < row.Length && target.Demand[j] > 0; p++)
            {
                int i = row.Index[p];
                double wanted = target.Original.CostArray[i] == 0 ? target.Demand[j] / row.Value[p] : mean[i] > 0 ? load * mean[i] : 0;
                x[i] = Math.Max(x[i], Math.Min(target.Original.UpperArray[i], wanted));
            }
        }

        return Scans.Dot(x, target.Original.Costs) * Math.Max(1, target.Load(x));
    }
}
