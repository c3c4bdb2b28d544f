using System.Text.RegularExpressions;

namespace OnlineSdp.Formats.Tables;

/// <summary>Cells that are not plain numbers, but are not words either, and so must never be passed over as remarks.</summary>
internal static partial class CellKinds
{
    private const int Longest = 200;

    /// <summary>As Python, R, and Excel in its commonest languages write them.</summary>
    private static readonly string[] Trues = ["true", "wahr", "vrai", "verdadero", "vero", "verdadeiro", "waar", "yes"];
    private static readonly string[] Falses = ["false", "falsch", "faux", "falso", "onwaar", "no"];
    private static readonly string[] Flags = ["t", "f", "y", "n", "on", "off", "ja", "nein", "oui", "non"];

    public static double? Boolean(ReadOnlySpan<char> cell) =>
        cell is not [> '9', ..] ? null : IsAmong(cell, Trues) ? 1 : IsAmong(cell, Falses) ? 0 : null;

    /// <summary>A boolean that could hardly be a word in a remark, as yes and no could.</summary>
    public static bool IsTrueOrFalse(ReadOnlySpan<char> cell) => IsAmong(cell, ["true", "false"]);

    /// <summary>What may stand for a boolean, but not surely enough to be read as one.</summary>
    public static bool IsFlag(ReadOnlySpan<char> cell) => IsAmong(cell, Flags);

    public static bool IsFraction(ReadOnlySpan<char> cell) => cell.Length <= Longest && cell.Contains('/') && Fraction().IsMatch(cell);

    /// <summary>A number with a unit or a currency, an expression, or a number as a program prints it; not "sensor 7" and not a date.</summary>
    public static bool IsNearNumber(string cell)
    {
        int first = 0;
        while (first < cell.Length && !char.IsNumber(cell[first]))
        {
            first++;
        }

        string start = cell[..Math.Min(cell.Length, Longest)];
        return first < cell.Length && (cell[..first].Any(c => c == '#' || char.IsLetter(c))
            ? Call().IsMatch(start)
            : !DateOrTime().IsMatch(start) && !Code().IsMatch(start));
    }

    /// <summary>A near-number that makes a likely label in a first column, such as "2D lidar", "1st", "12 Main Street" or "3-7".</summary>
    public static bool IsLikeLabel(string cell) => cell.Length <= Longest && Label().IsMatch(cell);

    /// <summary>The name of a column that tends to number the rows.</summary>
    public static bool IsCounterName(string name) => name.Length is > 1 and <= Longest && CounterName().IsMatch(name);

    private static bool IsAmong(ReadOnlySpan<char> cell, ReadOnlySpan<string> words)
    {
        foreach (string word in words)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex(@"^[-+\u2212]?\d{1,3} ?/ ?\d+$")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^(-?[A-Za-z][\w.]*\(\[*[-+]?\.?\d.*\)([*/].*)?$|-?(pi|π)[*/]\d|(USD|EUR|GBP|CHF|JPY|US\$|R\$) ?\d[\d.,' ]*$)")]
    private static partial Regex Call();

    [GeneratedRegex(
        @"^((\d{4}([-/.])\d\d?\3\d\d?|\d\d?([-/.])\d\d?\4\d{2,4}|\d{4}[-/](\d\d|[QW]\d\d?)|\d{4}Q\d|\d\d?[- ][A-Z][a-z]{2,8}[- ]\d{2,4})([T ].*)?"
        + @"|\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AaPp][Mm])?)$")]
    private static partial Regex DateOrTime();

    /// <summary>A part number, a hash or a UUID.</summary>
    [GeneratedRegex(@"^(?!0[xX]|\d+[eE]\d+$)(\d+\p{L}+\d[\w-]*|[\da-fA-F]{8}(-[\da-fA-F]+){4}|[\da-f]{16,})$")]
    private static partial Regex Code();

    [GeneratedRegex(
        @"^(\d+(st|nd|rd|th)\b.*|\d+[-_]?\p{L}+[-_ ]\w.*|\d+[-_]\p{L}.*|\d+ \p{L}+ \p{L}.*"
        + @"|\d+([-_]\d+)+|\d+(\.\d+){2,})$")]
    private static partial Regex Label();

    [GeneratedRegex(
        @"^((?i:run|trial|sample|obs|observation|row|case|item|record|serial|experiment|candidate|sensor|(run|std)[-_. ]?order)"
        + @"(?i:[-_. ]?(id|no|nr|num|number|#))?|(.*[-_. ])?(?i:id|idx|index|no|nr|num|number)|.*[a-z](Id|ID|No|Nr|Index|Number))\.?$")]
    private static partial Regex CounterName();
}
