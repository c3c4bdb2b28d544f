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

    public CoverEngine First()
    {
        if (!problem.Matrices.IsDiagonal)
        {
            return General(WorkingSpace.Of(problem, workspace), null);
        }

        var rows = new DiagonalTarget(problem, Separate);
        return new(rows, new RowSlack(rows, Policy.Holdings, Policy.Needs, workspace), Policy, new DiagonalDual(rows, workspace), workspace);
    }

    /// <summary>The engine that takes over from a diagonal one at the first step that is not diagonal.</summary>
    public CoverEngine Promote(CoverEngine diagonal) =>
            General(WorkingSpace.Of(diagonal.Target.Problem, workspace), diagonal.Target.ToMatrix(), diagonal.Dual);

    /// <summary>An engine for the working space that a checkpoint holds next.</summary>
    public CoverEngine ReadGeneral(BinaryReader reader)
    {
        WorkingSpace space = SpaceRecord.Read(reader, problem);
        BinaryIO.Require(Separate.FitIn(space.Problem.Dimension), "a separate demand");
        return General(space, null);
    }

    private CoverEngine General(WorkingSpace space, SymmetricMatrix? sum, IDual? earlier = null)
    {

        var target = new MatrixTarget(space, sum, Separate, maySparse: Policy.Needs.TakesAnyWitness, workspace);
        var slack = new MatrixSlack(target, Policy.Holdings, Policy.Needs, workspace);
        var dual = new MatrixDual(target, Policy.Holdings, workspace);
        if (earlier is { LowerBound: > 0 })
        {
            dual.Inherit(earlier.Certificate(), earlier.Packing(withMultipliers: false).Matrix);
        }

        return new(target, slack, Policy, dual, workspace);
    }
}
