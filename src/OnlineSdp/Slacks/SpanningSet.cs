namespace OnlineSdp.Slacks;

/// <summary>
/// Chooses few matrices whose weighted sum is definite, and not much worse conditioned than the sum G of all. It starts from a trace of G, and keeps
/// each matrix that is large against the sum so far. A random direction shows which are worth trying.
/// </summary>
internal static class SpanningSet
{
    /// <summary>A matrix that is left out is at most this many times the sum of those that are kept.</summary>
    private const double Stretch = 30;

    public static List<int> Choose(MatrixSet matrices, double[] weights, Workspace workspace)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        (int m, int n, List<int> kept) = (matrices.Dimension, matrices.Count, []);
        var kind = new SumKind(SumKind.SuitsSparse(matrices, workspace), workspace);
        using SumMatrix chosen = kind.Create(m), sum = kind.Create();
        using KeptInverse inverse = KeptInverse.Of(sum, int.MaxValue, workspace);
        chosen.Add(matrices, weights);
        double[] diagonal = matrices.Diagonal(weights), v = new double[m], product = new double[m], scores = new double[n], fresh = new double[n];
        chosen.Scale(0.01 / (Stretch * n));
        (var noise, var top, var factors, bool[] isTried) = (default(Noise), new TopValues(), new VectorList(), new bool[n]);
        for (int round = 0, before = -1; kept.Count > before; round++)
        {
            before = kept.Count;
            sum.Clear(m);
            sum.Add(chosen, 1);
            if (!sum.TryFactor())
            {
                return [.. Enumerable.Range(0, n).Where(i => weights[i] > 0)];
            }

            inverse.Start(diagonal);
            inverse.Probe(new VectorView(Array.ConvertAll(diagonal, entry => Math.Sqrt(Math.Abs(entry)) * noise.Next())));
            inverse.Solve(v);
            matrices.Scores(v, scores, workspace);
            int[] order = new int[(int)Math.Min(n, Math.ScaleB(2.0 * m, round))];
            top.Begin(order.Length, 0);
            for (int i = 0; i < n; i++)
            {
                top.Offer(i, isTried[i] ? 0 : scores[i] * weights[i]);
            }

            int count = top.CopyTo(order, scores), whole = 1 << Math.Min(round, 30);
            Array.Sort(scores, order, 0, count);
            chosen.Multiply(v, product);
            double energy = Scans.Dot(v, product);
            Array.Clear(fresh);
            for (int p = count - 1; p >= 0 && whole > 0; p--)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                int i = order[p];
                factors.Clear();

                // A matrix with no factors at hand is judged along the random direction, and only a few are taken before that is drawn again.
                bool hasFactors = matrices.TryAppendFactors(i, factors), isKept =
                    hasFactors ? TryAdd(inverse, factors, weights[i]) : scores[p] > Stretch * energy / m;
                (isTried[i], whole) = (hasFactors || isKept, hasFactors ? whole : whole - 1);
                if (isKept)
                {
                    kept.Add(i);
                    fresh[i] = weights[i];
                }
            }

            chosen.Add(matrices, fresh);
        }

        return kept;
    }

    private static bool TryAdd(KeptInverse inverse, VectorList factors, double weight)
    {
        bool isLarge = false;
        for (int k = 0; k < factors.Count && !isLarge; k++)
        {
            isLarge = !(weight * inverse.Probe(factors[k]) is >= 0 and < Stretch);
        }

        for (int k = 0; k < factors.Count && isLarge; k++)
        {
            if (factors.Count > 1)
            {
                inverse.Probe(factors[k]);
            }

            inverse.Change(factors[k], weight);
        }

        return isLarge;
    }
}
