namespace OnlineSdp;

/// <summary>What is not covered. It is all that a policy sees of the matrices.</summary>
internal interface IViolation
{
    /// <summary>What a witness demands. Finding one may take a pass over all variables.</summary>
    Constraint Constraint { get; }

    /// <summary>Null unless the violation is one arrival that purchases can be tried on.</summary>
    IShortfall? Shortfall { get; }
}

/// <summary>
/// An arrival g gᵀ that the slack S does not cover. Buying Δ covers it when q = gᵀ(S + AΔ)⁻¹g is below 1, and q falls with each variable at the
/// rate of its score, vᵀAᵢv for v = (S + AΔ)⁻¹g. Only the variables of the blocks that g reaches take part.
/// </summary>
internal interface IShortfall
{
    /// <summary>q with nothing bought.</summary>
    double Quadratic { get; }

    /// <summary>Whether the arrival leaves the slack again once it is covered, so that later ones need no margin from it.</summary>
    bool IsSeparate { get; }

    ReadOnlySpan<int> Variables { get; }

    /// <summary>The number of coordinates in those blocks.</summary>
    int Dimension { get; }

    /// <summary>The size from which a working set takes as long to try as all the variables do.</summary>
    int Capacity { get; }

    /// <summary>Whether g has two coordinates, each a block of its own.</summary>
    bool TryGetPair(ReadOnlySpan<double> inversePrices, out Pair pair);

    /// <summary>
    /// Finds the variables below their bounds with the most score for their price, for the last Δ that was tried. Returns how many exceed the least
    /// value, up to the length of the lists, which it fills in no order.
    /// </summary>
    int FindBest(ReadOnlySpan<double> inversePrices, double least, Span<int> variables, Span<double> values);

    /// <summary>Sets the working set, in which a variable may come twice.</summary>
    void Choose(ReadOnlySpan<int> variables);

    /// <summary>
    /// Returns q for these amounts of the working set, and gives the scores of those that are not zero. Not a number if it cannot tell.
    /// </summary>
    double Try(ReadOnlySpan<double> amounts, Span<double> scores);
}

/// <summary>The slack on two coordinates, once the others are eliminated and the arrival is taken off.</summary>
/// <param name="First">One coordinate.</param>
/// <param name="Second">The other.</param>
/// <param name="Coupling">The entry between them.</param>
internal readonly record struct Pair(PairEnd First, PairEnd Second, double Coupling);

/// <param name="Variable">The coordinate's best variable that is below its bound.</param>
/// <param name="Cover">What a unit of that adds to the diagonal.</param>
/// <param name="Slack">The diagonal entry.</param>
internal readonly record struct PairEnd(int Variable, double Cover, double Slack);
