using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>Numbers as spreadsheets write them. One table has one decimal mark, which the first number that shows it settles.</summary>
/// <param name="mark">The decimal mark, if the caller gave it.</param>
/// <param name="sample">The first rows, where a number such as 1,234 looks for one that settles the mark.</param>
/// <param name="lines">For notes.</param>
internal sealed class CellNumbers(char? mark, CsvSample sample, LineReader lines)
{
    private bool groupsNoted;

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _, out _) || TryParse(cell, ',', out _, out _);

    /// <summary>Parses a cell's content.</summary>
    /// <returns>Null, or why the cell is refused.</returns>
    public string? Parse(ReadOnlySpan<char> cell, long line, out double value)
    {
        if (mark is null && cell.ContainsAny('.', ',') && IsNumber(cell))
        {
            mark = MarkShownBy(cell) ?? MarkInSample() ?? UsualMark(cell, line);
            if (mark is null)
            {
                value = 0;
                return $"{Quote.Of(cell)} is ambiguous: its mark may begin decimals or group thousands. Say which with --decimal.";
            }
        }

        if (!TryParse(cell, mark ?? '.', out value, out bool grouped))
        {
            return cell.IsEmpty ? "the cell is empty, and an empty cell is not a zero. Write 0 if that is meant."
                : IsNumber(cell) ? $"{Quote.Of(cell)} does not fit the table's decimal mark, '{mark}'. Use one mark throughout, or give --decimal."
                : Numbers.Explain(System.Text.Encoding.UTF8.GetBytes(cell.ToArray()));
        }

        if (grouped && !groupsNoted)
        {
            groupsNoted = true;
            lines.Note(line, $"{Quote.Of(cell)} was read as {Quote.Of(value)}, and so are other numbers with grouped thousands.");
        }

        return null;
    }

    private static char? MarkShownBy(ReadOnlySpan<char> cell) => (TryParse(cell, '.', out _, out _), TryParse(cell, ',', out _, out _)) switch
    {
        (true, false) => '.',
        (false, true) => ',',
        _ => null,
    };

    private static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value, out bool grouped)
    {
        (value, grouped) = (0, false);
        Span<byte> plain = cell.Length <= 64 ? stackalloc byte[64] : new byte[cell.Length];
        int length = 0, digits = 0;
        char groupMark = default;
        bool inWholePart = true;
        foreach (char c in cell)
        {
            if (char.IsAsciiDigit(c))
            {
                plain[length++] = (byte)c;
                digits += inWholePart ? 1 : 0;
            }
            else if (c != mark && c is '.' or ',' or ' ' or '\'' or '\u2019' or '\u00A0' or '\u202F')
            {
                bool fits = grouped ? digits == 3 && c == groupMark : digits is >= 1 and <= 3 && plain[length - digits] != '0';
                if (!inWholePart || !fits)
                {
                    return false;
                }

                (grouped, groupMark, digits) = (true, c, 0);
            }
            else
            {
                inWholePart &= length == 0 && c != mark;
                plain[length++] = (byte)(c == mark ? '.' : c == '\u2212' ? '-' : char.IsAscii(c) ? c : '?');
            }
        }

        return (!grouped || (digits == 3 && !plain[..length].ContainsAny("eEdD"u8))) && Numbers.TryParse(plain[..length], out value);
    }

    private char? MarkInSample()
    {
        foreach (string cell in sample.NumericCells())
        {
            if (MarkShownBy(cell) is char shown)
            {
                return shown;
            }
        }

        return null;
    }

    /// <summary>Semicolons come from places that write 1.234 for a thousand and more; elsewhere a point begins decimals.</summary>
    private char? UsualMark(ReadOnlySpan<char> cell, long line)
    {
        if (cell.Contains(',') || sample.Separator == ';')
        {
            return null;
        }

        if (sample.Separator is '\t' or CsvRecords.TabRuns or '|')
        {
            lines.Note(line, $"The point in {Quote.Of(cell)} was read as a decimal point. If it groups thousands, give --decimal.");
        }

        return '.';
    }
}
