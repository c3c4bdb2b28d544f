using System.Numerics.Tensors;
using OnlineSdp.Diagnostics;
using OnlineSdp.Integer;
using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp.Engine;

/// <summary>
/// The state behind an <see cref="OnlineSolver"/>. It takes each step as a whole or not at all, on the engine that the data so far needs.
/// </summary>
internal sealed class SolverCore : IDisposable
{
    private readonly MeteredWork metered;
    private readonly EngineFactory engines;

    /// <summary>The state of the policy and the rounding, which outlives a change of engine. It commits and rolls back after the engine.</summary>
    private readonly Transaction journal = new();

    private Growable<int> changed;

    /// <summary>The caller's x, where it is not simply that of the columns.</summary>
    private double[]? joined;

    public SolverCore(CoveringProblem given, SolverOptions options)
        : this(given, options, null)
    {
    }

    private SolverCore(CoveringProblem given, SolverOptions options, SolverCore? earlier)
    {
        (Catalogue, Options, changed) = (new(given), options, new(given.Variables));
        Problem = options.Integer ? Rounder.WithWholeBounds(Catalogue.Columns) : Catalogue.Columns;
        Workspace = earlier?.Workspace
            ?? new(Backends.Create(options.Backend, options.Threads))
            {
                IsBlocked = options.IsBlocked,
                ForcesSparse = options.ForcesSparse,
                ForcesLocal = options.ForcesLocal,
            };
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        engines = new EngineFactory(Problem, options, journal, Workspace);
        Rounder = options.Integer ? new Rounder(Problem, options, Holdings, journal, Workspace) : null;
        if (earlier is not null)
        {
            (Steps, WitnessesBefore, changed) = (earlier.Steps, earlier.WitnessesBefore, earlier.changed);
            engines.Separate.Inherit(earlier.engines.Separate);
            engines.Policy.Inherit(earlier.engines.Policy);
            Rounder?.Inherit(earlier.Rounder!);
        }

        Engine = engines.First(earlier?.Engine);
        metered = earlier?.metered ?? new MeteredWork(Workspace.Tally);
        Commit();
        Join();
    }

    /// <summary>The variables as they were when the last was added, before any later growth.</summary>
    public Catalogue Catalogue { get; }

    /// <summary>The columns of those. Their bounds are rounded down if the solution is integer.</summary>
    public CoveringProblem Problem { get; }

    public SolverOptions Options { get; }

    public Workspace Workspace { get; }

    /// <summary>The fractional solution.</summary>
    public Holdings Holdings => engines.Policy.Holdings;

    public CoverEngine Engine { get; private set; }

    /// <summary>Null unless the solution is integer.</summary>
    public Rounder? Rounder { get; }

    public int Dimension => Engine.Target.Dimension;

    public long Steps { get; private set; }

    /// <summary>The witnesses of the runs before the checkpoint that this solver was read from.</summary>
    public long WitnessesBefore { get; private set; }

    /// <summary>The caller's problem as it is now.</summary>
    public CoveringProblem Current => Catalogue.Describe(Engine.Target.Problem);

    public ReadOnlySpan<double> Solution => joined ?? Visible.Span;

    /// <summary>The solution, by columns.</summary>
    public ReadOnlySpan<double> Amounts => Visible.Span;

    public ReadOnlySpan<int> Changed => changed.Span;

    /// <summary>Where owned amounts cover singular data, the dual can be worth the data's rounding error. The optimum is 0 all the same.</summary>
    public double LowerBound => Holdings.Cost > 0 ? Engine.Dual.LowerBound : 0;

    public StepResult Result =>
        new() { Step = Steps, Cost = Rounder?.Cost ?? Holdings.Cost, FractionalCost = Holdings.Cost, LowerBound = LowerBound };

    public SolverStatistics Statistics => new(Workspace.Tally, WitnessesBefore)
    {
        Phases = Holdings.Phases,
        Sparsity = engines.Policy.Needs.Box?.LargestSparsity,
        Repairs = Rounder?.Repairs ?? 0,
    };

    private JournalArray Visible => Rounder?.Solution ?? Holdings.Solution;

