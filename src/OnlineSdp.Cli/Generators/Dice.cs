namespace OnlineSdp.Cli.Generators;

/// <summary>SplitMix64. <see cref="Random"/> does not promise the same numbers from one version of .NET to the next.</summary>
internal sealed class Dice(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>Other dice, for a part that is drawn more than once.</summary>
    public long NextSeed() => (long)Next();

    /// <summary>A whole number from 0 to one less than the bound.</summary>
    public int Below(int bound) => (int)Math.BigMul(Next(), (ulong)bound, out _);

    /// <summary>Two different whole numbers below the bound, the smaller first.</summary>
    public (int, int) Pair(int bound)
    {
        int u = Below(bound), v = (u + 1 + Below(bound - 1)) % bound;
        return (Math.Min(u, v), Math.Max(u, v));
    }

    /// <summary>A number of three decimals within a factor of 1, even on a logarithmic scale.</summary>
    public double Scale(double factor) => Math.Round(Math.Pow(factor, (2 * Uniform()) - 1), 3);

    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int drawn = Below(last + 1);
            (items[last], items[drawn]) = (items[drawn], items[last]);
        }
    }

    /// <summary>A standard normal number times the scale, rounded to a whole number that is not zero.</summary>
    public double WholeNormal(double scale)
    {
        double value;
        do
        {
            value = Math.Round(scale * Math.Sqrt(-2 * Math.Log(1 - Uniform())) * double.CosPi(2 * Uniform()));
        }
        while (value == 0);
        return value;
    }

    /// <summary>Standard normal numbers with four decimals, which keeps the text short.</summary>
    public void FillNormal(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = WholeNormal(1e4) / 1e4;
        }
    }

    private double Uniform() => (Next() >> 11) * (1.0 / (1UL << 53));

    private ulong Next()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
