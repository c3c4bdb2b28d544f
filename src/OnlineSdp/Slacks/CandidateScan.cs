using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>The variables that a search may return.</summary>
/// <param name="variables">Those that take part.</param>
/// <param name="inversePrices">1 / price for every variable; 0 rules one out.</param>
/// <param name="amounts">x.</param>
/// <param name="upper">The bounds, or empty.</param>
internal readonly ref struct Candidates(ReadOnlySpan<int> variables, ReadOnlySpan<double> inversePrices, ReadOnlySpan<double> amounts,
    ReadOnlySpan<double> upper)
{
    private readonly ReadOnlySpan<double> amounts = amounts, upper = upper;

    public ReadOnlySpan<int> Variables { get; } = variables;

    public ReadOnlySpan<double> InversePrices { get; } = inversePrices;

    public bool HasRoom(int variable) => upper.IsEmpty || amounts[variable] < upper[variable];
}

/// <summary>Finds the variables with the most score for their price along a direction. Among many, a coarse pass makes a short list.</summary>
internal sealed class CandidateScan(Workspace workspace)
{
    private readonly TopValues top = new();
    private Growable<double> scores;
    private Growable<int> shortList;
    private (MatrixSet? For, CoarseFactors? Factors) coarse;

    /// <summary>The scans in a row for which the coarse scores were too far off.</summary>
    private int misses;

    /// <inheritdoc cref="IShortfall.FindBest"/>
    public int FindBest(WorkingSpace space, ReadOnlySpan<double> v, Candidates among, double least, Span<int> variables, Span<double> values)
    {
        MatrixSet matrices = space.Matrices;
        Span<double> all = scores.Take(matrices.Count);
        ReadOnlySpan<int> listed = among.Variables;
        if (listed.Length == matrices.Count && TryShorten(space, v, among, least, variables.Length))
        {
            listed = shortList.Span;
        }
        else if (listed.Length == matrices.Count)
        {
            matrices.Scores(v, all, workspace);
            top.Begin(variables.Length, least);
            OfferAll(among);
            return top.CopyTo(variables, values);
        }
        else
        {
            matrices.Scores(v, listed, all, workspace);
        }

        top.Begin(variables.Length, least);
        for (int p = 0; p < listed.Length; p++)
        {
            top.Offer(listed[p], among.HasRoom(listed[p]) ? all[p] * among.InversePrices[listed[p]] : 0);
        }

        return top.CopyTo(variables, values);
    }

    private void OfferAll(Candidates among)
    {
        ReadOnlySpan<double> all = scores.Span;
        for (int i = 0; (i = Scans.NextProductAbove(all, among.InversePrices, top.Least, i)) < all.Length; i++)
        {
            top.Offer(i, among.HasRoom(i) ? all[i] * among.InversePrices[i] : 0);
        }
    }

    /// <summary>Lists the likely winners, and leaves their true scores. False if the terms of the scores cancel too much for coarse ones.</summary>
    private bool TryShorten(WorkingSpace space, ReadOnlySpan<double> v, Candidates among, double least, int count)
    {
        MatrixSet matrices = space.Matrices;
        if (coarse.For != matrices)
        {
            // A problem that keeps growing would pay for a copy at every step.
            bool suits = coarse.For is null && CoarseFactors.Suits(matrices);
            coarse = (matrices, suits ? new CoarseFactors(matrices, space.InverseDiagonal) : null);
        }

        if (coarse.Factors is null || misses > 8)
        {
            return false;
        }

        coarse.Factors.Scores(v, scores.Span, workspace);
        top.Begin(16 + count + (count / 4), least / 2);
        OfferAll(among);
        Span<double> rough = workspace.First(16 + count + (count / 4));
        shortList.Truncate(top.CopyTo(shortList.Take(rough.Length), rough));
        matrices.Scores(v, shortList.Span, scores.Span, workspace);
        (double error, double sum) = (0, 0);
        for (int p = 0; p < shortList.Count; p++)
        {
            (error, sum) = (error + Math.Abs(rough[p] - (scores[p] * among.InversePrices[shortList[p]])), sum + rough[p]);
        }

        misses = error <= 0.1 * sum && (sum > 0 || least > 0) ? 0 : misses + 1;
        return misses == 0;
    }
}
