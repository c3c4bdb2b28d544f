namespace OnlineSdp.Bench.Reporting;

/// <summary>Summarises measurements, and prints them with no more digits than they have.</summary>
internal static class Numbers
{
    /// <summary>The smallest value that this share of the values does not exceed.</summary>
    public static double Quantile(this IReadOnlyCollection<double> values, double share) =>
        values.Order().ElementAt(Math.Max((int)Math.Ceiling(share * values.Count) - 1, 0));

    /// <summary>The p of the least-squares fit y = a xᵖ on logarithmic axes.</summary>
    public static double Exponent(IReadOnlyCollection<(double X, double Y)> points)
    {
        double middle = points.Average(point => Math.Log(point.X));
        return points.Sum(point => (Math.Log(point.X) - middle) * Math.Log(point.Y)) / points.Sum(point => Math.Pow(Math.Log(point.X) - middle, 2));
    }

    /// <summary>Three significant digits, or the whole number if it has more.</summary>
    public static string Figure(double value) => value == 0 || !double.IsFinite(value)
        ? $"{value}"
        : value.ToString($"N{Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 15)}");

    public static string Time(double seconds) => seconds switch
    {
        >= 1 => $"{Figure(seconds)} s",
        >= 1e-3 => $"{Figure(seconds * 1e3)} ms",
        _ => $"{Figure(seconds * 1e6)} µs",
    };

    public static string Bytes(double bytes) => bytes switch
    {
        >= 1e6 => $"{Figure(bytes / 1e6)} MB",
        >= 1e3 => $"{Figure(bytes / 1e3)} kB",
        _ => $"{bytes:N0} B",
    };

    /// <summary>The name that the command line uses.</summary>
    public static string Word(this Enum value) => value.ToString().ToLowerInvariant();

    /// <summary>That name, as Markdown code.</summary>
    public static string Code(this Enum value) => $"`{value.Word()}`";
}
