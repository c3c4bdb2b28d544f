namespace OnlineSdp.Slacks;

/// <summary>The variables that a search may return.</summary>
/// <param name="variables">Those that take part.</param>
/// <param name="inversePrices">1 / price for every variable; 0 rules one out.</param>
/// <param name="amounts">x.</param>
/// <param name="upper">The bounds, or empty.</param>
internal readonly ref struct Candidates(ReadOnlySpan<int> variables, ReadOnlySpan<double> inversePrices, ReadOnlySpan<double> amounts, ReadOnlySpan<double> upper)
{
    private readonly ReadOnlySpan<double> amounts = amounts, upper = upper;

    public ReadOnlySpan<int> Variables { get; } = variables;

    public ReadOnlySpan<double> InversePrices { get; } = inversePrices;

    public bool HasRoom(int variable) => upper.IsEmpty || amounts[variable] < upper[variable];
}

/// <summary>Finds the variables with the most score for their price along a direction.</summary>
internal sealed class CandidateScan(Workspace workspace)
{
    private readonly TopValues top = new();
    private Growable<double> scores;

    /// <inheritdoc cref="IShortfall.FindBest"/>
    public int FindBest(MatrixSet matrices, ReadOnlySpan<double> v, Candidates among, double least, Span<int> variables, Span<double> values)
    {
        top.Begin(variables.Length, least);
        Span<double> all = scores.Take(matrices.Count);
        if (among.Variables.Length == matrices.Count)
        {
            matrices.Scores(v, all, workspace);
            for (int i = 0; (i = Scans.NextProductAbove(all, among.InversePrices, top.Least, i)) < all.Length; i++)
            {
                top.Offer(i, among.HasRoom(i) ? all[i] * among.InversePrices[i] : 0);
            }
        }
        else
        {
            matrices.Scores(v, among.Variables, all, workspace);
            for (int p = 0; p < among.Variables.Length; p++)
            {
                int i = among.Variables[p];
                top.Offer(i, among.HasRoom(i) ? all[p] * among.InversePrices[i] : 0);
            }
        }

        return top.CopyTo(variables, values);
    }
}
