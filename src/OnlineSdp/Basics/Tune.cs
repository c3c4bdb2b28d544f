using System.Globalization;

namespace OnlineSdp;

internal static class Tune
{
    private static readonly Dictionary<string, double> Values = (Environment.GetEnvironmentVariable("TUNE") ?? "")
        .Split(',', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('='))
        .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));

    public static double Get(string name, double usual) => Values.GetValueOrDefault(name, usual);
}
