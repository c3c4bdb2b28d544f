using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;
using OnlineSdp.Witnesses;

namespace OnlineSdp.Engines;

/// <summary>
/// The paper's loop on the data itself: while a Cholesky factorisation of Ax − B fails, buy against a witness from an eigenproblem.
/// </summary>
internal sealed class ExactLoop(MatrixInstance instance, CoverPolicy policy, Slack slack, Round round, Workspace workspace) : IDisposable
{
    private readonly EigenWitness eigen = new(workspace);
    private readonly SolutionSlack whole = new(instance, policy, workspace);
    private readonly BoxWitness? box = policy is BoxPolicy boxPolicy ? new(instance, boxPolicy, workspace) : null;

    /// <summary>False after a nudge failed to restore the reserve, as when the box is full, until the reserve is back.</summary>
    private bool mayNudge = true;

    private double TargetShare => instance.Problem.HasBounds ? 1 - CoverCheck.BoxSlack : 1;

    /// <summary>Witnesses demand a little more than the test does, so that a test which fails by rounding alone still leads to a purchase.</summary>
    private double Ridge => 4 * Slack.Rounding(instance.Space.Dimension);

    /// <summary>Covers the staged target, or returns a working direction which proves that the box cannot.</summary>
    /// <param name="isViolated">Whether the target is known not to be covered yet.</param>
    public double[]? Cover(bool isViolated)
    {
        for (bool isPlain = box is null; isViolated || !IsCovered(); isViolated = false)
        {
            round.Cancellation.ThrowIfCancellationRequested();
            FindWitness(isPlain);
            round.Score();
            double demand = Demand(slack.CoverDiagonal);
            if (instance.Problem.HasBounds && demand > Reach())
            {
                round.CheckBox();
            }

            // Bounds far above the amounts can leave Algorithm 3's witness to rounding error. The plain one gets a turn before giving up.
            bool isStuck = round.Proof is null && !round.Buy(demand) && !isViolated;
            if (isStuck && isPlain)
            {
                return GiveUp();
            }

            if (round.Proof is not null)
            {
                return round.Proof;
            }

            isPlain = isStuck || box is null;
        }

        return null;
    }

    /// <summary>
    /// The solution is the phase's amounts and what earlier phases left. With matrices that are not quite PSD that rest can take cover away,
    /// so the solution itself is tested, and the phase makes up any shortfall. Returns a direction as <see cref="Cover"/> does.
    /// </summary>
    public double[]? CoverWithEarlierPhases()
    {
        while (policy.Phases > 1 && instance.Space.IsRounded && !whole.Covers(TargetShare))
        {
            whole.FindWitness(TargetShare, Ridge, round.Witness);
            round.Score();
            double lost = Scans.Dot(round.Scores, policy.Amounts.Span) - Scans.Dot(round.Scores, policy.Solution.Span);
            if ((round.Buy(Demand(whole.Diagonal) + lost) ? round.Proof ?? Cover(isViolated: false) : GiveUp()) is { } proof)
            {
                return proof;
            }
        }

        return null;
    }

    public void Dispose()
    {
        box?.Dispose();
        whole.Dispose();
    }

    private double Demand(ReadOnlySpan<double> coverDiagonal) =>
        (TargetShare * instance.Target.Quadratic(round.Witness)) + (Ridge * new VectorView(round.Witness).WeightedSquares(coverDiagonal));

    /// <summary>Nothing more can be bought along a witness: either the box is too small, or rounding hides whether it is.</summary>
    private double[] GiveUp()
    {
        round.CheckBox();
        return round.Proof ?? throw PrecisionException.TightBox();
    }

    /// <summary>Tries for a cover with the reserve first, since that leaves an inverse for the next steps.</summary>
    private bool IsCovered()
    {
        if (slack.TryRefactor())
        {
            return mayNudge = true;
        }

        if (!slack.Covers(TargetShare))
        {
            return false;
        }

        if (policy is not LeanPolicy lean || !mayNudge)
        {
            return true;
        }

        lean.Nudge();
        mayNudge = slack.TryRefactor();
        return mayNudge || slack.Covers(TargetShare);
    }

    private void FindWitness(bool isPlain)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Eigen);
        MatrixView matrix = slack.Form(1, Ridge, TargetShare);
        if (isPlain || !box!.TryFind(TargetShare, Ridge, slack.CoverDiagonal, round.Witness))
        {
            if (box is not null)
            {
                round.CheckBox();
            }

            eigen.Find(matrix, slack.CoverDiagonal, round.Witness);
        }
    }

    /// <summary>The most that the box can cover along the witness.</summary>
    private double Reach()
    {
        double reach = 0;
        for (int i = 0; i < round.Scores.Length; i++)
        {
            reach += round.Scores[i] > 0 ? round.Scores[i] * instance.Problem.UpperArray[i] : 0;
        }

        return reach;
    }
}
