using System.Numerics;

namespace OnlineSdp.Applications;

/// <summary>
/// Online quantum hypergraph covering: keeps Σ xₑAₑ ⪰ I at a low Σ xₑ, for edges 0 ⪯ Aₑ ⪯ I that are revealed one dimension at a time.
/// The edges are given by factors throughout, or by rows throughout. A step that is refused, infeasible or cancelled changes nothing.
/// </summary>
public sealed class QuantumHypergraphCover : IDisposable
{
    private readonly UseGuard guard = new(nameof(QuantumHypergraphCover));
    private readonly OnlineSolver solver;
    private readonly EdgeCheck check;
    private readonly int edges;
    private Growable<int> changed;
    private bool isFactored;

    /// <summary>The second real coordinate of the last complex dimension, until the solver has taken it.</summary>
    private Growth? owed;

    /// <summary>Starts at dimension 0.</summary>
    /// <param name="edges">The number of edges.</param>
    /// <param name="isComplex">Whether the edges are complex Hermitian. The solver then works at twice the dimension.</param>
    /// <param name="options">The policy, the back end and the rounding.</param>
    /// <param name="tolerance">How far an edge may be outside 0 ⪯ Aₑ ⪯ I; see <see cref="CoveringProblem.Tolerance"/>.</param>
    /// <exception cref="CoveringInputException">The number of edges or the tolerance is out of range.</exception>
    public QuantumHypergraphCover(int edges, bool isComplex = false, SolverOptions? options = null, double tolerance =
        CoveringProblem.DefaultTolerance)
    {
        InputChecks.RequireTolerance(tolerance);
        if (edges < 0 || edges > Limits.MaxVariables)
        {
            throw new CoveringInputException($"The number of edges, {edges}, is not between 0 and the limit of {Limits.MaxVariables}.");
        }

        // Complex rows pass this class's own check first. The solver's is looser, so that it never refuses the second of the two.
        var builder = new CoveringProblemBuilder(0, isComplex ? Math.Min(0.01, 4 * tolerance) : tolerance);
        while (builder.Count < edges)
        {
            builder.AddDiagonal([], []);
        }

        (this.edges, IsComplex, solver) = (edges, isComplex, new OnlineSolver(builder.Build(), options));
        check = new EdgeCheck(edges, tolerance, checksLowerBound: isComplex, solver.SolverCore.Workspace.Backend);
        solver.SolverCore.Rounder?.Width.Known = 1;
    }

    /// <summary>Whether the edges are complex Hermitian.</summary>
    public bool IsComplex { get; }

    /// <summary>The number of dimensions covered. A complex dimension counts once.</summary>
    public int Dimension { get; private set; }

    /// <summary>The weight of each edge. It is a view that the next step changes; copy it to keep it.</summary>
    public ReadOnlySpan<double> Solution => solver.Solution;

    /// <summary>The edges whose weight the last step raised, in ascending order. It is a view that the next step changes.</summary>
    public ReadOnlySpan<int> Changed => guard.Read(this).changed.Span;

    /// <summary>The sum of the weights.</summary>
    public double Cost => solver.Cost;

    /// <inheritdoc cref="StepResult.LowerBound"/>
    public double LowerBound => solver.LowerBound;

    /// <inheritdoc cref="OnlineSolver.Statistics"/>
    public SolverStatistics Statistics => solver.Statistics;

    /// <summary>Adds a dimension to edges Aₑ = Σ f f*, and covers it.</summary>
    /// <param name="entries">For each edge, the new last entry of each of its factors. Missing entries are zero, and extra ones start new
    /// factors.</param>
    /// <param name="cancellation">Stops the step, which is then undone.</param>
    /// <returns>The result. For complex edges, an infeasible step's direction has real and imaginary parts in turn.</returns>
    /// <exception cref="CoveringInputException">An edge would leave 0 ⪯ Aₑ ⪯ I, or the data has the wrong shape.</exception>
    /// <exception cref="PrecisionException">Double precision cannot decide whether the step is covered.</exception>
    /// <exception cref="OperationCanceledException">The step was cancelled.</exception>
    public StepResult AddFactorEntries(IReadOnlyList<double[]> entries, CancellationToken cancellation = default) =>
        Add(entries, byFactors: true, cancellation);

