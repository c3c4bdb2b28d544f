using OnlineSdp.Duals;
using OnlineSdp.Policies;
using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Engine;

/// <summary>The one place that knows which policy, target, slack and dual go together.</summary>
internal sealed class EngineFactory(CoveringProblem problem, SolverOptions options, Transaction journal, Workspace workspace)
{
    public IPolicy Policy { get; } = options.Policy switch
    {
        OnlineSdp.Policy.Lean => new Guard(problem, journal, holdings => new LeanRules(problem, holdings, journal)),
        OnlineSdp.Policy.Paper => problem.HasBounds ? new BoxPolicy(problem, journal) : new PhasePolicy(problem, journal),
        _ => throw new ArgumentOutOfRangeException(nameof(options), options.Policy, "There is no such policy."),
    };

    public SeparateDemands Separate { get; } = journal.Add(new SeparateDemands());

    private bool MaySparse => Policy.Needs.TakesAnyWitness;

    public static IDual DualOf(ITarget target, Holdings holdings, Workspace workspace) =>
        target is DiagonalTarget rows ? new DiagonalDual(rows, workspace) : new MatrixDual((MatrixTarget)target, holdings, workspace);

    /// <summary>A target for a problem, which starts from another's demands if there is one. It is diagonal only if all the data is.</summary>
    public static ITarget TargetOf(CoveringProblem problem, ITarget? earlier, SeparateDemands separate, bool maySparse, Workspace workspace)
    {
        if (!problem.Matrices.IsDiagonal || earlier is MatrixTarget)
        {
            return General(problem, earlier, separate, maySparse, workspace);
        }

        var rows = new DiagonalTarget(problem, separate);
        if (earlier is DiagonalTarget before)
        {
            rows.Restore(before.Sum.Span);
        }

        return rows;
    }

    /// <summary>The same, but never diagonal.</summary>
    public static MatrixTarget General(CoveringProblem problem, ITarget? earlier, SeparateDemands separate, bool maySparse, Workspace workspace) =>
        new(WorkingSpace.Of(problem, workspace), earlier, separate, maySparse, workspace);

    /// <summary>The first engine, or the one that takes over from that of a problem with fewer variables.</summary>
    public CoverEngine First(CoverEngine? earlier) => Assemble(TargetOf(problem, earlier?.Target, Separate, MaySparse, workspace), earlier?.Dual);

    /// <summary>The engine that takes over from a diagonal one at the first step that is not diagonal.</summary>
    public CoverEngine Promote(CoverEngine diagonal) =>
        Assemble(General(diagonal.Target.Problem, diagonal.Target, Separate, MaySparse, workspace), diagonal.Dual);

    /// <summary>An engine for the working space that a checkpoint holds next.</summary>
    public CoverEngine ReadGeneral(BinaryReader reader)
    {
        WorkingSpace space = SpaceRecord.Read(reader, problem);
        BinaryIO.Require(Separate.FitIn(space.Problem.Dimension), "a separate demand");
        return Assemble(new MatrixTarget(space, null, Separate, MaySparse, workspace), null);
    }

    private CoverEngine Assemble(ITarget target, IDual? earlier)
    {
        ISlack slack = target is DiagonalTarget rows
            ? new RowSlack(rows, Policy.Holdings, Policy.Needs, workspace)
            : new MatrixSlack((MatrixTarget)target, Policy.Holdings, Policy.Needs, workspace);
        IDual dual = DualOf(target, Policy.Holdings, workspace);
        if (earlier is not null)
        {
            dual.Inherit(earlier.Certificate(), earlier.Packing(withMultipliers: false).Matrix);
        }

        return new(target, slack, Policy, dual, workspace);
    }
}
