using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>The matrix CoverShare · Ax − Ridge · diag(Ax) − TargetShare · B.</summary>
/// <param name="CoverShare">Below 1 to leave a reserve.</param>
/// <param name="Ridge">What is given up to rounding error.</param>
/// <param name="TargetShare">Below 1 to use the contract's tolerance.</param>
/// <param name="WithStaged">Whether B includes the staged increment or new target.</param>
internal readonly record struct SlackTerms(double CoverShare, double Ridge, double TargetShare, bool WithStaged = true);

/// <summary>
/// The one place where Ax − B is formed. A coordinate that both leave empty gets a 1 on the diagonal, so that it does not stand in the way of a
/// factorisation. Where summing all the matrices is costly, it keeps Ax and adds only what was bought since.
/// </summary>
internal sealed class SlackMatrix(Workspace workspace) : IDisposable
{
    /// <summary>Each addition rounds, so after this many the sum is formed anew.</summary>
    private const int MaxAdditions = 1024;

    private readonly DenseSum cover = new(workspace);
    private Growable<double> summed;
    private Growable<double> increase;
    private Growable<double> diagonal;
    private MatrixSet? summedSet;
    private int additions;

    /// <summary>The diagonal of Ax when it was last formed.</summary>
    public ReadOnlySpan<double> CoverDiagonal => diagonal.Span;

    public static bool TryFactor(SumMatrix slack, Workspace workspace)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        workspace.Tally.Refactorisations++;
        return slack.TryFactor();
    }

    public void Write(MatrixSet matrices, ReadOnlySpan<double> x, TargetSum target, SlackTerms terms, SumMatrix into)
    {
        into.Clear(matrices.Dimension);
        if (into is DenseSum && matrices.IsCostlyToSum)
        {
            into.Add(Cover(matrices, x), 1);
        }
        else
        {
            into.Add(matrices, x);
        }

        diagonal.Take(matrices.Dimension);
        for (int j = 0; j < diagonal.Count; j++)
        {
            diagonal[j] = into.Diagonal(j);
        }

        into.Scale(terms.CoverShare);
        for (int j = 0; j < diagonal.Count; j++)
        {
            into.Diagonal(j) += diagonal[j] == 0 && target.Diagonal[j] == 0 ? (terms.CoverShare > 0 ? 1 : 0) : -terms.Ridge * Math.Abs(diagonal[j]);
        }

        target.AddTo(-terms.TargetShare, into, terms.WithStaged);
    }

    /// <summary>A positive diagonal to measure the slack that was last formed against.</summary>
    public ReadOnlySpan<double> Scale(TargetSum target, bool withTarget = false)
    {
        Span<double> scale = increase.Take(diagonal.Count);
        for (int j = 0; j < scale.Length; j++)
        {
            scale[j] = diagonal[j] > 0 && !withTarget ? diagonal[j] : Math.Abs(diagonal[j]) + Math.Abs(target.Diagonal[j]) is > 0 and double size
                ? size : 1;
        }

        return scale;
    }

    /// <summary>Follows a growth of the matrices, so that the sum need not be formed anew.</summary>
    public void Grow(MatrixSet before, MatrixSet after)
    {
        if (summedSet != before)
        {
            return;
        }

        cover.Resize(after.Dimension);
        double[] row = after.Dimension > before.Dimension ? after.LastRow(summed.Span, workspace) : [];
        for (int j = 0; j < row.Length; j++)
        {
            cover.Add(row.Length - 1, j, row[j]);
        }

        summedSet = after;
    }

    public void Dispose() => cover.Dispose();

    private DenseSum Cover(MatrixSet matrices, ReadOnlySpan<double> x)
    {
        bool anew = summedSet != matrices || ++additions > MaxAdditions;
        increase.Take(x.Length);
        for (int i = 0; !anew && i < x.Length; i++)
        {
            increase[i] = x[i] - summed[i];
            anew = increase[i] < 0;
        }

        summedSet = null;
        if (anew)
        {
            cover.Clear(matrices.Dimension);
            additions = 0;
        }

        cover.Add(matrices, anew ? x : increase.Span);
        x.CopyTo(summed.Take(x.Length));
        summedSet = matrices;
        return cover;
    }
}
