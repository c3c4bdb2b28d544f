using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Decides from the data itself: by a Cholesky factorisation of Ax − B, and where that fails, with a witness from an eigenproblem.</summary>
internal sealed class ExactTest(MatrixTarget target, Holdings holdings, IBox? box, KeptSlack slack, Witness witness, Workspace workspace)
    : IDisposable
{
    private readonly EigenWitness eigen = new(workspace);
    private readonly BoxWitness? boxWitness = box is null ? null : new(target, holdings, box, workspace);

    /// <summary>The slack of the whole solution, where the kept one is of the current phase's amounts. It takes no memory until it is used.</summary>
    private readonly (SlackMatrix Form, DenseMatrix Memory) whole = (new(workspace), new(0, 0));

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

    private double TargetShare => target.Problem.HasBounds ? 1 - Contract.BoxSlack : 1;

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
        whole.Form.Dispose();
        whole.Memory.Dispose();
    }

    /// <summary>Tries for a cover with the reserve first, since that leaves an inverse for the next steps.</summary>
    private Verdict Test()
    {
        if (slack.TryRefactor())
        {
            mayRestoreReserve = true;
            return Verdict.Covered;
        }

        if (!SlackMatrix.TryCholesky(slack.Form(new(1, Rounding, TargetShare)), workspace))
        {
            return Verdict.Violated;
        }

        Verdict verdict = mayRestoreReserve ? Verdict.Thin : Verdict.Covered;
        mayRestoreReserve = false;
        return verdict;
    }

    private void FindWitness()
    {
        using (workspace.Tally.Time(SolverStage.Eigen))
        {
            asked = wantsPlainWitness ? Asked.PlainWitness : Asked.BoxWitness;
            MatrixView matrix = slack.Form(new(1, Ridge, TargetShare));
            if (wantsPlainWitness || !boxWitness!.TryFind(TargetShare, Ridge, slack.CoverDiagonal, witness.Direction))
            {
                if (box is not null)
                {
                    witness.CheckBox();
                }

                eigen.Find(matrix, slack.CoverDiagonal, witness.Direction);
            }
        }

        Score(slack.CoverDiagonal);
        if (target.Problem.HasBounds && witness.Demand > Reach())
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
        if (holdings.Phases <= 1 || !target.Space.IsRounded || SlackMatrix.TryCholesky(FormSolution(Rounding), workspace))
        {
            return false;
        }

        eigen.Find(FormSolution(Ridge), whole.Form.CoverDiagonal, witness.Direction);
        Score(whole.Form.CoverDiagonal);
        witness.Demand += Scans.Dot(witness.Scores, holdings.Amounts.Span) - Scans.Dot(witness.Scores, holdings.Solution.Span);
        asked = Asked.WholeSolution;
        return true;
    }

    private MatrixView FormSolution(double ridge)
    {
        whole.Memory.Resize(target.Space.Dimension, target.Space.Dimension);
        whole.Form.Write(target.Space.Matrices, holdings.Solution.Span, target.Sum, new(1, ridge, TargetShare), whole.Memory.View);
        return whole.Memory.View;
    }

    private void Score(ReadOnlySpan<double> coverDiagonal)
    {
        witness.Score();
        witness.Demand = (TargetShare * target.Sum.Quadratic(witness.Direction)) + (Ridge * Scans.WeightedSquares(witness.Direction, coverDiagonal));
    }

    /// <summary>Nothing more can be bought along a witness: either the box is too small, or rounding hides whether it is.</summary>
    private void GiveUp()
    {
        witness.CheckBox();
        if (witness.Proof is null)
        {
            throw new PrecisionException(
                "Double precision cannot decide whether this step is covered: along some direction, all that can be bought is within rounding "
                + "error of the demand. Loosen the upper bounds a little, or give the matrices more digits.");
        }
    }

    /// <summary>The most that the box can cover along the witness.</summary>
    private double Reach()
    {
        double reach = 0;
        for (int i = 0; i < witness.Scores.Length; i++)
        {
            reach += witness.Scores[i] > 0 ? witness.Scores[i] * target.Problem.UpperArray[i] : 0;
        }

        return reach;
    }
}
