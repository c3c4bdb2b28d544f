using System.Numerics.Tensors;
using OnlineSdp.Certificates;
using OnlineSdp.Diagnostics;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Rounding;
using OnlineSdp.Targets;

namespace OnlineSdp.Engines;

/// <summary>The state behind an <see cref="OnlineSolver"/>. It takes each step as a whole or not at all, on the engine that the data so far needs.</summary>
internal sealed class SolverCore : IDisposable
{
    /// <summary>The target, the slack's inverse and the dual.</summary>
    private const int MatricesNeeded = 3;

    private readonly MeteredWork metered;
    private Growable<int> changed;

    public SolverCore(CoveringProblem problem, SolverOptions options)
    {
        problem = options.Integer ? Rounder.WithWholeBounds(problem) : problem;
        (Problem, Options, changed) = (problem, options, new(problem.Variables));
        Policy = CoverPolicy.Create(options.Policy, problem, new Prices(problem));
        Workspace = new Workspace(Backends.Create(options.Backend, options.Threads));
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        Engine = problem.Matrices.IsDiagonal ? new DiagonalEngine(new DiagonalInstance(problem), Policy, Workspace) : General(problem, null);
        metered = new MeteredWork(Workspace.Tally);
        Rounder = options.Integer ? new Rounder(problem, options, Policy, Workspace) : null;
    }

    /// <summary>The problem as it was given, before any growth. Its bounds are rounded down if the solution is integer.</summary>
    public CoveringProblem Problem { get; }

    public SolverOptions Options { get; }

    public Workspace Workspace { get; }

    public CoverPolicy Policy { get; }

    public IEngine Engine { get; private set; }

    /// <summary>Null unless the solution is integer.</summary>
    public Rounder? Rounder { get; }

    public long Steps { get; private set; }

    /// <summary>The witnesses of the runs before the checkpoint that this solver was read from.</summary>
    public long WitnessesBefore { get; private set; }

    public ReadOnlySpan<double> Solution => Visible.Span;

    public ReadOnlySpan<int> Changed => changed.Span;

    public StepResult Result => new() { Step = Steps, Cost = Rounder?.Cost ?? Policy.Cost, FractionalCost = Policy.Cost, LowerBound = Engine.LowerBound };

    public SolverStatistics Statistics =>
        new(Workspace.Tally, WitnessesBefore) { Phases = Policy.Phases, Sparsity = (Policy as BoxPolicy)?.LargestSparsity, Repairs = Rounder?.Repairs ?? 0 };

    private JournalArray Visible => Rounder?.Solution ?? Policy.Solution;

    public void ForgetChanges() => changed.Truncate(0);

    public StepResult Take(Step step, CancellationToken cancellation)
    {
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        cancellation.ThrowIfCancellationRequested();
        IEngine engine = Engine is DiagonalEngine diagonal && !step.KeepsDiagonal(diagonal.Rows.Original.Matrices) ? Promote(diagonal) : Engine;
        double[]? direction;
        try
        {
            direction = engine.Cover(step, cancellation);
            if (direction is null)
            {
                Rounder?.Cover(engine.Instance, step, cancellation);
            }
        }
        catch
        {
            Undo(engine);
            throw;
        }

        if (direction is not null)
        {
            Undo(engine);
            TensorPrimitives.Divide(direction, Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction)), direction);
            TensorPrimitives.Divide(direction, TensorPrimitives.Norm<double>(direction), direction);
            return Result with { Status = StepStatus.Infeasible, Direction = direction };
        }

        Visible.CopyChangedInOrder(changed.Take(Visible.Changed.Length));
        (Engine, Steps) = (engine, Steps + 1);
        Workspace.Tally.Steps++;
        engine.Commit();
        Rounder?.Commit();
        return Result;
    }

    public bool Certify() => Rounder?.Certify(Engine.Instance) ?? Engine.Certify();

    public DualCertificate Dual() => DualCheck.Confirm(Engine.Instance.Problem, Engine.Dual());

    public PackingSolution Packing()
    {
        PackingSolution packing = Engine.Packing();
        DualCertificate feasible = DualCheck.Confirm(Engine.Instance.Problem, packing.Feasible);
        return new(packing.Matrix, packing.BoundMultipliers.ToArray(), packing.Value, packing.Violation, feasible);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Steps);
        writer.Write(WitnessesBefore + Workspace.Tally.Witnesses);
        writer.Write(Engine is MatrixEngine);
        Engine.Write(writer, Problem);
        Rounder?.Write(writer);
    }

    /// <summary>Reads into a solver that has taken no step, and checks that the saved solution covers the saved target.</summary>
    public void Read(BinaryReader reader)
    {
        (Steps, WitnessesBefore) = (reader.ReadCounter(), reader.ReadCounter());
        if (reader.ReadBoolean())
        {
            WorkingSpace space = SpaceRecord.Read(reader, Problem);
            Engine.Dispose();
            MatrixEngine general = General(space.Problem, null, space);
            Engine = general;
            general.Read(reader);
        }
        else
        {
            BinaryIO.Require(Engine is DiagonalEngine, "the kind of problem");
            ((DiagonalEngine)Engine).Read(reader);
        }

        Policy.Commit();
        Rounder?.Read(reader);
        BinaryIO.Require(Certify(), "the cover");
        BinaryIO.Require(Engine.LowerBound <= Policy.Cost * (1 + 1e-6), "the lower bound");
    }

    public void Dispose()
    {
        Rounder?.Dispose();
        Engine.Dispose();
        Workspace.Dispose();
        metered.Dispose();
    }

    private MatrixEngine General(CoveringProblem problem, SymmetricMatrix? target, WorkingSpace? space = null)
    {
        MatrixInstance.RequireRoom(problem.Dimension, MatricesNeeded);
        return new MatrixEngine(new MatrixInstance(problem, target, Workspace, space), Policy, Workspace, Options.IsBlocked);
    }

    private MatrixEngine Promote(DiagonalEngine diagonal)
    {
        MatrixEngine general = General(diagonal.Rows.Problem, Steps == 0 ? null : diagonal.Rows.CopyTarget());
        general.MatrixDual.Inherit(diagonal.DiagonalDual);
        return general;
    }

    private void Undo(IEngine engine)
    {
        engine.Rollback();
        Rounder?.Rollback();
        if (engine != Engine)
        {
            engine.Dispose();
        }
    }
}
