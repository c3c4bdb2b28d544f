using System.Numerics.Tensors;

namespace OnlineSdp.Policies;

/// <summary>Finds when a sum of exponentials reaches a goal. Every stopping event of a continuous increase has this form.</summary>
internal sealed class IncreaseSearch(int capacity)
{
    private const int MaxIterations = 100;

    private Growable<double> growth = new(capacity);

    /// <summary>exp(δ rᵢ) for the δ that was found last.</summary>
    public ReadOnlySpan<double> Factors => growth.Span;

    /// <summary>The δ at which Σ wᵢ exp(δ rᵢ) has risen by the gain. Weights and rates are not negative; δ is infinite if no term moves.</summary>
    public double Solve(ReadOnlySpan<double> weights, ReadOnlySpan<double> rates, double gain)
    {
        (double total, double slope, int fastest) = (0, 0, -1);
        for (int i = 0; i < weights.Length; i++)
        {
            total += weights[i];
            slope += weights[i] * rates[i];
            fastest = weights[i] > 0 && (fastest < 0 || rates[i] > rates[fastest]) ? i : fastest;
        }

        if (!(slope > 0))
        {
            return double.PositiveInfinity;
        }

        // Two bounds from above. The first, by Jensen's inequality, is exact for one distinct rate; the second keeps every term finite.
        double delta = Math.Min(LogOnePlus(gain / total) * total / slope, LogOnePlus(gain / weights[fastest]) / rates[fastest]);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            Evaluate(delta, rates);
            (double sum, double derivative) = (0, 0);
            ReadOnlySpan<double> factors = growth.Span;
            for (int i = 0; i < weights.Length; i++)
            {
                sum += weights[i] * factors[i];
                derivative += weights[i] * factors[i] * rates[i];
            }

            // The log of the sum is convex, so Newton's method falls onto the root from above and the goal is never missed.
            double excess = Math.Log(sum / (total + gain));
            if (!(excess > 1e-13))
            {
                break;
            }

            delta -= excess * sum / derivative;
        }

        return delta;
    }

    /// <summary>Sets <see cref="Factors"/> for this δ.</summary>
    public void Evaluate(double delta, ReadOnlySpan<double> rates)
    {
        const double LargestExponent = 600;
        Span<double> factors = growth.Take(rates.Length);
        for (int i = 0; i < rates.Length; i++)
        {
            double exponent = delta * rates[i];
            factors[i] = exponent < LargestExponent ? exponent : LargestExponent;
        }

        TensorPrimitives.Exp(factors, factors);
    }

    /// <summary>ln(1 + y), accurate for small y too.</summary>
    public static double LogOnePlus(double y) => y < 1e-5 ? y * (1 - (y * (0.5 - (y / 3)))) : Math.Log(1 + y);
}
