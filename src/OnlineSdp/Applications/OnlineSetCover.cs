namespace OnlineSdp.Applications;

/// <summary>
/// Online set cover. The sets are known by their costs alone, and each element arrives with the sets that contain it. Every set is bought up to
/// 1, in fractions or, with <see cref="SolverOptions.Integer"/>, whole. The work for an element follows the number of its sets.
/// </summary>
public sealed class OnlineSetCover : IDisposable
{
    private readonly UseGuard guard = new(nameof(OnlineSetCover));
    private readonly OnlineSolver solver;

    /// <summary>Starts with no elements.</summary>
    /// <param name="costs">The cost of each set.</param>
    /// <param name="options">The policy and the rounding.</param>
    /// <exception cref="CoveringInputException">A cost is negative or not finite.</exception>
    public OnlineSetCover(ReadOnlySpan<double> costs, SolverOptions? options = null)
    {
        var builder = new CoveringProblemBuilder(0);
        foreach (double cost in costs)
        {
            builder.AddDiagonal([], [], cost, upper: 1);
        }

        solver = new OnlineSolver(builder.Build(), options);
    }

    /// <summary>The number of elements covered.</summary>
    public int Elements => solver.Dimension;

    /// <summary>How much of each set is bought. It is a view that the next element changes; copy it to keep it.</summary>
    public ReadOnlySpan<double> Solution => solver.Solution;

    /// <summary>The sets that the last element bought more of, in ascending order. It is a view that the next element changes.</summary>
    public ReadOnlySpan<int> Changed => solver.Changed;

    /// <inheritdoc cref="StepResult.Cost"/>
    public double Cost => solver.Cost;

    /// <inheritdoc cref="StepResult.LowerBound"/>
    public double LowerBound => solver.LowerBound;

    /// <inheritdoc cref="OnlineSolver.Statistics"/>
    public SolverStatistics Statistics => solver.Statistics;

    /// <summary>Covers a new element. One that is in no set is infeasible, and is not counted.</summary>
    /// <param name="sets">The sets that contain it, in any order. A repeated one counts once.</param>
    /// <param name="cancellation">Stops the step, which is then undone.</param>
    /// <exception cref="CoveringInputException">There is no such set.</exception>
    /// <exception cref="OperationCanceledException">The step was cancelled.</exception>
    public StepResult Add(ReadOnlySpan<int> sets, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = guard.Enter();
        (int element, int count) = (Elements, Solution.Length);
        var growth = new Growth(element + 1);
        growth.SetTargetRow([element], [1]);
        foreach (int set in sets)
        {
            if ((uint)set >= (uint)count)
            {
                throw new CoveringInputException(
                    $"Element {element} names set {set}, and there are {count} sets. Indices start at 0.")
                { Coordinate = element };
            }

            growth.SetRow(set, [element], [1]);
        }

        return solver.Grow(growth, cancellation);
    }

    /// <inheritdoc cref="OnlineSolver.Dispose"/>
    public void Dispose()
    {
        if (guard.Close())
        {
            solver.Dispose();
        }
    }
}
