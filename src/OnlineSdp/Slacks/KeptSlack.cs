using System.Numerics.Tensors;
using OnlineSdp.Policies;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// The slack (1 − reserve) · Ax − B, tied to the data. It counts only the purchases that have been credited to it, which is safe because x only
/// grows. While it is definite and its drift is well inside the reserve, the target is covered.
/// </summary>
internal sealed class KeptSlack(MatrixTarget target, Holdings holdings, double reserve, Workspace workspace, bool isBlocked) : IDisposable
{
    private readonly SlackMatrix form = new(workspace);
    private readonly double[] credited = new double[target.Problem.Variables];
    private readonly double[] uncredited = new double[target.Problem.Variables];
    private readonly ResidualProbe probe = new(target, workspace);
    private readonly VectorList factors = ReservedFactors(target.Space.Matrices);
    private Growable<double> gains = new(target.Problem.Variables);
    private Growable<int> gainers = new(target.Problem.Variables);
    private Growable<int> ends = new(Budget(target.Space.Dimension) + 1);
    private int phase = -1;

    public BlockedInverse Inverse { get; } = new(workspace, isBlocked);

    /// <summary>Whether the inverse exists and belongs to the policy's current phase.</summary>
    public bool IsValid => phase == holdings.Phases;

    /// <summary>Whether the inverse proves the cover. Renewing it after so many updates backs up the estimate, at a few percent of their cost.</summary>
    public bool IsTrusted => Inverse.Drift.Value < reserve / 4 && Inverse.Changes < 1024 + (64L * Matrices.Dimension);

    /// <summary>The diagonal of Ax when it was last formed.</summary>
    public ReadOnlySpan<double> CoverDiagonal => form.CoverDiagonal;

    private MatrixSet Matrices => target.Space.Matrices;

    /// <summary>
    /// Credits go to the largest purchases along a witness, until they make up this share of all. Fuller credit gives better witnesses and fewer,
    /// which pays where scoring one costs much more than a credit.
    /// </summary>
    private double CreditedShare => Matrices.Size > 4L * Matrices.Dimension * Matrices.Dimension ? 0.95 : 0.6;

    public void Invalidate() => phase = -1;

    /// <summary>Follows the staged step's growth, if any.</summary>
    /// <param name="isEmpty">Whether the target is zero, so that no inverse is kept through this step.</param>
    public void Begin(bool isEmpty)
    {
        if (target.IsGrowing)
        {
            form.Grow(target.CommittedSpace.Matrices, Matrices);
        }

        phase = isEmpty ? -1 : phase;
    }

    /// <summary>Forms a slack of the amounts in the inverse's memory.</summary>
    public MatrixView Form(SlackTerms terms)
    {
        Invalidate();
        MatrixView matrix = Inverse.Borrow(Matrices.Dimension);
        target.Sum.Flush();
        form.Write(Matrices, holdings.Amounts.Span, target.Sum, terms, matrix);
        return matrix;
    }

    /// <summary>Computes the inverse from the data, with every purchase credited. False if the slack is not definite.</summary>
    /// <param name="columns">Null for the whole staged target. Otherwise the target is the committed one plus Σ absorbed[k] · gₖgₖᵀ.</param>
    /// <param name="absorbed">How much of each column is in the slack so far.</param>
    public bool TryRefactor(VectorList? columns = null, ReadOnlySpan<double> absorbed = default)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        MatrixView matrix = Form(new(1 - reserve, Contract.Rounding(Matrices.Dimension), 1, WithStaged: columns is null));
        workspace.BeginSum(matrix);
        for (int k = 0; k < columns?.Count; k++)
        {
            workspace.AddToSum(columns[k], -absorbed[k], matrix);
        }

        workspace.EndSum(matrix);
        if (!SlackMatrix.TryCholesky(matrix, workspace))
        {
            return false;
        }

