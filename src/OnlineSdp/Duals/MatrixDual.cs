using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// The dual of a general problem. The published bound is the best that the fixed dual and the ascents have given. Each is measured on the data
/// at the true costs, so nothing that drifts can enter it.
/// </summary>
internal sealed class MatrixDual : IDual
{
    /// <summary>The packing takes a whole witness that no guarantee needs only when the cost has grown by this factor.</summary>
    private const double PackingLag = 1.05;

    private readonly MatrixTarget target;
    private readonly Holdings holdings;
    private readonly Workspace workspace;
    private readonly Transaction journal = new();
    private readonly JournalValue<State> saved;
    private readonly DualScaling scaling;
    private readonly PackingSum packing;
    private readonly AscentSchedule ascents;
    private readonly DualAudit audit;

    /// <summary>The committed dual, and room for a better one.</summary>
    private (HeldDual Kept, HeldDual Spare) held;

    public MatrixDual(MatrixTarget target, Holdings holdings, Workspace workspace)
    {
        (this.target, this.holdings, this.workspace, scaling, audit) =
            (target, holdings, workspace, new(target.Problem), new(target, holdings, workspace));
        held = (new(target.Problem.Variables), new(target.Problem.Variables));
        (saved, packing) = (journal.Value(new State { Best = held.Kept }), journal.Add(new PackingSum(target.Space.Dimension)));
        ascents = new(target, holdings, journal, workspace);
    }

    public double LowerBound => Now.Scaling.Bound(Now.Value);

    public double Known => LowerBound;

    private ref State Now => ref saved.Value;

    public double Begin()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        packing.Widen(target.Space.Dimension);
        bool isKnown = Now.Fixed?.IsFor(target.Space, holdings.Prices) == true;
        FixedDual fixedDual = Now.Fixed = isKnown ? Now.Fixed! : new FixedDual(target.Space, holdings.Prices);
        (double value, double atPrices) = Now.FixedValues = fixedDual.Values(target.Sum.Diagonal, isKnown && !Now.IsBegun ? Now.FixedValues : null);
        if (!Now.IsBegun)
        {
            FollowTarget();
        }

