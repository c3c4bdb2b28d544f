using System.Globalization;
using System.Text;

namespace OnlineSdp.Cli.Output;

/// <summary>Names and numbers as people see them.</summary>
internal static class Words
{
    /// <summary>Spells out whatever a terminal would obey, would reorder or hide text, or is not allowed in XML.</summary>
    public static string Visible(string text)
    {
        var shown = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool hidden = rune.Value is 0xFFFE or 0xFFFF || Rune.GetUnicodeCategory(rune)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            shown.Append(hidden ? "\\u" + rune.Value.ToString("X4", CultureInfo.InvariantCulture) : rune.ToString());
        }

        return shown.ToString();
    }

    /// <summary>Visible text of at most so many characters.</summary>
    public static string Label(string text, int longest)
    {
        var shown = new StringInfo(Visible(text));
        return shown.LengthInTextElements <= longest ? shown.String : shown.SubstringByTextElements(0, longest - 1) + "…";
    }

    /// <summary>So many significant digits, but with no exponent for a large number that is short enough in full.</summary>
    public static string Number(double value, int digits = 6)
    {
        bool inFull = Math.Abs(value) >= Math.Pow(10, digits - 1) && Math.Abs(value) < 1e9;
        return double.IsFinite(value) ? value.ToString(inFull ? "F0" : "g" + Whole(digits), CultureInfo.InvariantCulture) : "infinite";
    }

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => Whole(count) + " " + noun + (count == 1 ? "" : "s");

    /// <summary>A bound on a ratio, rounded up so that it stays one.</summary>
    public static string Ratio(double ratio) => Number(ratio < 1e3 ? Math.Ceiling((ratio * 1e3) - 1e-9) / 1e3 : Math.Ceiling(ratio), 9);

    /// <summary>A relative gap, in per cent.</summary>
    public static string Gap(double gap) => double.IsFinite(gap) ? Number(100 * Math.Max(0, gap), 3) + "%" : "infinite";

    /// <summary>An entry of x, with its variable's name if it has one.</summary>
    public static string Variable(int index, string? name) => $"x[{Whole(index)}]" + (name is null ? "" : $" ({Label(name, 40)})");

    /// <summary>A failure's message, or advice where the runtime has none.</summary>
    public static string Cause(Exception error) =>
        error is OutOfMemoryException ? "The problem is past the memory limit. Use a smaller one or allow the process more memory." : error.Message;

    public static string Of(Policy policy) => policy == Policy.Paper ? "paper" : "lean";

    public static string Of(Backend backend) => backend switch
    {
        Backend.Mkl => "mkl",
        Backend.OpenBlas => "openblas",
        Backend.Managed => "managed",
        _ => "auto",
    };
}
