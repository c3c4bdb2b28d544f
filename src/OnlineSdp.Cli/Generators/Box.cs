namespace OnlineSdp.Cli.Generators;

/// <summary>Fits demands to a bound on every variable.</summary>
internal static class Box
{
    /// <summary>The share of a box that the last target needs, if all is bought evenly. Many bounds then bind at the optimum.</summary>
    private const double Share = 0.5;

    /// <summary>What to multiply each demand's vector by. Nothing is drawn where there is no bound.</summary>
    public static double Scale(double upper, int dimension, Action<CoveringProblemBuilder> addVariables, Action<OfflineInstance> addSteps)
    {
        if (!double.IsFinite(upper))
        {
            return 1;
        }

        var builder = new CoveringProblemBuilder(dimension);
        addVariables(builder);
        using var instance = new OfflineInstance(builder.Build(), Backend.Managed);
        addSteps(instance);
        if (instance.Steps == 0)
        {
            return 1;
        }

        double load = instance.Verify([.. Enumerable.Repeat(1.0, instance.Problem.Variables)]).Load;
        Recipe.Require(double.IsFinite(load), "These matrices are too near to singular to fit a box. Use more variables or another seed.");
        return ShortRoot(Share * upper / load);
    }

    /// <summary>A square root of four digits, so that the last bits of an eigenvalue do not show in the stream.</summary>
    public static double ShortRoot(double square)
    {
        double root = Math.Sqrt(square), unit = Math.Pow(10, Math.Floor(Math.Log10(root)) - 3);
        return Math.Floor(root / unit) * unit;
    }
}
