namespace OnlineSdp;

/// <summary>Amounts to lean towards, and how far to trust them. docs/algorithms.md has the two bounds. Immutable.</summary>
/// <param name="goal">The advice with its margin, within the bounds.</param>
/// <param name="trust">Above 0, and at most 1.</param>
/// <param name="costs">The variables' costs.</param>
internal sealed class Advice(double[] goal, double trust, double[] costs) : IShared
{
    /// <summary>Advice that covers exactly would leave the slack no reserve, so the goal is larger by this factor.</summary>
    public const double Margin = 1.02;

    public double[] Goal => goal;

    public double Trust => trust;

    /// <summary>The share of its price that a variable seems to have while it is below its goal.</summary>
    public double Discount { get; } = Math.Pow(16, -trust);

    /// <summary>
    /// A variable that lacks less than this much cost of its goal has no discount. A plan leaves a little of many that it does not need.
    /// </summary>
    public double Dust { get; } = 0.05 * goal.Zip(costs, (amount, cost) => Math.Pow(amount * cost, 2)).Sum() / Scans.Dot(goal, costs);

    /// <summary>What is spent within the goal keeps up with this multiple of what is spent beyond it.</summary>
    public double Share { get; } = 2 * trust * trust;

    /// <summary>Checks a caller's advice. Null if it is to be ignored. The bounds are those in force for the columns.</summary>
    public static Advice? Of(ReadOnlySpan<double> x, double trust, Catalogue catalogue, double[] upper)
    {
        InputChecks.RequireLength(x.Length, catalogue.Given.Variables, "The advice");
        for (int i = 0; i < x.Length; i++)
        {
            if (!(x[i] is >= 0 and <= 1e100))
            {
                var refusal = new CoveringInputException(FormattableString.Invariant($"The advice is {x[i]}. It must be a number from 0 to 1e100."));
                throw InputChecks.InVariable(refusal, i, catalogue.Given.Name(i));
            }
        }

        if (!(trust is >= 0 and <= 1))
        {
            throw new CoveringInputException(FormattableString.Invariant($"The trust is {trust}. It must be from 0 to 1."));
        }

        double[] goal = [.. catalogue.Split(x).Zip(upper, (amount, most) => Math.Min(Margin * amount, most))];
        return trust == 0 ? null : new(goal, trust, catalogue.Columns.CostArray);
    }
}

/// <summary>The prices that a rule chooses by: those of the holdings, with the advice's discount for the variables that are below it.</summary>
/// <param name="priced">The holdings with the prices and the advice.</param>
/// <param name="sliver">A variable that is within this of its goal counts as having reached it.</param>
internal sealed class Tariff(Holdings priced, double sliver = 0) : ITransactional
{
    private (Advice? Advice, Prices? Prices, double Level) madeFor;
    private Prices? discounted;
    private IndexSet? risen;

    public Prices Prices => discounted ?? priced.Prices;

    /// <summary>The prices without discounts.</summary>
    public Prices Full => priced.Prices;

    /// <summary>How much more of a variable the discount is for.</summary>
    public double Discounted(int variable, double held) =>
        discounted?.Values[variable] < priced.Prices.Values[variable] ? priced.Advice!.Goal[variable] - held : 0;

    /// <summary>Brings the discounts up to date with some amounts, which must be the same ones in every call.</summary>
    public void Refresh(Holdings held)
    {
        if (priced.Advice is not { } advice)
        {
            discounted = null;
            return;
        }

        risen ??= held.Watch();
        if (discounted is null || madeFor != (advice, priced.Prices, priced.Prices.Level))
        {
            (discounted, madeFor) = (discounted ?? priced.Prices.Copy(), (advice, priced.Prices, priced.Prices.Level));
            for (int i = 0; i < advice.Goal.Length; i++)
            {
                risen.Add(i);
            }
        }

        foreach (int i in risen.Span)
        {
            double lack = (advice.Goal[i] - held.Amounts[i] - sliver) * priced.Prices.Values[i];
            double factor = lack > advice.Dust ? advice.Discount : 1;
            (discounted.Values[i], discounted.Inverse[i]) = (factor * priced.Prices.Values[i], priced.Prices.Inverse[i] / factor);
        }

        risen.Clear();
    }

    public void Commit()
    {
    }

    public void Rollback() => madeFor = default;
}
