namespace OnlineSdp.Matrices;

/// <summary>A fixed sequence that looks random, for start vectors and probes. Runs repeat, whatever the seed of the rounding.</summary>
internal struct Noise
{
    private ulong state;

    /// <summary>SplitMix64's output function.</summary>
    public static ulong Mix(ulong z)
    {
        z += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Uniform, with mean 0 and variance 1.</summary>
    public double Next() => Math.Sqrt(3) * (long)Mix(state += 0x9E3779B97F4A7C15) / long.MaxValue;
}
