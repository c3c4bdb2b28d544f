namespace OnlineSdp.Engine;

/// <summary>The paper's loop: while the slack finds a witness, the policy buys against it and the dual records it.</summary>
internal sealed class CoverEngine(ITarget target, ISlack slack, IPolicy policy, IDual dual, Workspace workspace) : IDisposable
{
    public ITarget Target => target;

    public IDual Dual => dual;

    /// <summary>The parts that change with the kind of problem, in the order in which they commit and roll back.</summary>
    public Transaction Transaction { get; } = new(target, dual, slack);

    private Holdings Holdings => policy.Holdings;

    /// <summary>Stages a step and covers it. Returns a direction when nothing can. Commit or roll back next, also after an exception.</summary>
    public double[]? Cover(StepData step)
    {
        if (target.Stage(step) is { } outside)
        {
            return outside;
        }

        double bound = SetPrices();
        if (IsCoveredByWhatIsOwned(bound))
        {
            dual.Finish();
            return null;
        }

        if (bound > 0)
        {
            policy.Start(bound);
        }

        slack.Begin(bound);
        while (true)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            switch (slack.Examine())
            {
                case Verdict.Covered:
                    dual.Finish();
                    return null;
                case Verdict.Infeasible:
                    return slack.Proof;
                case Verdict.Bare:
                    policy.Seed(slack.Seeds);
                    slack.Credit(moved: true);
                    break;
                case Verdict.Thin:
                    slack.Credit(policy.Thicken(slack.Weak, slack.Lack));
                    break;
                case Verdict.Violated:
                    slack.Credit(Buy());
                    break;
            }
        }
    }

    public void Write(BinaryWriter writer, CoveringProblem original)
    {
        target.Write(writer, original);
        if (target.Units is not null)
        {
            writer.Write(Holdings.Prices.Level);
        }

        policy.Write(writer);
        dual.Write(writer);
    }

    /// <summary>Reads into an engine that has taken no step. The slack was not saved: it follows from the rest.</summary>
    public void Read(BinaryReader reader)
    {
        target.Read(reader);
        if (target.Units is { } units)
        {
            policy.UsePrices(new Prices(target.Problem, units, reader.ReadAmount()));
        }

        policy.Read(reader);
        dual.Read(reader);
    }

    public void Dispose()
    {
        slack.Dispose();
        dual.Dispose();
        target.Dispose();
    }

    /// <summary>Sets the prices to the scale of the staged target, and returns a lower bound at those prices.</summary>
    private double SetPrices()
    {
        if (target.Units is { } units && !Holdings.Prices.AreFor(units))
        {
            policy.UsePrices(new Prices(target.Problem, units, 0));
        }

        double bound = dual.Begin();
        if (!(bound > 0))
        {
            return target.HasDemand ? throw PrecisionException.OutOfRange() : 0;
        }

        Holdings.Prices.Observe(target.UnitsNeeded, dual.Known);
        while (Holdings.Prices.LowerIfOutgrown(bound, Holdings.Cost))
        {
            policy.UsePrices(Holdings.Prices);
            bound = dual.Begin();
        }

        return bound;
    }

    /// <summary>
    /// A policy wants start-up amounts, and the slack a definite Ax and a reserve, but those are no reason to make the first purchase.
    /// </summary>
    private bool IsCoveredByWhatIsOwned(double bound)
    {
        if (!(bound > 0 && Holdings.Cost == 0 && target.Problem.HasOwned))
        {
            return false;
        }

        slack.Begin(bound);
        if (slack.Examine() == Verdict.Covered)
        {
            return true;
        }

        slack.Rollback();
        return Slacks.CoverCheck.Certify(target, Holdings.Solution.Span, workspace);
    }

    private bool Buy()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Purchase);

        Purchase purchase = policy.Buy(slack, dual);
        if (!(Holdings.Cost < 1e250 && double.IsFinite(purchase.Weight)))
        {
            throw PrecisionException.OutOfRange();
        }

        dual.Record(slack, purchase);
        return purchase.Moved;
    }
}
