using OnlineSdp.Engine;
using OnlineSdp.Offline;
using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp;

/// <summary>
/// Takes the same steps as <see cref="OnlineSolver"/>, with the same checks, but only sums them: to plan, to verify a solution, or to export.
/// A step that nothing can cover is kept like any other. One thread at a time may use it.
/// </summary>
public sealed class OfflineInstance : IDisposable
{
    private readonly UseGuard guard = new(nameof(OfflineInstance));
    private readonly VectorList arrival = new();
    private readonly Workspace workspace;
    private readonly SeparateDemands separate = new();
    private readonly Newcomers newcomers = new();
    private ITarget demands;
    private Catalogue catalogue;

    /// <summary>A direction in which something is demanded that no variable covers at all. The working coordinates hold nothing of that.</summary>
    /// <remarks>It has the dimension in which it was found.</remarks>
    private double[]? outside;

    /// <summary>Starts with a zero target.</summary>
    public OfflineInstance(CoveringProblem problem, Backend backend = Backend.Auto)
        : this(problem, new SolverOptions { Backend = backend })
    {
    }

    /// <summary>Starts with a zero target, and uses at most so many threads. Null takes as many as each operation's size repays.</summary>
    public OfflineInstance(CoveringProblem problem, Backend backend, int? threads)
        : this(problem, new SolverOptions { Backend = backend, Threads = threads })
    {
    }

    internal OfflineInstance(CoveringProblem problem, SolverOptions options)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (workspace, catalogue) = (new(Backends.Create(options.Backend, options.Threads)) { ForcesSparse = options.ForcesSparse }, new(problem));
        demands = EngineFactory.TargetOf(catalogue.Columns, null, separate, maySparse: true, workspace);
    }

    /// <summary>The back end in use, which is never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend => guard.Read(workspace).Backend.Kind;

    /// <summary>The problem, with the dimensions and the variables that have been added.</summary>
    public CoveringProblem Problem => guard.Run(() => Settle().Describe(demands.Problem));

    /// <summary>A copy of the target: diagonal if all the data has been, and otherwise dense or sparse.</summary>
    public SymmetricMatrix Target => guard.Run(() => demands.ToMatrix());

    /// <summary>The distinct separate demands, in the order in which they came, with zero rows for any dimension added since.</summary>
    public IReadOnlyList<SymmetricMatrix> Required =>
        guard.Run<SymmetricMatrix[]>(() => [.. Enumerable.Range(0, separate.Count).Select(k => separate.Matrix(k, demands.Dimension))]);

    /// <summary>The number of steps taken.</summary>
    public long Steps { get; private set; }

    /// <summary>Raises the target by g gᵀ.</summary>
    public void Add(ReadOnlySpan<double> demand)
    {
        using UseGuard.Use use = guard.Enter();
        arrival.Clear();
        arrival.AddChecked(demand, demands.Dimension);
        Take(new StepData(arrival));
    }

    /// <summary>Raises the target by g gᵀ for a sparse g.</summary>
    public void Add(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
    {
        using UseGuard.Use use = guard.Enter();
        arrival.Clear();
        arrival.AddChecked(index, value, demands.Dimension);
        Take(new StepData(arrival));
    }

    /// <summary>Raises the target by a positive semidefinite matrix.</summary>
    public void Add(SymmetricMatrix increment)
    {
        using UseGuard.Use use = guard.Enter();
        Take(StepData.Add(increment, demands.Dimension));
    }

    /// <summary>Demands that g gᵀ be covered by itself.</summary>
    public void Require(ReadOnlySpan<double> demand)
    {
        using UseGuard.Use use = guard.Enter();
        arrival.Clear();
        arrival.AddChecked(demand, demands.Dimension);
        Take(StepData.Require(arrival, demands.Dimension));
    }

    /// <summary>Demands that g gᵀ be covered by itself, for a sparse g.</summary>
    public void Require(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
    {
        using UseGuard.Use use = guard.Enter();
        arrival.Clear();
        arrival.AddChecked(index, value, demands.Dimension);
        Take(StepData.Require(arrival, demands.Dimension));
    }

    /// <summary>Demands that a positive semidefinite matrix be covered by itself.</summary>
    public void Require(SymmetricMatrix demand)
    {
        using UseGuard.Use use = guard.Enter();
        Take(StepData.Require(demand, demands.Dimension));
    }

    /// <summary>Replaces the target by one that dominates it.</summary>
    public void Raise(SymmetricMatrix target)
    {
        using UseGuard.Use use = guard.Enter();
        Take(StepData.Raise(target, demands.Dimension));
    }

    /// <summary>Adds a dimension.</summary>
    public void Grow(Growth growth)
    {
        using UseGuard.Use use = guard.Enter();
        Take(StepData.Grow(growth, demands.Dimension, Settle().Given.Variables));
    }

    /// <summary>Adds a candidate, which may cover earlier steps too, and returns its index.</summary>
    /// <inheritdoc cref="OnlineSolver.AddVariable" path="/param"/>
    public int AddVariable(SymmetricMatrix matrix, double cost = 1, double upper = double.PositiveInfinity, string? name = null, double owned = 0)
    {
        using UseGuard.Use use = guard.Enter();
        return newcomers.Add(catalogue.Given, demands.Dimension, matrix, cost, upper, name, owned);
    }

    /// <summary>Finds a cover of all the steps at once, with a dual that proves it near the optimum.</summary>
    /// <param name="options">The gap, a time limit, and where to report progress.</param>
    /// <param name="cancellation">Ends the search as the time limit does: the result is the best pair so far.</param>
    /// <exception cref="PrecisionException">Double precision cannot decide whether there is a cover.</exception>
    public PlanResult Plan(PlanOptions? options = null, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = guard.Enter();
        Catalogue variables = Settle();
        return new Planner(variables, demands, options ?? new(), workspace).Run(outside, cancellation);
    }

    /// <summary>Measures how well x covers the target, by one eigenproblem.</summary>
    public CoverReport Verify(ReadOnlySpan<double> x)
    {
        using UseGuard.Use use = guard.Enter();
        return new(Settle().Given, x, held => outside is null ? CoverCheck.Load(demands, catalogue.Split(held), workspace) : double.PositiveInfinity);
    }

    /// <summary>Frees the matrices.</summary>
    public void Dispose()
    {
        if (guard.Close())
        {
            demands.Dispose();
            workspace.Dispose();
        }
    }

    /// <summary>Takes in the variables that have been added.</summary>
    private Catalogue Settle()
    {
        return catalogue = newcomers.Total is null ? catalogue : newcomers.Admit(catalogue.Describe(demands.Problem), all =>
        {
            var larger = new Catalogue(all);
            Replace(EngineFactory.TargetOf(larger.Columns, demands, separate, maySparse: true, workspace));
            return larger;
        });
    }

    private void Replace(ITarget next)
    {
        outside = outside is null && demands is MatrixTarget ? null : (next as MatrixTarget)?.FindOutside();
        demands.Dispose();
        demands = next;
    }

    private void Take(StepData step)
    {
        step = Settle().Restate(step);
        ITarget next = demands.Takes(step) ? demands : EngineFactory.General(demands.Problem, demands, separate, maySparse: true, workspace);
        double[]? direction;
        try
        {
            direction = next.Stage(step);
        }
        catch
        {
            next.Rollback();
            separate.Rollback();
            (next == demands ? null : next)?.Dispose();
            throw;
        }

        next.Commit();
        separate.Commit();
        if (next != demands)
        {
            Replace(next);
        }

        outside ??= next is MatrixTarget ? direction : null;
        separate.Steps = ++Steps;
    }
}
