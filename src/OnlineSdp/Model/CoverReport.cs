namespace OnlineSdp;

/// <summary>How well an x covers a target, recomputed from the data.</summary>
public sealed class CoverReport
{
    internal CoverReport(CoveringProblem problem, ReadOnlySpan<double> x, Func<ReadOnlySpan<double>, double> load)
    {
        InputChecks.RequireLength(x.Length, problem.Variables, "The solution");
        bool negative = false;
        WithinBounds = true;
        for (int i = 0; i < x.Length; i++)
        {
            if (!(Math.Abs(x[i]) <= 1e250))
            {
                throw new CoveringInputException($"Value {i} of the solution is not a finite number below the limit of 1e250.") { Variable = i };
            }

            negative |= x[i] < 0;
            WithinBounds &= x[i] >= problem.Owned[i] && x[i] <= problem.UpperBounds[i];
            Cost += problem.Costs[i] * (problem.Owned[i] > 0 ? Math.Max(0, x[i] - problem.Owned[i]) : x[i]);
        }

        Load = negative ? double.PositiveInfinity : load(x);
    }

    /// <summary>Whether x is within its bounds and Σ xᵢAᵢ ⪰ (1 − 1e-9) B.</summary>
    public bool Covered => WithinBounds && Load <= 1 + Contract.Tolerance;

    /// <summary>
    /// The least t with t · Σ xᵢAᵢ ⪰ B. Infinite when there is none, or when some xᵢ is negative. A variable with the bound 0 may count for nothing.
    /// </summary>
    public double Load { get; }

    /// <summary>c · x, for what is beyond the owned amounts.</summary>
    public double Cost { get; }

    /// <summary>Whether every xᵢ lies between its owned amount and its upper bound.</summary>
    public bool WithinBounds { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant(
            $"{(Covered ? "Covered" : "Not covered")}: load {Load}, cost {Cost}{(WithinBounds ? "" : ", outside the bounds")}");
}