    /// <summary>Scales a direction to length 1, in place.</summary>
    public static double[] Normalise(double[] direction)
    {
        TensorPrimitives.Divide(direction, Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction)), direction);
        TensorPrimitives.Divide(direction, TensorPrimitives.Norm<double>(direction), direction);
        return direction;
    }

    public void ForgetChanges() => changed.Truncate(0);

    public StepResult Take(StepData step, CancellationToken cancellation)
    {
        using Tally.Timing timing = Workspace.Tally.Time(SolverStage.Input);
        (Workspace.Cancellation = cancellation).ThrowIfCancellationRequested();
        step = Catalogue.Restate(step);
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
            return Result with { Status = StepStatus.Infeasible, Direction = Normalise(direction) };
        }

        ListChanges();
        (Engine, Steps, engines.Separate.Steps) = (engine, Steps + 1, Steps + 1);
        Workspace.Tally.Steps++;
        Commit();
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

    public void Advise(Advice? advice)
    {
        engines.Policy.Advise(advice);
        journal.Commit();
    }

    public double ImproveBound(CancellationToken cancellation)
    {
        (Workspace.Cancellation = cancellation).ThrowIfCancellationRequested();
        Engine.Dual.Improve();
        return LowerBound;
    }

    /// <summary>
    /// Runs what must not change the run. The last call's token does not stop it, and its work is kept from the count that choices depend on.
    /// </summary>
    public T Look<T>(Func<SolverCore, T> look)
    {
        (double work, Workspace.Cancellation) = (Workspace.Tally.Work, default);
        try
        {
            return look(this);
        }
        finally
        {
            Workspace.Tally.Work = work;
        }
    }

    /// <summary>A solver that carries on from this one with more variables, and shares its back end. <see cref="Retire"/> one of the two.</summary>
    public SolverCore Enlarged(CoveringProblem all) => Look(core => new SolverCore(all, Options, core));

    /// <summary>
    /// A solver that would go on exactly as this one does, and shares its back end. <see cref="Retire"/> it, and do not dispose of it.
    /// </summary>
    public SolverCore Fork() => DeepCopy.Of(this, Options, Engine.Target.Units, Problem.CostArray, Problem.UpperArray);

    public bool Certify() => CoverCheck.Certify(Engine.Target, Amounts, Workspace);

    public CoverReport Verify() => new(Catalogue.Given, Solution, _ => CoverCheck.Load(Engine.Target, Amounts, Workspace));

    public DualCertificate Dual() =>
        Catalogue.Restate(Holdings.Cost > 0 ? Engine.Dual.Certificate() : DualCertificate.Zero(Dimension, Problem.Variables));

    public PackingSolution Packing() => Catalogue.Restate(Engine.Dual.Packing(withMultipliers: engines.Policy.Needs.Box is not null));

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
    /// <param name="reader">The checkpoint.</param>
    /// <param name="isEnlarged">Whether the saved solver had gained variables.</param>
    public void Read(BinaryReader reader, bool isEnlarged)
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
        Join();
        bool covers = Certify() || (isEnlarged && Engine.Target is MatrixTarget general && CoverCheck.NearlyCovers(general, Amounts, Workspace));
        BinaryIO.Require(covers, "the cover");
        BinaryIO.Require(Math.Max(LowerBound, Dual().Value) <= Holdings.Cost * (1 + 1e-6), "the lower bound");
    }

    /// <summary>Frees what no other solver has taken over.</summary>
    public void Retire()
    {
        Rounder?.Dispose();
        Engine.Dispose();
    }

    public void Dispose()
    {
        Retire();
        Workspace.Dispose();
        metered.Dispose();
    }

    private void Commit()
    {
        Engine.Transaction.Commit();
        journal.Commit();
    }

    private void Join() => joined = Catalogue.Given.HasOwned ? Catalogue.Join([.. Amounts]) : null;

    /// <summary>A purchase may be too small to show beside what is owned.</summary>
    private void ListChanges()
    {
        Visible.CopyChangedInOrder(changed.Take(Visible.Changed.Length));
        int shown = joined is null ? changed.Count : 0;
        foreach (int column in joined is null ? default : changed.Span)
        {
            int i = changed[shown] = Catalogue.VariableOf(column);
            (double before, joined![i]) = (joined[i], Catalogue.Amount(i, Amounts));
            shown += joined[i] > before ? 1 : 0;
        }

        changed.Truncate(shown);
    }
}
