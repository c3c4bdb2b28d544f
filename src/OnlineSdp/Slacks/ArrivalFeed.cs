using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>How far the kept inverse got with a step.</summary>
internal enum Finding
{
    Covered,

    /// <summary>An arrival is not covered, and the witness is set. The feed goes on after a credit.</summary>
    Witness,

    /// <summary>An arrival is certainly not covered, and the policy wants a witness from the exact test.</summary>
    Violated,

    /// <summary>The inverse is missing, or cannot tell.</summary>
    Undecided,
}

/// <summary>Takes a step into the slack S as arrivals g gᵀ. One is covered when q = gᵀS⁻¹g is below 1. Otherwise S⁻¹g is a witness.</summary>
internal sealed class ArrivalFeed(MatrixTarget target, Holdings holdings, SlackNeeds needs, KeptSlack slack, Witness witness, Workspace workspace)
{
    /// <summary>An arrival is taken below this q, so that the inverse grows by at most a hundred times.</summary>
    private const double Quiet = 0.99;

    /// <summary>It is taken below this q too when the policy finds nothing to buy.</summary>
    private const double BarelyQuiet = 0.99999;

    /// <summary>A large increment goes in this many equal passes, so that each purchase is made with all of it in view.</summary>
    private const int Passes = 6;

    private readonly VectorList owed = new();
    private VectorList columns = new();
    private Growable<double> absorbed = new(16);
    private int passes;
    private int position;
    private double limit;
    private double quadratic;
    private bool isLost;

    private BlockedInverse Inverse => slack.Inverse;

    public void Begin()
    {
        (passes, position, limit) = (1, 0, Quiet);
        Inverse.Release();
        isLost = !(target.IsGrowing ? TryBeginGrowth() : TryBeginIncrement());
    }

    public Finding Examine()
    {
        for (; !isLost && position < passes * columns.Count; position++)
        {
            if (Absorb(position % columns.Count, 1.0 / passes) is var finding and not Finding.Covered)
            {
                return finding;
            }

            Inverse.Release();
            limit = Quiet;
        }

        return !isLost && TryFinish() ? Finding.Covered : Finding.Undecided;
    }

    public void Credit(bool moved)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Probe);
        int credits = slack.Credit(witness.Scores);
        bool isStuck = credits == 0 && !moved;
        isLost = (isStuck && quadratic >= BarelyQuiet) || (credits < 0 && !TryRefactor());
        limit = isStuck ? BarelyQuiet : limit;
    }

    private bool TryBeginIncrement()
    {
        if (target.Columns is null)
        {
            return false;
        }

        columns = target.Columns;
        absorbed.Take(columns.Count).Clear();
        if (needs.TakesAnyWitness && IsLarge())
        {
            (passes, witness.Kind) = (Passes, WitnessKind.DirectionInLargeStep);
        }

        return slack.IsValid || TryRefactor();
    }

    /// <summary>The slack takes the new diagonal entry larger than it is, and the difference arrives as a demand.</summary>
    private bool TryBeginGrowth()
    {
        (columns = owed).Clear();
        if (!slack.IsValid || target.Space.Dimension == target.CommittedSpace.Dimension)
        {
            return slack.IsValid;
        }

        double debt = slack.Border();
        owed.Append(target.CommittedSpace.Dimension, Math.Sqrt(debt));
        owed.EndVector();
        absorbed.Take(1)[0] = -1;
        return double.IsFinite(debt + Inverse.Drift.Value);
    }

    /// <summary>An inverse that has drifted, or that left out a purchase of a matrix which is not quite PSD, proves nothing: the data must.</summary>
    private bool TryFinish()
    {
        Inverse.Drift.Add(target.Residual * Inverse.Drift.Condition);
        bool isTrusted = slack.IsTrusted || (!target.IsGrowing && target.Residual == 0 && slack.TryAudit(columns, absorbed.Span));
        return (isTrusted && !(target.Space.IsRounded && holdings.Solution.Changed.Length > 0)) || slack.TryRefactor();
    }

    /// <summary>Refactors in mid-step. An inverse with few correct digits would give witnesses that waste money, so it counts as a failure.</summary>
    private bool TryRefactor() => slack.TryRefactor(columns, absorbed.Span) && Inverse.Drift.Value < 1e-3;

    /// <summary>Whether the columns are several, and a good part of the whole target.</summary>
    private bool IsLarge()
    {
        double size = 0;
        for (int k = 0; columns.Count > 1 && k < columns.Count; k++)
        {
            size += columns[k].WeightedSquares(target.Space.InverseDiagonal);
        }

        return size > 0 && size > 0.1 * Scans.Dot(target.Sum.Diagonal, target.Space.InverseDiagonal);
    }

    private Finding Absorb(int k, double share)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Probe);
        for (; !isLost; Credit(moved: false))
        {
            witness.Cancellation.ThrowIfCancellationRequested();
            if (!slack.IsTrusted && Inverse.Changes > 0 && !slack.TryAudit(columns, absorbed.Span) && !TryRefactor())
            {
                break;
            }

            double q = quadratic = share * Inverse.Probe(columns[k], hold: true);
            if (q >= 0 && q < limit)
            {
                Inverse.Change(columns[k], -share);
                absorbed[k] += share;
                return Finding.Covered;
            }

            if (!(needs.TakesAnyWitness && q > 0 && double.IsFinite(q)))
            {
                return q > 1.001 && !needs.TakesAnyWitness && slack.IsTrusted ? Finding.Violated : Finding.Undecided;
            }

            // Scaled so that the arrival's own term in vᵀBv is 1. Then vᵀSv = 1/q, which gives vᵀBv with no product with B.
            Inverse.Solve(Math.Sqrt(share) / q, witness.Direction);
            witness.Score();
            witness.Demand = (slack.CreditedCover(witness.Scores) - (1 / q) + 1) / (1 - needs.Reserve);
            if (LeavesRoomForReserve())
            {
                return Finding.Witness;
            }
        }

        return Finding.Undecided;
    }

    /// <summary>
    /// The demand includes the reserve. Saturated variables may leave so little of it that the reserve is much of the rest, and the others would
    /// have to make that up at any price, although the target itself is covered.
    /// </summary>
    private bool LeavesRoomForReserve()
    {
        double saturated = 0;
        ReadOnlySpan<double> x = holdings.Amounts.Span, upper = target.Problem.HasBounds ? target.Problem.UpperBounds : default;
        for (int i = 0; i < upper.Length; i++)
        {
            saturated += x[i] < upper[i] ? 0 : witness.Scores[i] * x[i];
        }

        return saturated <= (1 - (10 * needs.Reserve)) * witness.Demand;
    }
}
