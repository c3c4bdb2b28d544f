namespace OnlineSdp;

/// <summary>Says what to buy against one violation at a time.</summary>
internal interface IPolicy
{
    Holdings Holdings { get; }

    SlackNeeds Needs { get; }

    /// <summary>Takes new prices, or the same ones at a new level.</summary>
    void UsePrices(Prices prices);

    /// <summary>Begins a step of a problem that is not diagonal.</summary>
    /// <param name="bound">A positive lower bound on the optimum, at the current prices.</param>
    void Start(double bound);

    Purchase Buy(IViolation violation, IBoundSource bounds);

    /// <summary>Buys a little of each variable, at a total that is small beside the demand.</summary>
    void Seed(Constraint seeds);

    /// <summary>May raise some variables, or all if none is named, by a small share where the slack is thin. Returns whether it did.</summary>
    bool Thicken(ReadOnlySpan<int> variables, double share);

    /// <summary>Takes advice, or none, in place of any before. Commit next.</summary>
    void Advise(Advice? advice);

    /// <summary>Carries on from the policy of a problem with fewer variables. Commit next.</summary>
    void Inherit(IPolicy earlier);

    void Write(BinaryWriter writer);

    /// <summary>Reads the state, at the prices that it was saved with. Commit next.</summary>
    void Read(BinaryReader reader);
}

/// <summary>What a policy did about a constraint.</summary>
/// <param name="Moved">Whether anything changed. If not, the constraint is met or nothing is left to buy.</param>
/// <param name="Weight">The multiple of the witness that the dual gains.</param>
/// <param name="IsNeeded">Whether the policy's guarantee rests on this witness, so that the packing should not skip it.</param>
/// <param name="EndsPhase">Whether a new phase has begun.</param>
internal readonly record struct Purchase(bool Moved, double Weight = 0, bool IsNeeded = false, bool EndsPhase = false);
