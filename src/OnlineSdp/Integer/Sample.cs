namespace OnlineSdp.Integer;

/// <summary>Algorithm 4: whole amounts with the mean ρx, which never fall. Each coin is a hash of the seed, the draw and the variable.</summary>
internal sealed class Sample(double[] upper, long seed, Transaction journal)
{
    /// <summary>No variable is sampled past this, so that its cost stays finite.</summary>
    public const double MaxUnits = 1e100;

    private const double MaxRho = 1e300;

    /// <summary>A rise of ρ visits every variable, so it rises by at least this factor and seldom.</summary>
    private const double LeastRise = 1.05;

    private readonly JournalValue<(double Rho, long Draws)> saved = journal.Value<(double, long)>();

    public JournalArray Units { get; } = journal.Array(upper.Length);

    /// <summary>0 until there is something to cover.</summary>
    public double Rho => saved.Value.Rho;

    /// <summary>SplitMix64's output function, chained over the three numbers, as a uniform number in [0, 1).</summary>
    public static double Coin(long seed, long draw, int variable) =>
        (Noise.Mix(Noise.Mix(Noise.Mix((ulong)seed) + (ulong)draw) + (ulong)variable) >> 11) / (double)(1L << 53);

    /// <summary>Draws for what the staged step added to x, at the old ρ.</summary>
    public void Follow(JournalArray x)
    {
        saved.Value.Draws++;
        for (int k = 0; k < x.Changed.Length; k++)
        {
            Draw(x.Changed[k], Rho * (x[x.Changed[k]] - x.Before[k]));
        }
    }

    /// <summary>Raises ρ to suit the bound R and the dimension, and draws for the difference.</summary>
    public void Widen(double width, int dimension, ReadOnlySpan<double> x)
    {
        double needed = width > 0 ? Math.Min(MaxRho, 1 + Math.Max(8 * width * Math.Log(2.0 * dimension * x.Length), 2)) : 0;
        if (needed <= Rho)
        {
            return;
        }

        double before = Rho;
        saved.Value = (Math.Min(MaxRho, Math.Max(needed, LeastRise * before)), saved.Value.Draws + 1);
        for (int i = 0; i < x.Length; i++)
        {
            Draw(i, (Rho - before) * x[i]);
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(saved.Value.Rho);
        writer.Write(saved.Value.Draws);
        writer.WriteUnits(Units.Span);
    }

    public void Read(BinaryReader reader)
    {
        saved.Value = (reader.ReadAmount(MaxRho), reader.ReadCounter());
        Units.Restore(reader.ReadUnits(upper));
    }

    private void Draw(int variable, double mean)
    {
        double most = Math.Min(upper[variable], MaxUnits), whole = Math.Floor(mean);
        if (mean > 0 && Units[variable] < most)
        {
            whole += Coin(seed, saved.Value.Draws, variable) < mean - whole ? 1 : 0;
            if (whole > 0)
            {
                Units[variable] = Math.Min(most, Units[variable] + whole);
            }
        }
    }
}
