using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>
/// Keeps an integer cover beside a policy's fractional one. After each step it draws Algorithm 4's sample, buys all of it or what is needed of it,
/// and verifies the result. It never affects the fractional solution. A step is committed or rolled back, also when it threw.
/// </summary>
internal sealed class Rounder : IDisposable
{
    /// <summary>Where units are small, a witness is over-satisfied by this share, so that the search for the next one ends.</summary>
    private const double Margin = 0.01;

    /// <summary>Purchases along one witness stop at this share of the fractional cost.</summary>
    private const double Stride = 0.02;

    /// <summary>The least share of a row's demand that the fractional engine accepts.</summary>
    private const double RowShare = 1 - (1.5 * Contract.BoxSlack);

    private readonly Holdings fractional;
    private readonly Workspace workspace;
    private readonly UnitBuyer buyer;
    private readonly Prospects prospects;
    private readonly bool buysAll;
    private readonly int variables;
    private Growable<double> scores;
    private readonly IntegerSlack slack;
    private readonly JournalValue<long> repairs;

    /// <summary>Starts with nothing bought, for a problem that has <see cref="WithWholeBounds"/>.</summary>
    public Rounder(CoveringProblem problem, SolverOptions options, Holdings fractional, Transaction journal, Workspace workspace)
    {
        (this.fractional, this.workspace, buysAll, variables) = (fractional, workspace, options.Policy == Policy.Paper, problem.Variables);
        (Sample, Width, prospects) = (new(problem.UpperArray, options.Seed, journal), new(journal, workspace), journal.Add(new Prospects(variables)));
        (buyer, repairs) = (new(problem, fractional, Sample, prospects, journal), journal.Value<long>());
        slack = journal.Add(new IntegerSlack(workspace));
    }

    public Sample Sample { get; }

    public Width Width { get; }

    public JournalArray Solution => buyer.Units;

    public double Cost => buyer.Cost;

    /// <summary>The accepted steps that bought a unit from outside the sample.</summary>
    public long Repairs => repairs.Value;

    /// <summary>With these bounds, a target has a fractional cover exactly when it has an integer one.</summary>
    public static CoveringProblem WithWholeBounds(CoveringProblem problem) =>
        problem.HasBounds ? problem.WithUpperBounds(Array.ConvertAll(problem.UpperArray, Math.Floor)) : problem;

