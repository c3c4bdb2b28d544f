using OnlineSdp.Slacks;
using OnlineSdp.Targets;

namespace OnlineSdp;

/// <summary>
/// Takes the same steps as <see cref="OnlineSolver"/>, with the same checks, but only sums them: to verify a solution, or to export the last target.
/// A step that nothing can cover is kept like any other. One thread at a time may use it.
/// </summary>
public sealed class OfflineInstance : IDisposable
{
    private readonly UseGuard guard = new(nameof(OfflineInstance));
    private readonly VectorList arrival = new();
    private readonly Workspace workspace;
    private readonly SeparateDemands separate = new();
    private ITarget demands;
    private bool isOutsideRange;

    /// <summary>Starts with a zero target.</summary>
    public OfflineInstance(CoveringProblem problem, Backend backend = Backend.Auto)
    {
        ArgumentNullException.ThrowIfNull(problem);
        workspace = new Workspace(Backends.Create(backend, null));
        demands = problem.Matrices.IsDiagonal ? new DiagonalTarget(problem, separate) : General(problem, null);
    }

    /// <summary>The problem, with the dimensions that it has grown by.</summary>
    public CoveringProblem Problem => guard.Run(() => demands.Problem);

    /// <summary>A copy of the target: diagonal if all the data has been, and otherwise dense or sparse.</summary>
    public SymmetricMatrix Target => guard.Run(() => demands.ToMatrix());

    /// <summary>The distinct separate demands, in the order in which they came, with zero rows for any dimension added since.</summary>
    public IReadOnlyList<SymmetricMatrix> Required => guard.Run<SymmetricMatrix[]>(() => [.. Enumerable.Range(0, separate.Count).Select(k => separate.Matrix(k, demands.Dimension))]);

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
        Take(StepData.Grow(growth, demands.Dimension, demands.Problem.Variables));
    }

    /// <summary>Measures how well x covers the target, by one eigenproblem.</summary>
    public CoverReport Verify(ReadOnlySpan<double> x)
    {
        using UseGuard.Use use = guard.Enter();
        return new CoverReport(demands.Problem, x, held => isOutsideRange ? double.PositiveInfinity : CoverCheck.Load(demands, held, workspace));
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

    private MatrixTarget General(CoveringProblem problem, SymmetricMatrix? sum) => new(WorkingSpace.Of(problem, workspace), sum, separate, maySparse: true, workspace);

    private void Take(StepData step)
    {
        ITarget next = demands.Takes(step) ? demands : General(demands.Problem, demands.ToMatrix());
        bool outside;
        try
        {
            outside = next.Stage(step) is not null && next is MatrixTarget;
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

        // The working coordinates hold nothing of the target outside the variables' range, so it is remembered here.
        outside |= next != demands && demands is DiagonalTarget before && before.HasEmptyRowInDemand();
        (demands, isOutsideRange) = (next, isOutsideRange || outside);
        separate.Steps = ++Steps;
    }
}
