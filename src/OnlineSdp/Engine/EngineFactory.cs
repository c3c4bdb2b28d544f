using OnlineSdp.Duals;
using OnlineSdp.Policies;
using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Engine;

/// <summary>The one place that knows which policy, target, slack and dual go together.</summary>
internal sealed class EngineFactory(CoveringProblem problem, SolverOptions options, Transaction journal, Workspace workspace)
{
    /// <summary>The target, the slack's inverse and the dual.</summary>
    private const int MatricesNeeded = 3;

    public IPolicy Policy { get; } = options.Policy switch
    {
        OnlineSdp.Policy.Lean => new LeanPolicy(problem, journal),
        OnlineSdp.Policy.Paper => problem.HasBounds ? new BoxPolicy(problem, journal) : new PhasePolicy(problem, journal),
        _ => throw new ArgumentOutOfRangeException(nameof(options), options.Policy, "There is no such policy."),
    };

    public CoverEngine First()
    {
        if (!problem.Matrices.IsDiagonal)
        {
            return General(problem, null);
        }

        var rows = new DiagonalTarget(problem);
        return new(rows, new RowSlack(rows, Policy.Holdings, Policy.Needs, workspace), Policy, new DiagonalDual(rows), workspace);
    }

    /// <summary>The engine that takes over from a diagonal one at the first step that is not diagonal.</summary>
    public CoverEngine Promote(CoverEngine diagonal) => General(diagonal.Target.Problem, diagonal.Target.ToMatrix(), null, (DiagonalDual)diagonal.Dual);

    /// <summary>An engine for the working space that a checkpoint holds next.</summary>
    public CoverEngine ReadGeneral(BinaryReader reader)
    {
        WorkingSpace space = SpaceRecord.Read(reader, problem);
        return General(space.Problem, null, space);
    }

    private CoverEngine General(CoveringProblem grown, SymmetricMatrix? sum, WorkingSpace? space = null, DiagonalDual? earlier = null)
    {
        MatrixTarget.RequireRoom(grown.Dimension, MatricesNeeded);
        var target = new MatrixTarget(grown, sum, workspace, space);
        var slack = new MatrixSlack(target, Policy.Holdings, Policy.Needs, workspace, options.IsBlocked);
        var dual = new MatrixDual(target, Policy.Holdings, workspace);
        if (earlier is not null)
        {
            dual.Inherit(earlier);
        }

        return new(target, slack, Policy, dual, workspace);
    }
}
