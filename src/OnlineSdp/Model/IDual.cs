namespace OnlineSdp;

/// <summary>Lower bounds on the optimum for the target that is being covered. It is all that a policy sees of the dual.</summary>
internal interface IBoundSource
{
    /// <summary>The best bound at hand.</summary>
    double Known { get; }

    /// <summary>Spends some work on a better one, at the prices, and may stop once it has this much.</summary>
    double Refine(double goal);
}

/// <summary>Records the witnesses, and keeps the best lower bound with its proof. It commits and rolls back after the target.</summary>
internal interface IDual : IBoundSource, ITransactional, IDisposable
{
    /// <summary>The bound for the committed target.</summary>
    double LowerBound { get; }

    /// <summary>Takes in the staged step, and returns a bound at the policy's prices. It is 0 if the target is zero or diagonal.</summary>
    double Begin();

    void Record(ISlack slack, Purchase purchase);

    /// <summary>Ends a step that is covered, and improves the bound if that is due.</summary>
    void Finish();

    DualCertificate Certificate();

    /// <param name="withMultipliers">Whether the policy is Algorithm 3, whose dual includes z.</param>
    PackingSolution Packing(bool withMultipliers);

    void Write(BinaryWriter writer);

    /// <summary>Reads the state, after the target has read its own.</summary>
    void Read(BinaryReader reader);
}
