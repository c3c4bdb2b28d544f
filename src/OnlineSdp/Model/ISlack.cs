namespace OnlineSdp;

/// <summary>What a slack says of the holdings.</summary>
internal enum Verdict
{
    Covered,

    /// <summary>A witness is not covered. See <see cref="ISlack.Constraint"/>.</summary>
    Violated,

    /// <summary>The target is covered, but not with the reserve that makes later steps quick.</summary>
    Thin,

    /// <summary>No x within the bounds covers the target. See <see cref="ISlack.Proof"/>.</summary>
    Infeasible,
}

/// <summary>Compares the holdings with the staged target, Ax − B, and finds where they fall short.</summary>
internal interface ISlack : ITransactional, IDisposable
{
    /// <summary>After <see cref="Verdict.Violated"/>: what the witness demands.</summary>
    Constraint Constraint { get; }

    /// <summary>After <see cref="Verdict.Violated"/>: the witness v, in working coordinates.</summary>
    VectorView Witness { get; }

    /// <summary>After <see cref="Verdict.Infeasible"/>: the direction that proves it, in the caller's coordinates.</summary>
    double[]? Proof { get; }

    /// <summary>Starts on the staged step.</summary>
    /// <param name="bound">The result of <see cref="IDual.Begin"/>.</param>
    /// <param name="cancellation">Stops the step.</param>
    void Begin(double bound, CancellationToken cancellation);

    Verdict Examine();

    /// <summary>Takes in the policy's answer to a verdict of violated or thin.</summary>
    /// <param name="moved">Whether the holdings changed.</param>
    void Credit(bool moved);
}

/// <summary>What a policy asks of a slack.</summary>
/// <param name="Reserve">The share of Ax to leave unused, to absorb the slack's own rounding error.</param>
/// <param name="TakesAnyWitness">
/// Whether any violated direction will do, and a large step may be split into passes. If not, the witness is the most violated one.
/// </param>
/// <param name="Box">Set when the witness must be Algorithm 3's.</param>
internal sealed record SlackNeeds(double Reserve, bool TakesAnyWitness = false, IBox? Box = null);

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
