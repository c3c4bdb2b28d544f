namespace OnlineSdp.Cli.Output;

/// <summary>What was bought of one variable, beyond what was owned. The name is safe to show.</summary>
internal sealed record Purchase(string Name, double Amount, double Cost)
{
    /// <summary>The dearest purchases, dearest first.</summary>
    public static List<Purchase> Largest(CoveringProblem problem, ReadOnlySpan<double> x, int most, int longestName)
    {
        var largest = new List<Purchase>();
        ReadOnlySpan<double> costs = problem.Costs, owned = problem.Owned;
        for (int i = 0; i < x.Length; i++)
        {
            (double bought, int place) = (x[i] - owned[i], largest.Count);
            while (place > 0 && costs[i] * bought > largest[place - 1].Cost)
            {
                place--;
            }

            if (bought > 0 && place < most)
            {
                string name = problem.Name(i) is { Length: > 0 } own ? Words.Label(own, longestName) : $"x[{Words.Whole(i)}]";
                largest.Insert(place, new Purchase(name, bought, costs[i] * bought));
                largest.RemoveRange(Math.Min(most, largest.Count), Math.Max(0, largest.Count - most));
            }
        }

        return largest;
    }
}
