using System.Diagnostics.CodeAnalysis;

namespace OnlineSdp;

/// <summary>How an <see cref="OnlineSolver"/> works. The same input and options give the same bits.</summary>
public sealed record SolverOptions
{
    /// <summary>The rule that decides how much to buy.</summary>
    public Policy Policy { get; init; }

    /// <summary>The library for dense linear algebra.</summary>
    public Backend Backend { get; init; }

    /// <summary>The most threads that the solver may use at once. Null takes as many as each operation's size repays.</summary>
    public int? Threads { get; init; }

    /// <summary>Whether to buy whole units only, by online rounding. The solution and its cost are then the integer ones.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "It is the field's word for whole amounts, and the name of the command line's option.")]
    public bool Integer { get; init; }

    /// <summary>The seed of the rounding, which is the solver's only randomness.</summary>
    public long Seed { get; init; }

    /// <summary>False applies every update of the slack at once. The performance gate uses it to show that it notices.</summary>
    internal bool IsBlocked { get; init; } = true;

    /// <inheritdoc cref="Workspace.ForcesSparse"/>
    internal bool ForcesSparse { get; init; }

    /// <inheritdoc cref="Workspace.ForcesLocal"/>
    internal bool ForcesLocal { get; init; }
}
