namespace OnlineSdp.Duals;

/// <summary>
/// Lets an ascent take rounds on the best few of very many variables. The rest keep the shape of their sum, and their scores beside those of the
/// few. Such a round serves to choose, and gives no bound.
/// </summary>
internal sealed class Shortlist : IDisposable
{
    /// <summary>One variable in so many is listed.</summary>
    private const int Thinning = 16;

    private readonly int[] members;
    private readonly MatrixSet listed;
    private readonly SumMatrix rest;
    private readonly double[] prices, firstScores, amounts, memberScores;
    private readonly double firstRestCost;

    /// <param name="matrices">All the variables'.</param>
    /// <param name="kind">Makes their sums.</param>
    /// <param name="prices">Their prices.</param>
    /// <param name="weights">Their weights now.</param>
    /// <param name="scores">Their scores now.</param>
    public Shortlist(MatrixSet matrices, SumKind kind, double[] prices, double[] weights, double[] scores)
    {
        members = [.. Enumerable.Range(0, scores.Length).OrderByDescending(i => scores[i] / prices[i]).Take(scores.Length / Thinning).Order()];
        listed = matrices.Restricted(members, [.. Enumerable.Range(0, matrices.Dimension)]);
        (this.prices, firstScores, amounts, memberScores) = (prices, [.. scores], new double[members.Length], new double[members.Length]);
        double[] others = [.. weights];
        Array.ForEach(members, i => others[i] = 0);
        (rest, firstRestCost) = (kind.Create(matrices.Dimension), Scans.Dot(others, prices));
        rest.Add(matrices, others);
    }

    /// <summary>Whether the listed variables would be many for each coordinate, and passes over all of them are most of a round.</summary>
    public static bool Suits(MatrixSet matrices) => matrices.Count >= 30L * Thinning * matrices.Dimension && matrices.Size >= 1 << 20;

    /// <summary>Forms and factors about Σ weights[i] Aᵢ.</summary>
    public bool TryFactor(SumMatrix sum, ReadOnlySpan<double> weights)
    {
        double restCost = Scans.Dot(weights, prices);
        for (int p = 0; p < members.Length; p++)
        {
            restCost -= prices[members[p]] * (amounts[p] = weights[members[p]]);
        }

        sum.Clear(listed.Dimension);
        sum.Add(listed, amounts);
        sum.Add(rest, restCost > 0 ? restCost / firstRestCost : 0);
        return sum.TryFactor();
    }

    /// <summary>Writes about every variable's score, for the weights that were factored.</summary>
    public void Scores(MatrixView lanes, Span<double> scores, Workspace workspace)
    {
        listed.Scores(lanes, memberScores, workspace);
        double first = 0;
        for (int p = 0; p < members.Length; p++)
        {
            first += amounts[p] * firstScores[members[p]];
        }

        System.Numerics.Tensors.TensorPrimitives.Multiply(firstScores, Scans.Dot(amounts, memberScores) / first, scores);
        for (int p = 0; p < members.Length; p++)
        {
            scores[members[p]] = memberScores[p];
        }
    }

    public void Dispose() => rest.Dispose();
}
