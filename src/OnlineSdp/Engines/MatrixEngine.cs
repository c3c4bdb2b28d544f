using OnlineSdp.Certificates;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;
using OnlineSdp.Witnesses;

namespace OnlineSdp.Engines;

/// <summary>
/// Covers a general problem. A step first goes into the slack's inverse, at O(m²) an arrival or less. Whatever that cannot settle goes to
/// the exact loop, which works from the data at O(m³) a round.
/// </summary>
internal sealed class MatrixEngine : IEngine
{
    private readonly MatrixInstance instance;
    private readonly CoverPolicy policy;
    private readonly Workspace workspace;
    private readonly Slack slack;
    private readonly Round round;
    private readonly ArrivalLoop arrivals;
    private readonly ExactLoop exact;
    private Prices keptPrices;

    public MatrixEngine(MatrixInstance instance, CoverPolicy policy, Workspace workspace, bool isBlocked)
    {
        (this.instance, this.policy, this.workspace, keptPrices) = (instance, policy, workspace, policy.Prices);
        (slack, MatrixDual) = (new(instance, policy, workspace, isBlocked), new(instance, policy, workspace));
        round = new Round(instance, policy, MatrixDual, workspace);
        (arrivals, exact) = (new(instance, policy, slack, round, workspace), new(instance, policy, slack, round, workspace));
    }

    public IInstance Instance => instance;

    public MatrixDual MatrixDual { get; }

    public double LowerBound => MatrixDual.LowerBound;

    public double[]? Cover(Step step, CancellationToken cancellation)
    {
        WorkingSpace before = instance.Space;
        if (instance.Stage(step) is { } outside)
        {
            return outside;
        }

        if (instance.Space != before)
        {
            slack.Grow(before.Matrices);
        }

        if (!policy.Prices.AreFor(instance.Space.Units))
        {
            policy.UsePrices(new Prices(instance.Problem, instance.Space.Units, 0));
        }

        double bound = MatrixDual.Begin();
        if (!(bound > 0))
        {
            slack.Invalidate();
            return UnitsNeeded() > 0 ? throw PrecisionException.OutOfRange() : null;
        }

        policy.Prices.Observe(UnitsNeeded(), MatrixDual.Known);
        while (policy.Prices.Relent(bound, policy.Cost))
        {
            policy.UsePrices(policy.Prices);
            bound = MatrixDual.Begin();
        }

        policy.Start(bound);
        round.Begin(bound, cancellation);
        bool isCovered = step.Growth is null ? arrivals.TryCoverIncrement() : arrivals.TryCoverGrowth(before);
        double[]? direction = (isCovered ? null : round.Proof ?? exact.Cover(arrivals.IsViolated)) ?? exact.CoverWithEarlierPhases();
        return direction is null ? null : BoxFeasibility.Lift(instance, direction, workspace);
    }

    public void Commit()
    {
        policy.Commit();
        keptPrices = policy.Prices;
        instance.Commit();
        MatrixDual.Commit(mayHaveShrunk: instance.Residual > 1e-10);
    }

    public void Rollback()
    {
        slack.Invalidate();
        instance.Rollback();
        policy.UsePrices(keptPrices);
        policy.Rollback();
        MatrixDual.Rollback();
    }

    public bool Certify()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Refactor);
        if (instance.Target.Diagonal.IndexOfAnyExcept(0.0) < 0)
        {
            return true;
        }

        using var fresh = new DenseMatrix(instance.Space.Dimension, instance.Space.Dimension);
        MatrixView matrix = fresh.View;
        instance.Space.Matrices.AddTo(policy.Solution.Span, matrix, workspace);
        instance.Target.AddTo(-(1 - CoverCheck.Tolerance), matrix);
        return workspace.Backend.TryCholesky(matrix);
    }

    public void Write(BinaryWriter writer, CoveringProblem original)
    {
        instance.Write(writer, original);
        writer.Write(policy.Prices.Level);
        policy.Write(writer);
        MatrixDual.Write(writer);
    }

    /// <summary>Reads what follows the space into an engine that was made from it and has taken no step.</summary>
    public void Read(BinaryReader reader)
    {
        instance.ReadTargets(reader);
        policy.UsePrices(keptPrices = new Prices(instance.Problem, instance.Space.Units, reader.ReadAmount()));
        policy.Read(reader);
        MatrixDual.Read(reader);
    }

    public DualCertificate Dual() => MatrixDual.Certificate();

    public PackingSolution Packing() => MatrixDual.PackingSolution(policy is BoxPolicy);

    public void Dispose()
    {
        exact.Dispose();
        slack.Dispose();
        MatrixDual.Dispose();
        instance.Dispose();
    }

    private double UnitsNeeded() =>
        Scans.DotAndLargestProduct(instance.Target.Diagonal, instance.Space.InverseDiagonal, instance.Space.InverseDiagonal).Largest;
}
