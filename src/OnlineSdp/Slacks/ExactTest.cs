using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Decides from the data itself: by a Cholesky factorisation of Ax − B, and where that fails, with a witness from an eigenproblem.</summary>
internal sealed class ExactTest(MatrixTarget target, Holdings holdings, IBox? box, ArrivalFeed feed, Witness witness, Workspace workspace)
    : IDisposable
{
    private readonly KeptSlack slack = feed.Slack;
    private readonly BoxWitness? boxWitness = box is null ? null : new(target, holdings, box, workspace);

    /// <summary>The slack of the whole solution, where the kept one is of the current phase's amounts. It takes no memory until it is used.</summary>
    private readonly SlackMatrix whole = new(workspace);

    private readonly DenseSum wholeSum = new(workspace);

    private Finding known;
    private Asked asked;
    private bool wantsPlainWitness;

    /// <summary>False after a purchase failed to restore the reserve, as when the box is full, until the reserve is back.</summary>
    private bool mayRestoreReserve = true;

    private enum Asked
    {
        Reserve,
        BoxWitness,
        PlainWitness,
        WholeSolution,
    }

    /// <summary>After a verdict of thin: how many reserves x should rise by.</summary>
    public double Lack { get; private set; }

    private double TargetShare => (target.Problem.HasBounds ? 1 - Contract.BoxSlack : 1) + target.Space.Margin;

    private double Rounding => Contract.Rounding(target.Space.Dimension);

    /// <summary>Witnesses demand a little more than the test does, so that a test which fails by rounding alone still leads to a purchase.</summary>
    private double Ridge => 4 * Rounding;

    public void Begin(Finding finding) => (known, wantsPlainWitness) = (finding, box is null);

    public Verdict Examine()
    {
        Verdict verdict = known switch { Finding.Covered => Verdict.Covered, Finding.Violated => Verdict.Violated, _ => Test() };
        if (verdict == Verdict.Violated)
        {
            FindWitness();
            return witness.Proof is null ? verdict : Verdict.Infeasible;
        }

        asked = Asked.Reserve;
        return verdict == Verdict.Covered && TryFindWitnessOfSolution() ? Verdict.Violated : verdict;
    }

    public void Credit(bool moved)
    {
        bool isStuck = !moved && known != Finding.Violated;
        if (isStuck && asked is Asked.PlainWitness or Asked.WholeSolution)
        {
            GiveUp();
        }

        // Bounds far above the amounts can leave Algorithm 3's witness to rounding error. The plain one gets a turn before giving up.
        wantsPlainWitness = box is null || isStuck;
        known = isStuck && asked == Asked.Reserve ? Finding.Covered : Finding.Undecided;
    }

    public void Dispose()
    {
        boxWitness?.Dispose();
        whole.Dispose();
        wholeSum.Dispose();
    }

    /// <summary>Tries for a cover with the reserve first, since that leaves an inverse for the next steps.</summary>
    private Verdict Test()
    {
        bool hasReserve = slack.TryRefactor();
        if (hasReserve && !(slack.HasDecayed && mayRestoreReserve))
        {
            mayRestoreReserve = !slack.HasDecayed;
            feed.Abandon();
            return Verdict.Covered;
        }

        if (!hasReserve && !SlackMatrix.TryFactor(slack.Write(new(1, Rounding, TargetShare)), workspace))
        {
            return Verdict.Violated;
        }

        Verdict verdict = mayRestoreReserve ? Verdict.Thin : Verdict.Covered;
        (Lack, mayRestoreReserve) = (hasReserve ? 0.2 : 4, false);
        slack.Invalidate();
        return verdict;
    }

    private void FindWitness()
    {
        using (workspace.Tally.Time(SolverStage.Eigen))
        {
            asked = wantsPlainWitness ? Asked.PlainWitness : Asked.BoxWitness;
            SumMatrix matrix = slack.Write(new(1, Ridge, TargetShare));
            if (wantsPlainWitness || !boxWitness!.TryFind(witness.Demand, TargetShare, Ridge, slack.Form.CoverDiagonal, witness.Direction))
            {
                if (box is not null)
                {
                    witness.CheckBox();
                }

                matrix.FindLowest(slack.Form.Scale(witness.Demand), witness.Direction);
            }
        }

        Score(slack.Form.CoverDiagonal);
        if (target.Problem.HasBounds && witness.Needed > witness.Reach(double.PositiveInfinity))
        {
            witness.CheckBox();
        }
    }

    /// <summary>
    /// The solution is the phase's amounts and what earlier phases left. With matrices that are not quite PSD that rest can take cover away,
    /// so the solution itself is tested, and the phase makes up any shortfall.
    /// </summary>
    private bool TryFindWitnessOfSolution()
    {
        if (holdings.Phases <= 1 || !target.Space.IsRounded || SlackMatrix.TryFactor(FormSolution(Rounding), workspace))
        {
            return false;
        }

        FormSolution(Ridge).FindLowest(whole.Scale(witness.Demand), witness.Direction);
        Score(whole.CoverDiagonal);
        witness.Needed += Scans.Dot(witness.Scores, holdings.Amounts.Span) - Scans.Dot(witness.Scores, holdings.Solution.Span);
        asked = Asked.WholeSolution;
        return true;
    }

    private DenseSum FormSolution(double ridge)
    {
        whole.Write(target.Space.Matrices, holdings.Solution.Span, witness.Demand, new(1, ridge, TargetShare), wholeSum);
        return wholeSum;
    }

    private void Score(ReadOnlySpan<double> coverDiagonal)
    {
        witness.Count();
        witness.Score(WitnessKind.Lowest);
        witness.Needed =
            (TargetShare * witness.Demand.Quadratic(witness.Direction)) + (Ridge * Scans.WeightedSquares(witness.Direction, coverDiagonal));
    }

    /// <summary>Nothing more can be bought along a witness: either the box is too small, or rounding hides whether it is.</summary>
    private void GiveUp()
    {
        witness.CheckBox();
        if (witness.Proof is null)
        {
            throw PrecisionException.TightBox();
        }
    }
}
