namespace OnlineSdp;

/// <summary>What a step would buy and cost.</summary>
public sealed class StepQuote
{
    internal StepQuote(StepResult result, double costBefore, ReadOnlySpan<double> before, ReadOnlySpan<double> owned, ReadOnlySpan<double> after)
    {
        (List<int> changed, List<double> amounts) = ([], []);
        for (int i = 0; i < after.Length; i++)
        {
            if (after[i] != (i < before.Length ? before[i] : owned[i]))
            {
                changed.Add(i);
                amounts.Add(after[i]);
            }
        }

        (Result, Price, Changed, Amounts) = (result, result.Cost - costBefore, changed.ToArray(), amounts.ToArray());
    }

    /// <summary>What the step would return.</summary>
    public StepResult Result { get; }

    /// <summary>What it would add to the cost.</summary>
    public double Price { get; }

    /// <summary>The variables that it would raise, in ascending order.</summary>
    public ReadOnlyMemory<int> Changed { get; }

    /// <summary>The x that each of those would have.</summary>
    public ReadOnlyMemory<double> Amounts { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Quote of {Price} for {Changed.Length} variables. {Result}");
}
