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

    /// <summary>Spends a bounded share of the work so far on a better bound, between steps.</summary>
    void Improve();

    /// <summary>Starts a search for the optimum of the committed target, which raises this bound as it goes.</summary>
    /// <param name="gap">The gap that the search is for.</param>
    IOptimumSearch Search(double gap);

    /// <summary>Starts from another dual of the same demands, which need not be feasible here. Commit next.</summary>
    /// <param name="dual">Its matrices are diagonal or factored.</param>
    /// <param name="packed">The packing so far.</param>
    void Inherit(DualCertificate dual, SymmetricMatrix packed);

    DualCertificate Certificate();

    /// <param name="withMultipliers">Whether the policy is Algorithm 3, whose dual includes z.</param>
    PackingSolution Packing(bool withMultipliers);

    void Write(BinaryWriter writer);

    /// <summary>Reads the state, after the target has read its own.</summary>
    void Read(BinaryReader reader);
}

/// <summary>Approaches the offline optimum from both sides.</summary>
internal interface IOptimumSearch : IDisposable
{
    /// <summary>Amounts within the bounds, of which a multiple near 1 comes to cover at nearly the least cost.</summary>
    ReadOnlySpan<double> Weights { get; }

    /// <summary>The share of their cost that is spread over all variables, needed or not.</summary>
    double Spread { get; }

    /// <summary>Runs a few rounds, and commits any better bound. False if it can go no further.</summary>
    bool TryAdvance();

    /// <summary>About the least t with t · Ax above every demand, from below. The search learns from where that is set.</summary>
    double EstimateLoad(ReadOnlySpan<double> x);
}
