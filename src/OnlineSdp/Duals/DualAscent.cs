using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Improves a dual Y = VᵀV together with <see cref="AscentWeights"/>. A round takes the power step V ← V B (Aw)⁻¹, and scales each block of V until
/// its best variable is tight, so the bounds of independent blocks add. The weights follow a second step that is not kept, which stops the two
/// from circling each other. With one variable in each block they need none, and this is the Mixing method of Wang, Chang and Kolter.
/// </summary>
internal sealed class DualAscent(MatrixTarget target, Holdings holdings, Workspace workspace) : IDisposable
{
    /// <summary>The separate demands keep about this share of the gap between them, so that one which has been slack can bind again.</summary>
    private const double DemandFloor = 0.3;

    /// <summary>The momentum of V in the Mixing method.</summary>
    private const double Momentum = 0.7;

    private readonly DualScaling scaling = new(target.Problem);
    private readonly double[] scores = new double[target.Problem.Variables];
    private (SumKind Kind, SumMatrix Matrix)? cover;

    /// <summary>V B for the next round, the V that is kept or the last V B, room to work in, and the best V.</summary>
    private AlignedScratch next, kept, products, best;
    private Growable<double> blockCosts;
    private int rounds;

    public DemandLanes Lanes { get; } = new(target);

    public AscentWeights Weights { get; } = new(target.Problem, holdings);

    /// <summary>Whether a sample may stand for the small weights of very many variables. It is quicker, and does not reach the optimum.</summary>
    public bool IsRough { get; init; }

    /// <summary>The best bound of the rounds so far, at the prices.</summary>
    public double Bound { get; private set; }

    /// <summary>The V that gave it.</summary>
    public MatrixView Best => View(best);

    /// <summary>The scores of the last round, for the caller to overwrite.</summary>
    public Span<double> Scores => scores;

    private MatrixSet Matrices => target.Space.Matrices;

    /// <summary>Whether small weights are alike enough for some to stand for others.</summary>
    private bool IsPlain => !target.Problem.HasBounds && holdings.Prices.Lifted == 0 && Matrices.Blocks.Count == 1;

    /// <summary>About the work of a round with so many rows, before any has been run.</summary>
    public static double RoundWork(MatrixTarget target, int lanes)
    {
        MatrixSet matrices = target.Space.Matrices;
        double m = matrices.Dimension;
        return target.Sum.Kind.IsSparse
            ? ((lanes + 8) * ((4 * m) + matrices.Size)) + (100.0 * matrices.Count)
            : (Tally.DenseFlop * (((m + (2 * lanes)) * matrices.Size) + (m * m * (m + (10 * lanes))))) + (30.0 * matrices.Count);
    }

    /// <summary>The rows of V that are enough for a bound within a few percent.</summary>
    public static int UsualLanes(MatrixTarget target) => target.Space.Matrices.Blocks.Largest <= 8 ? 8 : 16;

    /// <summary>Starts from random rows, for the lanes as they are set.</summary>
    public void Start(bool keepsWeights = false)
    {
        (int m, var noise) = (Matrices.Dimension, default(Noise));
        if (cover?.Kind != target.Sum.Kind)
        {
            cover?.Matrix.Dispose();
            cover = (target.Sum.Kind, target.Sum.Kind.Create());
        }

        MatrixView first = kept.Take(Lanes.Count, m);
        for (int j = 0; j < m; j++)
        {
            double scale = Math.Sqrt(target.Space.InverseDiagonal[j]);
            foreach (ref double value in first.Column(j))
            {
                value = scale * noise.Next();
            }
        }

        foreach ((int demand, int lane, int count) in Lanes.Separate)
        {
            StartFromColumns(target.Working(demand).Columns, lane, count);
        }

        Lanes.Multiply(first, next.Take(Lanes.Count, m));
        products.Take(Lanes.Count, m);
        best.Take(Lanes.Count * m).Clear();
        blockCosts.Take(Matrices.Blocks.Count);
        for (int block = 0; block < Matrices.Blocks.Count && !keepsWeights; block++)
        {
            Weights.Start(Matrices.Blocks.Variables(block));
        }

        Weights.Restart(gap: 1);
        (Bound, rounds) = (0, 0);
    }

    /// <summary>The best variables of the last round, if there are so many that rounds on those alone pay.</summary>
    public Shortlist? ListBest() =>
        IsPlain && Shortlist.Suits(Matrices) ? new(Matrices, target.Sum.Kind, holdings.Prices.Values, Weights.Values, scores) : null;

