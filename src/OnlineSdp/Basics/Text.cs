using System.Globalization;

namespace OnlineSdp;

/// <summary>Values as the result types print them.</summary>
internal static class Text
{
    private const int Shown = 8;

    /// <summary>A vector, or the beginning of a long one.</summary>
    public static string Of(ReadOnlySpan<double> vector)
    {
        IEnumerable<string> first =
            vector[..Math.Min(Shown, vector.Length)].ToArray().Select(value => value.ToString("G6", CultureInfo.InvariantCulture));
        return $"[{string.Join(", ", first)}{(vector.Length > Shown ? FormattableString.Invariant($", … {vector.Length} in all") : "")}]";
    }
}
