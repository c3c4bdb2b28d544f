namespace OnlineSdp.Engine;

/// <summary>Variables that have been added to a problem and not yet taken in. They wait so that several in a row cost no more than one.</summary>
internal sealed class Newcomers
{
    private CoveringProblemBuilder? waiting;

    /// <summary>The number of variables with these, or null if none waits.</summary>
    public int? Total => waiting?.Count;

    /// <summary>Checks a variable that is to follow those of a problem, which may have grown to a larger dimension, and returns its index.</summary>
    public int Add(CoveringProblem known, int dimension, SymmetricMatrix matrix, double cost, double upper, string? name, double owned)
    {
        CoveringProblemBuilder builder = waiting ?? new(dimension, known.Tolerance, known.Variables);
        int variable = builder.AddOwned(matrix, cost, upper, name, owned);
        waiting = builder;
        return variable;
    }

    /// <summary>
    /// Builds something from a problem and the waiting variables. If that is refused they are dropped, so that the owner stays usable.
    /// </summary>
    public T Admit<T>(CoveringProblem known, Func<CoveringProblem, T> build)
    {
        (CoveringProblemBuilder added, waiting) = (waiting!, null);
        try
        {
            return build(known.Concat(added.Build()));
        }
        catch (Exception refusal) when (refusal is CoveringInputException or PrecisionException)
        {
            throw new CoveringInputException($"The variables from {known.Variables} on have been dropped again. {refusal.Message}", refusal)
            {
                Variable = known.Variables,
            };
        }
    }
}
