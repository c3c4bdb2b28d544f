using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// The slack (1 − reserve) · Ax − B with its inverse, tied to the data. It counts only the purchases that have been credited to it, which is safe
/// because x only grows. While it is definite and its drift is well inside the reserve, B is covered. For separate demands B is zero between steps.
/// </summary>
internal sealed class KeptSlack(MatrixTarget target, bool isSeparate, Holdings holdings, SlackNeeds needs, Workspace workspace) : IDisposable
{
    private readonly SlackMatrix form = new(workspace);
    private readonly ResidualProbe probe = new(workspace);
    private readonly double[] credited = new double[target.Problem.Variables];
    private readonly IndexSet uncredited = holdings.Watch();
    private readonly VectorList factors = new();
    private Growable<double> weights = new(256);

    /// <summary>At an empty coordinate, the diagonal that the purchases in hand add. Elsewhere it is negative.</summary>
    private Growable<double> opening;

    private (SumKind? Kind, MatrixSet? Matrices, int LargestBlock) madeFor;
    private SumMatrix? sum;

    /// <summary>The inverse that works on the sum's factor, and the choice of a stand-in for it where there can be one.</summary>
    private (KeptInverse? Factored, InverseChoice? Choice) inverses;

    private int empty;
    private int phase = -1;

    public KeptInverse Inverse { get; private set; } = null!;

    public TargetSum Demand => target.Demand(isSeparate);

    /// <summary>Coordinates that are given more than their share of the diagonal, to stand in for a null space that no demand reaches.</summary>
    public int[] Pins { get; set; } = [];

    /// <summary>Whether the inverse exists and belongs to the policy's current phase.</summary>
    public bool IsValid => phase == holdings.Phases;

    /// <summary>Whether the inverse proves the cover.</summary>
    public bool IsTrusted => Inverse.Drift.Value < Tolerated && !Inverse.IsWorn;

    /// <summary>
    /// Whether purchases that were each made for their own place have let the slack elsewhere fall so low that its inverse will not last.
    /// </summary>
    public bool HasDecayed => Matrices.IsDiagonal && needs.Reserve > 1e-4 && Inverse.Changes == 0 && Inverse.Drift.Value > Tolerated / 100;

    /// <summary>The variables that have risen since they were last credited.</summary>
    public ReadOnlySpan<int> Uncredited => uncredited.Span;

    /// <summary>What formed the slack last.</summary>
    public SlackMatrix Form => form;

    /// <summary>About the work of a factorisation and of a solve.</summary>
    public (double Factor, double Solve) Work => sum!.Work;

    private MatrixSet Matrices => target.Space.Matrices;

    /// <summary>Whether a weak coordinate, or a debt, will be bought.</summary>
    private bool IsMended => needs.Mends && !isSeparate;

    private double Tolerated => Math.Max(needs.Reserve, 1e-6) / 4;

    /// <summary>A coordinate at which the slack has begun to decay, or has a debt. Each is named once.</summary>
    public Weakness? TakeWeakest() => IsMended && IsValid && Matrices.IsDiagonal ? Inverse.TakeWeakest() : null;

    public void Invalidate() => phase = -1;

    /// <summary>
    /// Follows what the staged step has replaced. Returns whether that is one more dimension, with which a dense inverse can be bordered.
    /// </summary>
    public bool Follow()
    {
        if (madeFor.Matrices == Matrices && madeFor.Kind == Demand.Kind)
        {
            return false;
        }

        bool isGrowth = target.IsGrowing && madeFor.Matrices == target.CommittedSpace.Matrices;
        if (isGrowth)
        {
            form.Grow(madeFor.Matrices!, Matrices);
        }

        int largest = Demand.Kind.IsSparse ? Matrices.Blocks.Largest : 0;
        if (madeFor.Kind != Demand.Kind || madeFor.LargestBlock != largest)
        {
            (sum, phase) = (Demand.Kind.Create(), -1);
            Inverse = KeptInverse.Of(sum, largest, workspace);
            inverses = (Inverse, largest == 1 && IsMended ? new((SparseSum)sum, (SparseInverse)Inverse, workspace) : null);
        }

        madeFor = (Demand.Kind, Matrices, largest);
        phase = isGrowth && Inverse is BlockedInverse && empty == 0 && Pins.Length == 0 && !isSeparate ? phase : -1;
        return IsValid;
    }

    /// <summary>Forms a slack of the amounts in the inverse's memory.</summary>
    public SumMatrix Write(SlackTerms terms)
    {
        Invalidate();
        Demand.Flush();
        form.Write(Matrices, holdings.Amounts.Span, Demand, terms, sum!);
        return sum!;
    }

    /// <summary>Forms the slack that <see cref="TryRefactor"/> would, elsewhere.</summary>
    public void WriteTo(SumMatrix into, VectorList? columns, ReadOnlySpan<double> absorbed)
    {
        Demand.Flush();
        double ridge = into is DenseSum ? Contract.Rounding(Matrices.Dimension) : ((SparseInverse)inverses.Factored!).Ridge;
        form.Write(Matrices, holdings.Amounts.Span, Demand, new(1 - needs.Reserve, ridge, 1, WithStaged: columns is null), into);
        if (columns is { Count: > 0 })
        {
            into.Add(columns, -1, absorbed);
        }

        foreach (int j in Pins)
        {
            into.Diagonal(j) += form.CoverDiagonal[j];
        }
    }

