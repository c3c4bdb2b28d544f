using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Keeps an integer cover beside a policy's fractional one. After each step it draws Algorithm 4's sample, buys all of it or what is needed of it,
/// and verifies the result. It never affects the fractional solution. A step is committed or rolled back, also when it threw.
/// </summary>
internal sealed class Rounder : ITransactional, IDisposable
{
    /// <summary>The least share of a row's demand that the fractional engine accepts.</summary>
    private const double RowShare = 1 - (1.5 * Contract.BoxSlack);

    private readonly Holdings fractional;
    private readonly Workspace workspace;
    private readonly UnitBuyer buyer;
    private readonly Prospects prospects;
    private readonly bool buysAll;
    private readonly JournalValue<long> repairs;

    /// <summary>Starts with nothing bought, for a problem that has <see cref="WithWholeBounds"/>.</summary>
    public Rounder(CoveringProblem problem, SolverOptions options, Holdings fractional, Transaction journal, Workspace workspace)
    {
        (this.fractional, this.workspace, buysAll) = (fractional, workspace, options.Policy == Policy.Paper);
        double[] room = [.. problem.UpperArray.Zip(problem.OwnedArray, (upper, owned) => upper - owned)];
        (Sample, Width, prospects) = (new(room, options.Seed, journal), new(journal, workspace), journal.Add(new Prospects(problem.Variables)));
        (buyer, repairs) = (new(problem, fractional, Sample, prospects, journal, isGreedy: !buysAll), journal.Value<long>());
        journal.Add(this);
    }

    public Sample Sample { get; }

    public Width Width { get; }

    /// <summary>The part for the general target that was covered last.</summary>
    public MatrixRounding? General { get; private set; }

    public JournalArray Solution => buyer.Units.Solution;

    public double Cost => buyer.Units.Cost;

    /// <summary>The accepted steps that bought a unit from outside the sample.</summary>
    public long Repairs => repairs.Value;

    /// <summary>With these bounds, a target has a fractional cover exactly when it has an integer one.</summary>
    public static CoveringProblem WithWholeBounds(CoveringProblem problem) =>
        problem.HasBounds
            ? problem.WithUpperBounds([.. problem.UpperArray.Zip(problem.OwnedArray, (upper, owned) => Math.Max(owned, Math.Floor(upper)))])
            : problem;

    /// <summary>Covers a staged step that the fractional solution has just covered.</summary>
    public void Cover(ITarget target, StepData step)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Rounding);
        buyer.IsRepaired = false;
        Sample.Follow(fractional.Solution);
        if (target is DiagonalTarget rows)
        {
            buyer.Fallback = null;
            prospects.Follow(rows, step);
            CoverRows(rows);
        }
        else
        {
            prospects.Clear();
            if (General?.Target != target)
            {
                General?.Dispose();
                General = new MatrixRounding(this, (MatrixTarget)target, fractional, buyer, !buysAll, workspace);
            }

            General.Cover();
        }

        repairs.Value += buyer.IsRepaired ? 1 : 0;
        if (!double.IsFinite(Cost))
        {
            throw new PrecisionException("The integer solution's cost is outside the range of double precision. Change the units of the data.");
        }
    }

    /// <summary>Writes the state between steps. The seed and the policy are options, and are not part of it.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(Repairs);
        Width.Write(writer);
        Sample.Write(writer);
        buyer.Write(writer);
    }

    /// <summary>Reads into a rounder that has taken no step. Commit next.</summary>
    public void Read(BinaryReader reader)
    {
        repairs.Value = reader.ReadCounter();
        Width.Read(reader);
        Sample.Read(reader);
        buyer.Read(reader);
    }

    /// <summary>Carries on from the rounder of a problem with fewer variables. Commit next.</summary>
    public void Inherit(Rounder earlier)
    {
        BinaryIO.Copy(earlier.Write, Read, Solution.Length);
        Width.Doubt();
    }

    public void Commit() => General?.Commit();

    public void Rollback() => General?.Rollback();

    public void Dispose() => General?.Dispose();

    /// <summary>Draws the sample for the present R, and buys it if the policy does.</summary>
    public void Resample(int dimension)
    {
        Sample.Widen(Width.Value, dimension, fractional.Solution.Span);
        if (buysAll)
        {
            buyer.BuySample();
        }
    }

    private void CoverRows(DiagonalTarget target)
    {
        Width.Follow(target);
        Resample(target.Dimension);
        foreach (int j in target.Demand.Changed)
        {
            VectorView row = target.Rows[j];
            while ((RowShare * target.Demand[j]) - row.Dot(Solution.Span) is > 0 and double deficit)
            {
                workspace.Cancellation.ThrowIfCancellationRequested();
                if (!buyer.TryBuy(row, deficit, mayRepair: false) && !buyer.TryBuy(row, deficit, mayRepair: true))
                {
                    throw Undecided();
                }
            }
        }
    }

    public static PrecisionException Undecided() => new(
        "Double precision cannot decide whether whole amounts cover this step. Loosen the upper bounds a little, or give the matrices more digits.");
}
