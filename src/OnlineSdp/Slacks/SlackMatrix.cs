using System.Numerics.Tensors;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>The matrix CoverShare · Ax − Ridge · diag(Ax) − TargetShare · B.</summary>
/// <param name="CoverShare">Below 1 to leave a reserve.</param>
/// <param name="Ridge">What is given up to rounding error.</param>
/// <param name="TargetShare">Below 1 to use the contract's tolerance.</param>
/// <param name="WithStaged">Whether B includes the staged increment or new target.</param>
internal readonly record struct SlackTerms(double CoverShare, double Ridge, double TargetShare, bool WithStaged = true);

/// <summary>The one place where Ax − B is formed. Where summing all the matrices is costly, it keeps Ax and adds only what was bought since.</summary>
internal sealed class SlackMatrix(Workspace workspace) : IDisposable
{
    /// <summary>Each addition rounds, so after this many the sum is formed anew.</summary>
    private const int MaxAdditions = 1024;

    private readonly DenseMatrix sum = new(0, 0);
    private Growable<double> summed;
    private Growable<double> increase;
    private Growable<double> diagonal;
    private MatrixSet? summedSet;
    private int additions;

    /// <summary>The diagonal of Ax when it was last formed.</summary>
    public ReadOnlySpan<double> CoverDiagonal => diagonal.Span;

    public static bool TryCholesky(MatrixView matrix, Workspace workspace)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        workspace.Tally.Refactorisations++;
        workspace.Tally.Flops += Math.Pow(matrix.Rows, 3) / 3;
        return workspace.Backend.TryCholesky(matrix);
    }

    public void Write(MatrixSet matrices, ReadOnlySpan<double> x, TargetSum target, SlackTerms terms, MatrixView lower)
    {
        WriteCover(matrices, x, lower);
        diagonal.Take(lower.Rows);
        for (int j = 0; j < lower.Rows; j++)
        {
            diagonal[j] = lower[j, j];
            TensorPrimitives.Multiply(lower.LowerColumn(j), terms.CoverShare, lower.LowerColumn(j));
            lower[j, j] -= terms.Ridge * diagonal[j];
        }

        target.AddTo(-terms.TargetShare, lower, terms.WithStaged);
    }

    /// <summary>Follows a growth of the matrices, so that the sum need not be formed anew.</summary>
    public void Grow(MatrixSet before, MatrixSet after)
    {
        if (summedSet != before)
        {
            return;
        }

        sum.Resize(after.Dimension, after.Dimension);
        double[] row = after.Dimension > before.Dimension ? after.LastRow(summed.Span, workspace) : [];
        for (int j = 0; j < row.Length; j++)
        {
            sum.View[row.Length - 1, j] = row[j];
        }

        summedSet = after;
    }

    public void Dispose() => sum.Dispose();

    private void WriteCover(MatrixSet matrices, ReadOnlySpan<double> x, MatrixView lower)
    {
        if (!matrices.IsCostlyToSum)
        {
            lower.ClearLower();
            matrices.AddTo(x, lower, workspace);
            return;
        }

        bool anew = summedSet != matrices || ++additions > MaxAdditions;
        increase.Take(x.Length);
        for (int i = 0; !anew && i < x.Length; i++)
        {
            increase[i] = x[i] - summed[i];
            anew |= increase[i] < 0;
        }

        summedSet = null;
        if (anew)
        {
            sum.Resize(lower.Rows, lower.Rows);
            sum.View.ClearLower();
            additions = 0;
        }

        matrices.AddTo(anew ? x : increase.Span, sum.View, workspace);
        x.CopyTo(summed.Take(x.Length));
        summedSet = matrices;
        sum.View.CopyLowerTo(lower);
    }
}
