namespace OnlineSdp.Bench.Gate;

/// <summary>Something that a case has a budget for. A recorded budget is the measured value times the factor, plus the allowance.</summary>
internal sealed record Quantity(string Name, Func<Reading, double> Of, double Factor, double Allowance = 0, bool IsOnline = false)
{
    /// <summary>Counts differ a little between back ends and vector widths, since their rounding sends the policy along another path.</summary>
    public static Quantity[] All { get; } =
    [
        new("witnesses", reading => reading.Online!.Statistics.Witnesses, 1.15, 10, IsOnline: true),
        new("refactorisations", reading => reading.Online!.Statistics.Refactorisations, 1.25, 3, IsOnline: true),
        new("megaflops", reading => reading.Online!.Statistics.Flops / 1e6, 1.25, IsOnline: true),
        new("bytes", reading => reading.Trial.Bytes, 1.25, 100_000),
        new("allocatingSteps", reading => reading.Online!.AllocatingSteps, 1.25, 4, IsOnline: true),
        new("cost", reading => reading.Trial.Cost, 1.05),
        new("costRatio", reading => reading.Trial.CertifiedRatio, 1.15),
        new("time", reading => reading.Time, 2.5),
    ];

    /// <summary>Those that a case has.</summary>
    public static IEnumerable<Quantity> For(Case one) => All.Where(quantity => !(quantity.IsOnline && one.Plan == true));

    /// <summary>The budget for a measured value, rounded up to three digits.</summary>
    public double Budget(Reading reading)
    {
        double budget = (Of(reading) * Factor) + Allowance;
        if (!double.IsFinite(budget))
        {
            throw new BenchException($"No budget can be recorded for {Name}, which is {budget}.");
        }

        // Whatever has an allowance is a count, and stays whole.
        int power = budget == 0 ? 0 : Math.Max((int)Math.Floor(Math.Log10(budget)) - 2, Allowance > 0 ? 0 : int.MinValue);
        return double.Parse($"{Math.Ceiling(budget / Math.Pow(10, power))}e{power}");
    }
}
