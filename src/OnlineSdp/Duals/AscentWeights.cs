namespace OnlineSdp.Duals;

/// <summary>
/// The primal side of an ascent: weights w that tend to the optimal x. Each is multiplied by the root of its value for money, under a logarithmic
/// barrier that keeps the dual's constraints slack for the variables that are not needed. The barrier falls with the gap.
/// </summary>
internal sealed class AscentWeights(CoveringProblem problem, Holdings holdings)
{
    public const double FirstMomentum = 0.7;

    /// <summary>The barrier costs this share of the gap.</summary>
    private const double Barrier = 0.3;

    /// <summary>The share of the past in the running mean.</summary>
    private const double Memory = 0.7;

    /// <summary>Falling weights below their bounds, with less than this share of a block's cost, do not set its dual's scale.</summary>
    private const double Negligible = 1e-3;

    private readonly double[] upper = problem.UpperArray;

    /// <summary>The weights before momentum was added.</summary>
    private readonly double[] settled = new double[problem.Variables];
    private (double Cost, double Tight) round;
    private int rounds;

    /// <summary>The weights to try next.</summary>
    public double[] Values { get; } = new double[problem.Variables];

    /// <summary>A running mean of those tried. The load is convex in them, so it covers better than they do.</summary>
    public double[] Mean { get; } = new double[problem.Variables];

    /// <summary>The least share of the bound that any round has lost to its tightest variables.</summary>
    public double Gap { get; private set; }

    /// <summary>The gap below which the barrier falls no further.</summary>
    public double LeastGap { get; set; } = 0.005;

    public double Momentum { get; set; } = FirstMomentum;

    /// <summary>The share of a block's cost that the barrier spreads evenly over its variables.</summary>
    public double Spread => Barrier * Gap;

    /// <summary>Starts a block between the holdings and an even spread. Call <see cref="Restart"/> too.</summary>
    public void Start(ReadOnlySpan<int> variables)
    {
        (Prices prices, double cost) = (holdings.Prices, 0);
        foreach (int i in variables)
        {
            // What is owned has only a token price, which says nothing of the scale.
            cost += problem.OwnedArray[i] > 0 ? 0 : prices.Values[i] * holdings.Amounts[i];
        }

        double each = 0.5 * (cost > 0 ? cost : 1) / variables.Length;
        foreach (int i in variables)
        {
            Mean[i] = settled[i] = Values[i] = Math.Min(upper[i], holdings.Amounts[i] + (each * prices.Inverse[i]));
        }
    }

    public void Restart(double gap) => (Gap, rounds, round) = (gap, 0, default);

    /// <summary>Moves a block's weights, and scales its scores so that the best variable below its bound is tight.</summary>
    /// <param name="variables">The block's.</param>
    /// <param name="scores">Aᵢ•Y for every variable.</param>
    /// <param name="isAhead">Whether Y has had two power steps with these weights, and not one.</param>
    public BlockStep Move(ReadOnlySpan<int> variables, Span<double> scores, bool isAhead)
    {
        (double[] prices, double[] inverse) = (holdings.Prices.Values, holdings.Prices.Inverse);
        (double tightest, double carried, double free, double full, double cost) = (0, 0, 0, 0, 0);
        foreach (int i in variables)
        {
            double score = scores[i] = scores[i] > 0 ? scores[i] : 0, weight = Values[i], value = score * inverse[i];
            (Mean[i], cost) = (rounds == 0 ? weight : (Memory * Mean[i]) + ((1 - Memory) * weight), cost + (prices[i] * weight));
            if (weight < upper[i])
            {
                (tightest, carried, free) = (value > tightest ? value : tightest, carried + (score * weight), free + (prices[i] * weight));
            }
            else
            {
                full = value > 0 && (full == 0 || value < full) ? value : full;
            }
        }

        // In a block that is all at its bounds, the weights fall only if the dual has no use for one of them.
        bool isFull = full > 0 && (carried == 0 || (carried < free && free < Negligible * cost));
        double mean = isFull ? Math.Min(full, 1) : carried > 0 ? carried / free : 0;
        if (!(mean is > 0 and < double.PositiveInfinity))
        {
            // Nothing is demanded of this block, or nothing that the dual has rows for.
            foreach (int i in rounds < 40 && mean == 0 ? variables : default)
            {
                Mean[i] = settled[i] = Values[i] /= 2;
            }

            return new BlockStep(1, 1, cost);
        }

        double load = isAhead ? Math.Sqrt(Math.Sqrt(mean)) : Math.Sqrt(mean), shrink = 1 / (isFull ? Math.Max(tightest, mean) : tightest);
        round = (round.Cost + (load * cost), round.Tight + (load * cost * mean * shrink));
        Reweight(variables, scores, mean, load, free > 0 ? free : cost, isFull);
        foreach (int i in variables)
        {
            scores[i] *= shrink;
        }

        return new BlockStep(Math.Sqrt(shrink), 1 / load, load * cost);
    }

    public void EndRound()
    {
        Gap = round.Cost > 0 && rounds > 0 ? Math.Min(Gap, Math.Max(LeastGap, 1 - (round.Tight / round.Cost))) : Gap;
        (round, rounds) = (default, rounds + 1);
    }

    private void Reweight(ReadOnlySpan<int> variables, ReadOnlySpan<double> scores, double mean, double load, double free, bool isFull)
    {
        (double[] prices, double[] inverse) = (holdings.Prices.Values, holdings.Prices.Inverse);
        (double half, double now, double before, double last) = (variables.Length > 1 ? Spread * free / variables.Length / 2 : 0, 0, 0, 0);
        foreach (int i in variables)
        {
            // The least of p w + f² / w − μ log w, for the flow f that the variable carries.
            double spent = prices[i] * Values[i], next = half + Math.Sqrt((half * half) + (spent * spent * scores[i] * inverse[i] / mean));
            (now, before, last) =
                Values[i] < upper[i] && !isFull ? (now + next, before + (prices[i] * settled[i]), last + spent) : (now, before, last);
            Values[i] = next * inverse[i];
        }

        double scale = now > 0 ? load * last / now : load, momentum = rounds > 1 && variables.Length > 1 && now > 0 ? Momentum : 0;
        foreach (int i in variables)
        {
            double ratio = momentum > 0 && settled[i] > 0 ? Math.Clamp(Values[i] * before / (settled[i] * now), 0.25, 4) : 1;
            double next = Values[i] > 0 ? scale * Values[i] : settled[i];
            (settled[i], Values[i]) = (Math.Min(upper[i], next), Math.Min(upper[i], next * (1 + (momentum * (ratio - 1)))));
        }
    }
}

/// <param name="Tight">The factor for the block's part of the V that was scored, which makes it feasible.</param>
/// <param name="Kept">The factor for its part of the V that the next round starts from.</param>
/// <param name="Cost">About what the block costs.</param>
internal readonly record struct BlockStep(double Tight, double Kept, double Cost);