    /// <summary>Computes the inverse from the data, with every purchase credited. False if the slack is not definite.</summary>
    /// <param name="columns">Null for the whole staged target. Otherwise the target is the committed one plus Σ absorbed[k] · gₖgₖᵀ.</param>
    /// <param name="absorbed">How much of each column is in the slack so far.</param>
    public bool TryRefactor(VectorList? columns = null, ReadOnlySpan<double> absorbed = default)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        Invalidate();
        Inverse = inverses.Choice?.Next(Inverse, Matrices, holdings.Prices, Demand.Columns) ?? Inverse;
        WriteTo(sum!, columns, absorbed);
        if (!SlackMatrix.TryFactor(sum!, workspace))
        {
            return false;
        }

        ReadOnlySpan<double> diagonal = form.CoverDiagonal;
        Inverse.Start(diagonal);
        opening.Take(diagonal.Length);
        for (int j = 0; j < diagonal.Length; j++)
        {
            opening[j] = diagonal[j] == 0 ? 0 : -1;
        }

        holdings.Amounts.Span.CopyTo(credited);
        uncredited.Clear();
        (phase, empty) = (holdings.Phases, diagonal.Count(0.0));
        return true;
    }

    /// <summary>Whether the inverse cannot take the staged step, as when that reaches a coordinate that it holds for empty.</summary>
    public bool IsUnfit()
    {
        foreach (int j in empty == 0 ? default : Demand.Diagonal.Changed)
        {
            if (opening[j] == 0 && Demand.Diagonal[j] != 0)
            {
                return true;
            }
        }

        return Inverse is LocalInverse && !LocalInverse.Takes(Demand.Columns);
    }

    /// <summary>vᵀ(S + B)v, for the S that the inverse is of.</summary>
    public double CreditedCover(ReadOnlySpan<double> v, ReadOnlySpan<double> scores) =>
        ((1 - needs.Reserve) * Scans.Dot(scores, credited)) - Inverse.Spare(v);

    /// <summary>
    /// Replaces the estimate of the drift, which is usually far too high, by a measurement that costs a few solves.
    /// Returns whether the inverse is trusted again. The arguments are those of <see cref="TryRefactor"/>, with the columns given.
    /// </summary>
    public bool TryAudit(VectorList columns, ReadOnlySpan<double> absorbed)
    {
        if (Inverse is not BlockedInverse || Inverse.IsWorn || Matrices.Dimension < ResidualProbe.LeastDimension || target.Space.IsRounded
            || empty + Pins.Length > 0)
        {
            return false;
        }

        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        Inverse.Drift.Set(probe.Measure(Inverse, Matrices, credited, 1 - needs.Reserve, Demand, columns, absorbed));
        return Inverse.Drift.Value < Tolerated / 2;
    }

    /// <summary>Takes every purchase into the inverse. False, with the inverse lost, if a factorisation would be quicker.</summary>
    public bool TryCredit()
    {
        if (uncredited.Count > 0 && !(TryListFactors() && (empty == 0 || TryOpen())))
        {
            Invalidate();
        }

        for (int k = 0; IsValid && uncredited.Count > 0 && k < factors.Count; k++)
        {
            Inverse.Buy(factors[k], weights[k]);
        }

        if (IsValid && uncredited.Count > 0)
        {
            foreach (int i in uncredited.Span)
            {
                credited[i] = holdings.Amounts[i];
            }

            uncredited.Clear();
            Inverse.Settle();
        }

        return IsValid;
    }

    /// <summary>
    /// Follows a growth that added a working coordinate. Returns the arrival that is owed along it; see <see cref="BlockedInverse.Border"/>.
    /// </summary>
    public double Border()
    {
        for (int i = 0; i < credited.Length; i++)
        {
            // A matrix that was zero until now changes nothing in the old block, so it is credited for nothing.
            credited[i] = target.CommittedSpace.Units[i] > 0 ? credited[i] : holdings.Amounts[i];
        }

        double[] row = Matrices.LastRow(credited, workspace);
        double coverEntry = row[^1];
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = ((1 - needs.Reserve) * row[j]) - Demand[row.Length - 1, j];
        }

        opening.Add(-1);
        return coverEntry > 0 ? ((BlockedInverse)Inverse).Border(row, coverEntry) : double.NaN;
    }

    public void Dispose()
    {
        holdings.Unwatch(uncredited);
        inverses.Factored?.Dispose();
        sum?.Dispose();
        form.Dispose();
    }

    private bool TryListFactors()
    {
        int most = Inverse.ChangesForFactorisation;
        factors.Clear();
        factors.Reserve(64, 64 * Math.Min(Matrices.Dimension, Matrices.Blocks.Largest));
        weights.Truncate(0);
        foreach (int i in uncredited.Span)
        {
            double increase = holdings.Amounts[i] - credited[i];
            if (increase > 0
                && (uncredited.Count > most || Matrices.Items(i) > 32L * most || !Matrices.TryAppendFactors(i, factors) || factors.Count > most))
            {
                return false;
            }

            weights.Extend(factors.Count - weights.Count).Fill((1 - needs.Reserve) * increase);
        }

        return true;
    }

    /// <summary>Makes way for the purchases at the coordinates that were empty.</summary>
    private bool TryOpen()
    {
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < factors.Count; k++)
            {
                VectorView g = factors[k];
                for (int p = 0; p < g.Length; p++)
                {
                    ref double added = ref opening[g.CoordinateAt(p)];
                    if (pass == 0 && added >= 0)
                    {
                        added += weights[k] * g.Value[p] * g.Value[p];
                    }
                    else if (added > 0)
                    {
                        if (!Inverse.TryOpen(g.CoordinateAt(p), added))
                        {
                            return false;
                        }

                        (added, empty) = (-1, empty - 1);
                    }
                }
            }
        }

        return true;
    }
}