    /// <summary>False if Aw could not be factored.</summary>
    public bool TryRound(Shortlist? few = null)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        (SumMatrix sum, Blocks blocks) = (cover!.Value.Matrix, Matrices.Blocks);
        if (!(few?.TryFactor(sum, Weights.Values) ?? sum.TryFactorCover(Matrices, IsRough && sum is DenseSum ? Sampled() : Weights.Values)))
        {
            return false;
        }

        bool isAhead = Matrices.Count > blocks.Count;
        sum.Solve(View(next));
        if (isAhead)
        {
            (kept, next) = (next, kept);
            Lanes.Multiply(View(kept), View(next));
            sum.Solve(View(next));
        }

        if (few is null)
        {
            Matrices.Scores(View(next), scores, workspace);
        }
        else
        {
            few.Scores(View(next), scores, workspace);
        }

        for (int block = 0; block < blocks.Count; block++)
        {
            (double tight, double unit, blockCosts[block]) = Weights.Move(blocks.Variables(block), scores, isAhead);
            foreach (int j in blocks.Coordinates(block))
            {
                Scans.Scale(tight, View(next).Column(j));
                Scans.Scale(unit, isAhead ? View(kept).Column(j) : default);
            }
        }

        Weights.EndRound();
        double value = Lanes.Multiply(View(next), View(products));
        if (few is null && scaling.Best(value, scores, holdings.Prices.Values).Bound(value) is var bound && bound > Bound && double.IsFinite(bound))
        {
            Bound = bound;
            next.Span.CopyTo(best.Span);
        }

        Prepare(isAhead);
        workspace.Tally.Work += (20.0 * scores.Length) + (30.0 * blocks.Count) + next.Span.Length;
        rounds++;
        return double.IsFinite(value);
    }

    /// <summary>Turns a row of V towards a direction that a demand loads more than it does its rows.</summary>
    /// <param name="demand">A separate demand, or −1 for B.</param>
    /// <param name="product">The demand times u, for a u that is about as large as all of V together.</param>
    /// <param name="share">How much of u to take.</param>
    public void Heed(int demand, ReadOnlySpan<double> product, double share)
    {
        MatrixView rows = View(next);
        (int first, int count) = Lanes.RowsOf(demand);
        for (int j = 0; j < product.Length && count > 0; j++)
        {
            rows[first + (rounds / 8 % count), j] += share / Math.Sqrt(count) * product[j];
        }
    }

    public void Dispose() => cover?.Matrix.Dispose();

    private MatrixView View(AlignedScratch lanes) => new(lanes.Span, Lanes.Count, Matrices.Dimension);

    /// <summary>The weights with the small ones gathered into every so many of them, at the same cost.</summary>
    private ReadOnlySpan<double> Sampled()
    {
        (double[] weights, Prices prices, double most) = (Weights.Values, holdings.Prices, 60 * Matrices.Dimension);
        if (weights.Length < 3 * most || Matrices.Size < 1 << 19 || !IsPlain)
        {
            return weights;
        }

        (double least, double owed) = (Scans.Dot(weights, prices.Values) / most, 0);
        for (int i = 0; i < weights.Length; i++)
        {
            double cost = weights[i] * prices.Values[i];
            owed += cost < least ? cost : 0;
            (scores[i], owed) =
                cost >= least ? (weights[i], owed) : owed >= least && cost > 0 ? (least * prices.Inverse[i], owed - least) : (0, owed);
        }

        return scores;
    }

    /// <summary>Leaves the V B that the next round solves for.</summary>
    private void Prepare(bool isAhead)
    {
        if (isAhead)
        {
            Lanes.Multiply(View(kept), View(next));
            Lanes.Lift(View(kept), View(next), blockCosts.Span, DemandFloor * Weights.Gap);
            return;
        }

        Lanes.Lift(View(next), View(products), blockCosts.Span, DemandFloor * Weights.Gap);
        double momentum = rounds > 1 ? Momentum : 0;
        System.Numerics.Tensors.TensorPrimitives.Multiply(products.Span, 1 + momentum, next.Span);
        Scans.AddMultiple(-momentum, kept.Span, next.Span);
        (kept, products) = (products, kept);
    }

    /// <summary>Gives each row of a separate demand a product of 1 with one of its columns, so that all demands start alike.</summary>
    private void StartFromColumns(VectorList columns, int first, int count)
    {
        for (int k = 0; k < count && columns.Count == count; k++)
        {
            VectorView g = columns[k];
            double size = g.WeightedSquares(target.Space.InverseDiagonal);
            for (int p = 0; p < g.Length && size > 0; p++)
            {
                View(kept)[first + k, g.CoordinateAt(p)] = g.Value[p] * target.Space.InverseDiagonal[g.CoordinateAt(p)] / Math.Sqrt(size);
            }
        }
    }
}
