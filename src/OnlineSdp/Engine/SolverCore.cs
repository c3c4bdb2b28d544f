using System.Numerics.Tensors;
using OnlineSdp.Diagnostics;
using OnlineSdp.Integer;
using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Engine;

/// <summary>The state behind an <see cref="OnlineSolver"/>. It takes each step as a whole or not at all, on the engine that the data so far needs.</summary>
internal sealed class SolverCore : IDisposable
{
    private readonly MeteredWork metered;
    private readonly EngineFactory engines;

    /// <summary>The state of the policy and the rounding, which outlives a change of engine. It commits and rolls back after the engine.</summary>
    private readonly Transaction journal = new();

    private Growable<int> changed;

    public SolverCore(CoveringProblem problem, SolverOptions options)
    {
        problem = options.Integer ? Rounder.WithWholeBounds(problem) : problem;
        (Problem, Options, changed) = (problem, options, new(problem.Variables));

        Workspace = new Workspace(Backends.Create(options.Backend, options.Threads)) { IsBlocked = options.IsBlocked, ForcesSparse = options.ForcesSparse };
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        engines = new EngineFactory(problem, options, journal, Workspace);
        Engine = engines.First();
        metered = new MeteredWork(Workspace.Tally);
        Rounder = options.Integer ? new Rounder(problem, options, Holdings, journal, Workspace) : null;
    }

    /// <summary>The problem as it was given, before any growth. Its bounds are rounded down if the solution is integer.</summary>
    public CoveringProblem Problem { get; }

    public SolverOptions Options { get; }

    public Workspace Workspace { get; }

    /// <summary>The fractional solution.</summary>
    public Holdings Holdings => engines.Policy.Holdings;

    public CoverEngine Engine { get; private set; }

    /// <summary>Null unless the solution is integer.</summary>
    public Rounder? Rounder { get; }

    public long Steps { get; private set; }

    /// <summary>The witnesses of the runs before the checkpoint that this solver was read from.</summary>
    public long WitnessesBefore { get; private set; }

    public ReadOnlySpan<double> Solution => Visible.Span;

    public ReadOnlySpan<int> Changed => changed.Span;

    public StepResult Result => new() { Step = Steps, Cost = Rounder?.Cost ?? Holdings.Cost, FractionalCost = Holdings.Cost, LowerBound = Engine.Dual.LowerBound };

    public SolverStatistics Statistics =>
        new(Workspace.Tally, WitnessesBefore) { Phases = Holdings.Phases, Sparsity = engines.Policy.Needs.Box?.LargestSparsity, Repairs = Rounder?.Repairs ?? 0 };

    private JournalArray Visible => Rounder?.Solution ?? Holdings.Solution;

    public void ForgetChanges() => changed.Truncate(0);

    public StepResult Take(StepData step, CancellationToken cancellation)
    {
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        (Workspace.Cancellation = cancellation).ThrowIfCancellationRequested();
        CoverEngine engine = Engine.Target.Takes(step) ? Engine : engines.Promote(Engine);
        double[]? direction;
        try
        {
            direction = engine.Cover(step);
            if (direction is null)
            {
                Rounder?.Cover(engine.Target, step);
            }
        }
        catch
        {
            Rollback(engine);
            throw;
        }

        if (direction is not null)
        {
            Rollback(engine);
            TensorPrimitives.Divide(direction, Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction)), direction);
            TensorPrimitives.Divide(direction, TensorPrimitives.Norm<double>(direction), direction);
            return Result with { Status = StepStatus.Infeasible, Direction = direction };
        }

        Visible.CopyChangedInOrder(changed.Take(Visible.Changed.Length));
        (Engine, Steps, engines.Separate.Steps) = (engine, Steps + 1, Steps + 1);
        Workspace.Tally.Steps++;
        engine.Transaction.Commit();
        journal.Commit();
        return Result;
    }

    public void Rollback(CoverEngine engine)
    {
        engine.Transaction.Rollback();
        journal.Rollback();
        if (engine != Engine)
        {
            engine.Dispose();
        }
    }

    public bool Certify() => CoverCheck.Certify(Engine.Target, Solution, Workspace);

    public CoverReport Verify() => new(Engine.Target.Problem, Solution, x => CoverCheck.Load(Engine.Target, x, Workspace));

    public DualCertificate Dual() => Engine.Dual.Certificate();

    public PackingSolution Packing() => Engine.Dual.Packing(withMultipliers: engines.Policy.Needs.Box is not null);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Steps);
        writer.Write(WitnessesBefore + Workspace.Tally.Witnesses);
        engines.Separate.Write(writer);
        writer.Write(Engine.Target is MatrixTarget);
        Engine.Write(writer, Problem);
        Rounder?.Write(writer);
    }

    /// <summary>Reads into a solver that has taken no step, and checks that the saved solution covers the saved target.</summary>
    public void Read(BinaryReader reader)
    {
        (Steps, WitnessesBefore) = (reader.ReadCounter(), reader.ReadCounter());
        engines.Separate.Read(reader, Steps);
        if (reader.ReadBoolean())
        {
            Engine.Dispose();
            Engine = engines.ReadGeneral(reader);
        }
        else
        {
            BinaryIO.Require(Engine.Target is DiagonalTarget, "the kind of problem");
        }

        Engine.Read(reader);
        Rounder?.Read(reader);
        journal.Commit();
        BinaryIO.Require(Certify(), "the cover");
        BinaryIO.Require(Engine.Dual.LowerBound <= Holdings.Cost * (1 + 1e-6), "the lower bound");
    }

    public void Dispose()
    {
        Rounder?.Dispose();
        Engine.Dispose();
        Workspace.Dispose();
        metered.Dispose();
    }
}