        (value, atPrices) = target.LeadDemand < 0 ? (value, atPrices) : fixedDual.Values(target.Alone.Diagonal, (0, 0));
        Offer(fixedDual, value);
        Now.IsBegun = true;
        return target.HasDemand ? fixedDual.BoundAtPrices(atPrices, target.Lead.Diagonal) : 0;
    }

    public void Record(ISlack slack, Purchase purchase)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        ascents.NotePurchase();
        (double price, Now.CostAtPurchase) = (holdings.Cost - Now.CostAtPurchase, holdings.Cost);
        bool isLocal = slack.Shortfall is { Dimension: <= Blocks.LargestLocal } near && near.Dimension < target.Space.Dimension;
        if (!(purchase.Weight > 0 && (isLocal || purchase.IsNeeded || holdings.Cost > PackingLag * Now.CostAtPacking))
            || slack.Witness is not { Length: > 0 } v)
        {
            return;
        }

        bool isTurned = audit.Projection.Applies(target.Space, holdings.Prices);
        for (int p = 0; !v.IsDense && !isTurned && p < v.Length; p++)
        {
            packing.AddDiagonal(v.Index[p], purchase.Weight * v.Value[p] * v.Value[p]);
        }

        if (v.IsDense)
        {
            double skipped = purchase.IsNeeded || !(price > 0) ? 1 : Math.Clamp((holdings.Cost - Now.CostAtPacking) / price, 1, 100);
            Span<double> factor = packing.Add(v.Value, skipped * purchase.Weight);
            Now.CostAtPacking = holdings.Cost;
            if (isTurned)
            {
                audit.Projection.Turn(factor);
            }
        }
    }

    public double Refine(double goal) => Math.Max(Known, Ascend(ascents.RunUntil(goal)));

    public void Finish()
    {
        if (ascents.IsDue())
        {
            Ascend(ascents.RunWithinBudget(isRequested: false));
        }

        Now.IsBegun = false;
    }

    public void Improve()
    {
        if (holdings.Cost > 0)
        {
            Ascend(ascents.RunWithinBudget(isRequested: true));
            Commit();
        }
    }

    public IOptimumSearch Search(double gap) => new MatrixSearch(this, target, holdings, gap, workspace);

    public void Commit()
    {
        held = Now.Best == held.Kept ? held : (held.Spare, held.Kept);
        journal.Commit();
    }

    public void Rollback() => journal.Rollback();

    public void Inherit(DualCertificate dual, SymmetricMatrix packed)
    {
        Dictionary<long, int> demands = Enumerable.Range(0, target.Separate.Count).ToDictionary(target.Separate.Step);
        SeparateDual[] parts = [new(0, dual.Matrix), .. dual.Separate];
        held.Kept.Clear(isDiagonal: !Array.Exists(parts, part => part.Matrix.Form == MatrixForm.Factored) && !target.Space.Frame.HasCombinations);
        foreach ((long step, SymmetricMatrix y) in parts)
        {
            held.Kept.Add(target.Space.Frame.Restate(y), step == 0 ? -1 : demands[step]);
        }

        SymmetricMatrix[] given = [.. held.Kept.Parts(target.Space.Dimension, 1).Select(part => target.Space.Frame.Unmap(part.Matrix))];
        DualCheck.Scores(target.Problem, given, workspace, out _).CopyTo(held.Kept.Scores, 0);
        Now.Value = held.Kept.Value(target);
        Now.Scaling = scaling.Best(Now.Value, held.Kept.Scores);
        Now.CostAtPurchase = Now.CostAtPacking = holdings.Cost;
        packing.Add(target.Space.Frame.Restate(packed));
    }

    public DualCertificate Certificate()
    {
        (int Owner, SymmetricMatrix Matrix)[] parts = [.. Now.Best.Parts(target.Space.Dimension, DualScaling.Spare * Now.Scaling.Multiple)];
        SeparateDual[] separate =
            [.. parts[1..].Select(part => new SeparateDual(target.Separate.Step(part.Owner), target.Space.Frame.Unmap(part.Matrix)))];
        SymmetricMatrix y = target.Space.Frame.Unmap(parts[0].Matrix);
        return scaling.Certificate(target.Problem, y, separate, Now.Best.Scores, Now.Scaling.Multiple / DualScaling.Safety, LowerBound, workspace);
    }

    public PackingSolution Packing(bool withMultipliers)
    {
        SymmetricMatrix y = target.Space.Frame.Unmap(packing.ToMatrix()), sum = target.ToMatrix();
        return scaling.Packing(target.Problem, y, DualCheck.Value(sum, y), withMultipliers, workspace);
    }

    public void Write(BinaryWriter writer)
    {
        Now.Best.Write(writer);
        writer.WriteEach(Now.Scaling.Multiple, Now.Scaling.Penalty, Now.Value);
        packing.Write(writer);
    }

    public void Read(BinaryReader reader)
    {
        if (reader.Version() < 2)
        {
            (Now.Scaling, Now.Value) = FirstDualRecord.Read(reader, target.Space.Dimension, held.Kept, packing, workspace);
        }
        else
        {
            held.Kept.Read(reader, target.Space.Dimension, target.Separate.Count);
            (Now.Scaling, Now.Value) = (new(reader.ReadAmount(), reader.ReadAmount()), reader.ReadFinite());
            packing.Read(reader);
        }

        Now.CostAtPurchase = Now.CostAtPacking = holdings.Cost;
        journal.Commit();
    }

    public void Dispose() => ascents.Dispose();

    /// <summary>Brings the value of the best dual up to the staged step. A new target may be below the one before, within the tolerance.</summary>
    private void FollowTarget()
    {
        if (target.Sum.Residual > 1e-10)
        {
            Now.Value = Math.Min(Now.Value, Now.Best.Value(target));
        }
        else if (target.Sum.Residual == 0 && !target.Space.Frame.HasCombinations)
        {
            Now.Value += Now.Best.Gain(target.Sum.Columns!);
        }
    }

    private void Offer(FixedDual fixedDual, double value)
    {
        Scaling scaled = fixedDual.ScalingFor(value, scaling);
        bool isHeld = Now.HeldFixed == (fixedDual, target.LeadDemand);
        if (!(scaled.Bound(value) > (isHeld ? 1 : 1.01) * LowerBound))
        {
            return;
        }

        if (!isHeld)
        {
            held.Spare.Clear(isDiagonal: true);
            held.Spare.Add(new VectorView(fixedDual.Diagonal), target.LeadDemand);
            fixedDual.Scores.CopyTo(held.Spare.Scores, 0);
            (Now.Best, Now.HeldFixed) = (held.Spare, (fixedDual, target.LeadDemand));
        }

        (Now.Scaling, Now.Value) = (scaled, value);
    }

    /// <summary>Takes an ascent's dual if it is better, and returns its bound at the prices.</summary>
    public double Ascend(DualAscent ascent)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        for (int turns = 0; ascent.Bound > LowerBound && turns <= (audit.Projection.Applies(target.Space, holdings.Prices) ? 1 : 0); turns++)
        {
            if (turns > 0)
            {
                audit.Turn(ascent.Best);
            }

            double value = audit.Measure(ascent.Best, ascent.Lanes, turns > 0, scaling, ascent.Scores);
            Scaling scaled = scaling.Best(value, ascent.Scores);
            if (scaled.Bound(value) > Math.Max(LowerBound, holdings.Prices.Lifted > 0 ? 1e-9 * holdings.Cost : 0))
            {
                held.Spare.Set(ascent.Best, ascent.Lanes, target.Space.Matrices.Blocks);
                ascent.Scores.CopyTo(held.Spare.Scores);
                (Now.Best, Now.HeldFixed, Now.Scaling, Now.Value) = (held.Spare, default, scaled, value);
            }
        }

        return ascent.Bound;
    }

    private struct State
    {
        /// <summary>The dual behind the bound, with its scaling and its value for this target or an earlier one.</summary>
        public HeldDual Best;
        public Scaling Scaling;
        public double Value;

        /// <summary>The fixed dual and its values for B.</summary>
        public FixedDual? Fixed;
        public (double True, double AtPrices) FixedValues;

        /// <summary>The fixed dual and the demand that <see cref="Best"/> is a copy of, if any.</summary>
        public (FixedDual?, int) HeldFixed;

        public double CostAtPurchase, CostAtPacking;

        /// <summary>Whether the staged step has been taken in.</summary>
        public bool IsBegun;
    }
}