        Inverse.InvertFactor(CoverDiagonal);
        holdings.Amounts.Span.CopyTo(credited);
        phase = holdings.Phases;
        return true;
    }

    /// <summary>vᵀ(S + B)v from the scores of v.</summary>
    public double CreditedCover(ReadOnlySpan<double> scores) => (1 - reserve) * Scans.Dot(scores, credited);

    /// <summary>
    /// Replaces the estimate of the drift, which is usually far too high, by a measurement that costs O(m²) where a refactorisation costs O(m³).
    /// Returns whether the inverse is trusted again. The arguments are those of <see cref="TryRefactor"/>, with the columns given.
    /// </summary>
    public bool TryAudit(VectorList columns, ReadOnlySpan<double> absorbed)
    {
        if (Matrices.Dimension < ResidualProbe.LeastDimension || target.Space.IsRounded)
        {
            return false;
        }

        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        Inverse.Drift.Set(probe.Measure(Inverse, credited, 1 - reserve, columns, absorbed));
        return IsTrusted && Inverse.Drift.Value < reserve / 8;
    }

    /// <summary>Credits the purchases that matter most along a witness. Returns how many, or −1 if a refactorisation would be cheaper.</summary>
    public int Credit(ReadOnlySpan<double> scores)
    {
        ReadOnlySpan<double> x = holdings.Amounts.Span;
        TensorPrimitives.Subtract(x, credited, uncredited);
        (double total, double largest) = Scans.DotAndLargestProduct(scores, uncredited, uncredited);
        int budget = Budget(Matrices.Dimension);
        if (!(total > 0))
        {
            return 0;
        }

        if (largest * budget < CreditedShare * total)
        {
            return -1;
        }

        gains.Truncate(0);
        gainers.Truncate(0);
        double least = largest >= CreditedShare * total ? largest * (1 - 1e-9) : 0.1 * total / budget;
        for (int i = Scans.NextProductAbove(scores, uncredited, least, 0); i < x.Length; i = Scans.NextProductAbove(scores, uncredited, least, i + 1))
        {
            gains.Add(-scores[i] * uncredited[i]);
            gainers.Add(i);
        }

        gains.Span.Sort(gainers.Span);
        factors.Clear();
        ends.Truncate(0);
        int count = 0;
        for (double taken = 0; taken < CreditedShare * total; taken -= gains[count++])
        {
            if (count == gains.Count || Matrices.Items(gainers[count]) > 32 * budget || !Matrices.TryAppendFactors(gainers[count], factors) || factors.Count > budget)
            {
                return -1;
            }

            ends.Add(factors.Count);
        }

        ApplyCredits(count, x);
        return count;
    }

    /// <summary>Follows a growth that added a working coordinate. Returns the arrival that is owed along it; see <see cref="BlockedInverse.Border"/>.</summary>
    public double Border()
    {
        for (int i = 0; i < credited.Length; i++)
        {
            // A matrix that was zero until now changes nothing in the old block, so it is credited for nothing.
            credited[i] = target.CommittedSpace.Units[i] > 0 ? credited[i] : holdings.Amounts[i];
        }

        double[] row = Matrices.LastRow(credited, workspace);
        double coverEntry = row[^1];
        target.Sum.Flush();
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = ((1 - reserve) * row[j]) - target.Sum[row.Length - 1, j];
        }


        return Inverse.Border(row, coverEntry);
    }

    public void Dispose()
    {
        Inverse.Dispose();
        form.Dispose();
    }

    /// <summary>The most factors that one round credits.</summary>
    private static int Budget(int dimension) => Math.Max(8, dimension / 8);

    private static VectorList ReservedFactors(MatrixSet matrices)
    {
        int count = 2 * (Budget(matrices.Dimension) + SmallFactoriser.MaxSupport);
        return new VectorList(count, (int)Math.Min((long)count * matrices.Dimension, (2 * matrices.Size) + 1024));
    }

    private void ApplyCredits(int count, ReadOnlySpan<double> x)
    {
        for (int rank = 0, k = 0; rank < count; rank++)
        {
            int i = gainers[rank];
            for (; k < ends[rank]; k++)
            {
                Inverse.Probe(factors[k]);
                Inverse.Change(factors[k], (1 - reserve) * uncredited[i]);
            }

            credited[i] = x[i];
        }
    }
}
