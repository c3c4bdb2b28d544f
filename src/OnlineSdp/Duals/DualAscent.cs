using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Improves a dual Y = VᵀV together with weights w that tend to the optimal x. A round takes the power step V ← V B (Aw)⁻¹, multiplies each weight by
/// the root of its value for money, and scales each block of V until its best variable is tight. So the bounds of independent blocks add, and with
/// a variable for each coordinate it is the Mixing method of Wang, Chang and Kolter.
/// </summary>
internal sealed class DualAscent(MatrixTarget target, Holdings holdings, Workspace workspace) : IDisposable
{
    /// <summary>The weights of a block keep this share of its cost spread evenly, so that Aw stays definite and any of them can recover.</summary>
    private static readonly double Floor = Tune.Get("AFLOOR", 1e-4);

    private static readonly double Momentum = Tune.Get("ABETA", 0.75);

    private readonly DualScaling scaling = new(target.Problem);
    private readonly double[] weights = new double[target.Problem.Variables];
    private readonly double[] settled = new double[target.Problem.Variables];
    private readonly double[] scores = new double[target.Problem.Variables];
    private (SumKind Kind, SumMatrix Matrix)? cover;
    private Growable<double> current;
    private Growable<double> products;
    private Growable<double> best;
    private int rounds;

    public DemandLanes Lanes { get; } = new(target);

    /// <summary>The best bound of the rounds so far, at the prices.</summary>
    public double Bound { get; private set; }

    /// <summary>The V that gave it.</summary>
    public MatrixView Best => View(best);

    /// <summary>The scores of the last round, for the caller to overwrite.</summary>
    public Span<double> Scores => scores;

    private MatrixSet Matrices => target.Space.Matrices;

    /// <summary>About the work of a round with so many rows, before any has been run.</summary>
    public static double RoundWork(MatrixTarget target, int lanes)
    {
        MatrixSet matrices = target.Space.Matrices;
        double m = matrices.Dimension;
        return target.Sum.Kind.IsSparse
            ? (lanes + 8) * ((4 * m) + matrices.Size) + (100.0 * matrices.Count)
            : (Tally.DenseFlop * (((m + (2 * lanes)) * matrices.Size) + (m * m * (m + (4 * lanes))))) + (30.0 * matrices.Count);
    }

    /// <summary>Starts from random rows for the lanes as they are set, and from weights between the holdings and an even spread.</summary>
    public void Start()
    {
        (int m, var noise) = (Matrices.Dimension, default(Noise));
        if (cover?.Kind != target.Sum.Kind)
        {
            cover?.Matrix.Dispose();
            cover = (target.Sum.Kind, target.Sum.Kind.Create());
        }

        current.Take(Lanes.Count * m);
        products.Take(current.Count);
        best.Take(current.Count).Clear();
        for (int j = 0; j < m; j++)
        {
            foreach (ref double value in View(current).Column(j))
            {
                value = noise.Next() * Math.Sqrt(target.Space.InverseDiagonal[j]);
            }
        }

        foreach ((int demand, int first, int count) in Lanes.Separate)
        {
            StartFromColumns(target.Working(demand).Columns, first, count);
        }

        Lanes.Multiply(View(current), View(products));
        for (int block = 0; block < Matrices.Blocks.Count; block++)
        {
            StartWeights(Matrices.Blocks.Variables(block));
        }

        (Bound, rounds) = (0, 0);
    }

    /// <summary>Returns the bound that this round gives; not a number if Aw could not be factored.</summary>
    public double Round()
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        SumMatrix sum = cover!.Value.Matrix;
        sum.Clear(Matrices.Dimension);
        sum.Add(Matrices, weights);
        for (int j = 0; j < Matrices.Dimension; j++)
        {
            sum.Diagonal(j) = Math.Abs(sum.Diagonal(j)) * (1 + Contract.Rounding(Matrices.Dimension));
        }

        if (!sum.TryFactor())
        {
            return double.NaN;
        }

        (current, products) = (products, current);
        sum.Solve(View(current));
        Matrices.Scores(View(current), scores, workspace);
        for (int block = 0; block < Matrices.Blocks.Count; block++)
        {
            double scale = Reweight(Matrices.Blocks.Variables(block));
            foreach (int j in Matrices.Blocks.Coordinates(block))
            {
                Scans.Scale(scale, View(current).Column(j));
            }
        }

        double value = Lanes.Multiply(View(current), View(products)), bound = scaling.Best(value, scores, holdings.Prices.Values).Bound(value);
        workspace.Tally.Work += (25.0 * weights.Length) + current.Count;
        if (bound > Bound && double.IsFinite(bound))
        {
            Bound = bound;
            current.Span.CopyTo(best.Span);
        }

        rounds++;
        return bound;
    }

    public void Dispose() => cover?.Matrix.Dispose();

    private MatrixView View(Growable<double> lanes) => new(lanes.Span, Lanes.Count, Matrices.Dimension);

    /// <summary>Gives each row of a separate demand a product of 1 with one of its columns, so that all demands start alike.</summary>
    private void StartFromColumns(VectorList columns, int first, int count)
    {
        for (int k = 0; k < count && columns.Count == count; k++)
        {
            VectorView g = columns[k];
            double size = g.WeightedSquares(target.Space.InverseDiagonal);
            for (int p = 0; p < g.Length && size > 0; p++)
            {
                View(current)[first + k, g.CoordinateAt(p)] = g.Value[p] * target.Space.InverseDiagonal[g.CoordinateAt(p)] / Math.Sqrt(size);
            }
        }
    }

    private void StartWeights(ReadOnlySpan<int> variables)
    {
        (Prices prices, double cost) = (holdings.Prices, 0);
        foreach (int i in variables)
        {
            cost += prices.Values[i] * holdings.Amounts[i];
        }

        double each = Tune.Get("SPREAD", 0.5) * (cost > 0 ? cost : 1) / variables.Length;
        foreach (int i in variables)
        {
            settled[i] = weights[i] = Math.Min(target.Problem.UpperArray[i], (Tune.Get("HELD", 1) * holdings.Amounts[i]) + (each * prices.Inverse[i]));
        }
    }

    /// <summary>Moves a block's weights and scales its scores. Returns the factor for its part of V.</summary>
    private double Reweight(ReadOnlySpan<int> variables)
    {
        (double[] prices, double[] inverse, double[] upper) = (holdings.Prices.Values, holdings.Prices.Inverse, target.Problem.UpperArray);
        (double tightest, double cost, double before) = (0, 0, 0);
        foreach (int i in variables)
        {
            double value = Math.Max(0, scores[i]) * inverse[i];
            weights[i] = Math.Min(upper[i], weights[i] * Math.Sqrt(value));
            (tightest, cost, before) = (weights[i] < upper[i] && value > tightest ? value : tightest, cost + (prices[i] * weights[i]), before + (prices[i] * settled[i]));
        }

        double floor = Floor * cost / variables.Length, shrink = tightest > 0 && variables.Length > 0 ? 1 / tightest : 1;
        foreach (int i in variables)
        {
            double next = cost > 0 ? Math.Max(weights[i], floor * inverse[i]) : settled[i];
            double ratio = rounds > 1 && cost > 0 && variables.Length > 1 && next > 0 ? Math.Clamp(next * before / (settled[i] * cost), 0.25, 4) : 1;
            (settled[i], weights[i]) = (Math.Min(upper[i], next), Math.Min(upper[i], next * Math.Pow(ratio, Momentum)));
            scores[i] *= shrink;
        }

        return Math.Sqrt(shrink);
    }
}