    /// <inheritdoc cref="AddFactorEntries(IReadOnlyList{double[]}, CancellationToken)"/>
    public StepResult AddFactorEntries(IReadOnlyList<Complex[]> entries, CancellationToken cancellation = default) =>
        Add(entries, byFactors: true, cancellation);

    /// <summary>Adds a dimension to edges given as matrices, and covers it.</summary>
    /// <param name="rows">For each edge, its new last row, which ends with the diagonal entry. An empty row is zero.</param>
    /// <param name="cancellation">Stops the step, which is then undone.</param>
    /// <inheritdoc cref="AddFactorEntries(IReadOnlyList{double[]}, CancellationToken)" path="/returns|/exception"/>
    public StepResult AddRows(IReadOnlyList<double[]> rows, CancellationToken cancellation = default) => Add(rows, byFactors: false, cancellation);

    /// <inheritdoc cref="AddRows(IReadOnlyList{double[]}, CancellationToken)"/>
    public StepResult AddRows(IReadOnlyList<Complex[]> rows, CancellationToken cancellation = default) => Add(rows, byFactors: false, cancellation);

    /// <inheritdoc cref="OnlineSolver.Dispose"/>
    public void Dispose()
    {
        if (guard.Close())
        {
            solver.Dispose();
        }
    }

    private StepResult Add<T>(IReadOnlyList<T[]> data, bool byFactors, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        using UseGuard.Use use = guard.Enter();
        changed.Truncate(0);
        InputChecks.RequireLength(data.Count, edges, "The list of edges");
        if (Dimension > 0 && byFactors != isFactored)
        {
            throw new CoveringInputException($"The edges were given by {(isFactored ? "factors" : "rows")} so far. Keep to that form.");
        }

        try
        {
            Growth[] steps = new RealForm(Dimension, IsComplex, byFactors, check).Steps(data, cancellation);
            PayOwed(cancellation);
            StepResult result = Take(steps[0], cancellation);
            if (result.Status == StepStatus.Infeasible)
            {
                return result with { Step = Dimension, Direction = IsComplex ? (double[])[.. result.Direction.Span, 0] : result.Direction };
            }

            check.Commit();
            (Dimension, isFactored, owed) = (Dimension + 1, byFactors, IsComplex ? steps[1] : null);
            TryPayOwed();
            return solver.SolverCore.Result with { Step = Dimension };
        }
        finally
        {
            check.Rollback();
        }
    }

    /// <summary>
    /// A phase makes the last entry of any complex vector real, so the first real coordinate has decided the whole complex dimension: it is covered.
    /// The second is therefore not cancelled, and should it fail, the step stands and the next one tries again.
    /// </summary>
    private void TryPayOwed()
    {
        try
        {
            PayOwed(CancellationToken.None);
        }
        catch (Exception failure) when (failure is PrecisionException or CoveringInputException)
        {
            // It stays owed, and the next step reports the cause.
        }
    }

    private void PayOwed(CancellationToken cancellation)
    {
        if (owed is not null && Take(owed, cancellation).Status == StepStatus.Infeasible)
        {
            throw new PrecisionException($"In dimension {Dimension} the edges are too near to singular for double precision to extend them.");
        }

        owed = null;
    }

    private StepResult Take(Growth growth, CancellationToken cancellation)
    {
        StepResult result = solver.Grow(growth, cancellation);
        int[] raised = [.. changed.Span, .. solver.Changed];
        changed.Truncate(0);
        changed.AddRange([.. raised.Distinct().Order()]);
        return result;
    }
}