    /// <summary>Covers a staged step that the fractional solution has just covered.</summary>
    public void Cover(ITarget target, StepData step, CancellationToken cancellation)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Rounding);
        buyer.IsRepaired = false;
        Sample.Follow(fractional.Solution);
        if (target is DiagonalTarget rows)
        {
            prospects.Follow(rows, step);
            CoverRows(rows, cancellation);
        }
        else
        {
            prospects.Clear();
            CoverMatrix((MatrixTarget)target, step, cancellation);
        }

        repairs.Value += buyer.IsRepaired ? 1 : 0;
        if (!double.IsFinite(Cost))
        {
            throw new PrecisionException("The integer solution's cost is outside the range of double precision. Change the units of the data.");
        }
    }

    /// <summary>Whether the solution covers, by a test from the data that uses nothing the steps have kept.</summary>
    public bool Certify(ITarget target)
    {
        if (target is not MatrixTarget matrices)
        {
            return CoverCheck.Load(target, Solution.Span, workspace) <= 1 + Contract.Tolerance;
        }

        using var fresh = new IntegerSlack(workspace);
        return fresh.Covers(matrices, default, Solution.Span) || CoverCheck.Load(target, Solution.Span, workspace) <= 1 + Contract.Tolerance;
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

    public void Dispose() => slack.Dispose();

    private void Resample(int dimension)
    {
        Sample.Widen(Width.Value, dimension, fractional.Solution.Span);
        if (buysAll)
        {
            buyer.BuySample();
        }
    }

    private void CoverRows(DiagonalTarget target, CancellationToken cancellation)
    {
        Width.Follow(target);
        Resample(target.Dimension);
        foreach (int j in target.Demand.Changed)
        {
            VectorView row = target.Rows[j];
            while ((RowShare * target.Demand[j]) - row.Dot(Solution.Span) is > 0 and double deficit)
            {
                cancellation.ThrowIfCancellationRequested();
                if (!buyer.TryBuy(row, deficit, mayRepair: false) && !buyer.TryBuy(row, deficit, mayRepair: true))
                {
                    throw Undecided();
                }
            }
        }
    }

    private void CoverMatrix(MatrixTarget target, StepData step, CancellationToken cancellation)
    {

        Width.Follow(target, step, cancellation);
        Resample(target.Dimension);

        // A lost factor is made again, so that what is bought does not depend on whether a step was undone or a checkpoint loaded.
        if (slack.TryFollow(target, step, Solution) || (slack.Direction.IsEmpty && step.Factors is not null && slack.TryAgain(target, Solution.Span)))
        {
            return;
        }

        long roundsLeft = 2000 + (50L * target.Dimension);
        while (!slack.Direction.IsEmpty && --roundsLeft > 0 && TryBuy(target, slack, isViolated: false, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            if (slack.TryAgain(target, Solution.Span))
            {
                return;
            }
        }

        for (; !slack.Covers(target, step, Solution.Span); roundsLeft--)
        {
            cancellation.ThrowIfCancellationRequested();
            if (roundsLeft == 0 || !TryBuy(target, slack, isViolated: true, cancellation))
            {
                RoundUp(target, step, slack, cancellation);
                return;
            }
        }
    }

    /// <summary>Buys along a direction. One that failed the test gets a unit even when rounding error hides its deficit.</summary>
    private bool TryBuy(MatrixTarget target, IntegerSlack test, bool isViolated, CancellationToken cancellation)
    {
        ReadOnlySpan<double> direction = test.Direction;
        target.Space.Matrices.Scores(direction, scores.Take(variables), workspace);
        for (int i = 0; isViolated && test.IsOutsideRange && i < variables; i++)
        {
            scores[i] = Solution[i] > 0 ? 0 : scores[i];
        }

        var along = new VectorView(scores.Span);
        double demand = Math.Max(0, IntegerSlack.Share * target.Sum.Quadratic(direction)), deficit = demand - along.Dot(Solution.Span);
        if (!double.IsFinite(deficit) || !(deficit > 0 || isViolated))
        {
            return false;
        }

        deficit = deficit > 0 ? deficit : Math.Max(double.Epsilon, Contract.Tolerance * along.Dot(fractional.Solution.Span));
        double budget = Stride * new VectorView(fractional.Solution.Span).Dot(fractional.Prices.Values);
        if (buyer.TryBuy(along, deficit, mayRepair: false, Margin * demand, budget))
        {
            return true;
        }

        // A repair is never the fault of a measurement that was put off.
        if (Width.IsStale)
        {
            Width.Measure(target, cancellation);
            Resample(target.Dimension);
            return true;
        }

        return buyer.TryBuy(along, deficit, mayRepair: true, 0, budget);
    }

    /// <summary>The last resort. Anything above the fractional solution covers, unless some matrix is semidefinite only by the tolerance.</summary>
    private void RoundUp(MatrixTarget target, StepData step, IntegerSlack test, CancellationToken cancellation)
    {
        for (double multiple = 1; multiple < 1e6; multiple *= 2)
        {
            cancellation.ThrowIfCancellationRequested();
            buyer.BuyFractional(multiple);
            if (test.Covers(target, step, Solution.Span) || !target.Space.IsRounded || Solution.Span.SequenceEqual(fractional.Solution.Span))
            {
                return;
            }
        }

        throw Undecided();
    }

    private static PrecisionException Undecided() => new(
        "Double precision cannot decide whether whole amounts cover this step. Loosen the upper bounds a little, or give the matrices more digits.");
}
