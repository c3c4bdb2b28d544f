namespace OnlineSdp;

/// <summary>What a slack says of the holdings.</summary>
internal enum Verdict
{
    Covered,

    /// <summary>Something is not covered. See <see cref="IViolation"/>.</summary>
    Violated,

    /// <summary>The step reaches a block in which nothing is bought. See <see cref="ISlack.Seeds"/>.</summary>
    Bare,

    /// <summary>The slack lacks the reserve that makes later steps quick. See <see cref="ISlack.Lack"/>.</summary>
    Thin,

    /// <summary>No x within the bounds covers the target. See <see cref="ISlack.Proof"/>.</summary>
    Infeasible,
}

/// <summary>Compares the holdings with the staged target, Ax − B, and finds where they fall short.</summary>
internal interface ISlack : IViolation, ITransactional, IDisposable
{
    /// <summary>
    /// After <see cref="Verdict.Bare"/>: a few variables that make the block definite, with a lower bound on its cost as the demand.
    /// </summary>
    Constraint Seeds { get; }

    /// <summary>
    /// After <see cref="Verdict.Violated"/>: the witness that was used last, in working coordinates. It is empty for a separate demand of a general
    /// problem.
    /// </summary>
    VectorView Witness { get; }

    /// <summary>After <see cref="Verdict.Thin"/>: the share by which x should rise.</summary>
    double Lack { get; }

    /// <summary>The variables that this is about; empty for all.</summary>
    ReadOnlySpan<int> Weak { get; }

    /// <summary>After <see cref="Verdict.Infeasible"/>: the direction that proves it, in the caller's coordinates.</summary>
    double[]? Proof { get; }

    /// <summary>Starts on the staged step.</summary>
    /// <param name="bound">The result of <see cref="IDual.Begin"/>.</param>
    void Begin(double bound);

    Verdict Examine();

    /// <summary>Takes in the policy's answer to a verdict of violated, bare or thin.</summary>
    /// <param name="moved">Whether the holdings changed.</param>
    void Credit(bool moved);
}

/// <summary>What a policy asks of a slack.</summary>
/// <param name="Reserve">The share of Ax to leave unused, to absorb the slack's own rounding error.</param>
/// <param name="TakesAnyWitness">
/// Whether any violated direction will do, and a large step may be split into passes. If not, the witness is the most violated one,
/// and the policy keeps all of Ax definite by itself.
/// </param>
/// <param name="Box">Set when the witness must be Algorithm 3's.</param>
internal sealed record SlackNeeds(double Reserve, bool TakesAnyWitness = false, IBox? Box = null)
{
    /// <summary>An arrival is taken below this q, so that the inverse grows by at most a hundred times.</summary>
    public double Quiet { get; init; } = 0.99;

    /// <summary>Whether the policy buys at a weak coordinate when it is asked to.</summary>
    public bool Mends { get; init; }

    /// <summary>Whether purchases enter a kept inverse as they are made. Leaving them out is safe, because x only grows.</summary>
    public bool Credits { get; init; } = TakesAnyWitness;
}

/// <summary>The part of Algorithm 3's state that its witness depends on.</summary>
internal interface IBox
{
    /// <summary>F, the largest ratio of a witness in this phase.</summary>
    double Sparsity { get; }

    /// <summary>The largest F of any phase.</summary>
    double LargestSparsity { get; }

    /// <summary>The bound in force for a variable; 0 for one that covers nothing.</summary>
    double Cap(int variable);
}
