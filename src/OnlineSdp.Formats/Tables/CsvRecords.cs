using System.Text;
using nietras.SeparatedValues;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>Gathers lines into whole records for Sep to split. Left to read for itself, Sep would wait on a pipe to fill its buffer.</summary>
internal sealed class CsvRecords(LineReader lines)
{
    public const int MaxRecordBytes = 8 << 20;

    /// <summary>Stands for the separator of a table with one column.</summary>
    public const char NoSeparator = '~';

    /// <summary>Stands for any run of tabs, as lines columns up.</summary>
    public const char TabRuns = '\v';

    private readonly Buffer<char> text = new();

    /// <summary>The line on which the current record begins.</summary>
    public long Line { get; private set; }

    public ReadOnlySpan<char> Text => text.Span;

    /// <summary>A hash followed by a space, as NumPy writes; "#1" may be a row's name.</summary>
    public bool IsComment => Text.TrimStart() is ['#'] or ['#', ' ' or '#', ..];

    /// <summary>The character between the cells that <see cref="Append"/> writes.</summary>
    public static char Written(char separator) => separator == TabRuns ? '\t' : separator;

    public static SepReader Split(string records, char separator) => Sep.New(Written(separator))
        .Reader(static o => o with { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true }).FromText(records);

    /// <summary>Appends a record and a line end. Where runs separate, one outside quotes becomes one character.</summary>
    public static void Append(StringBuilder batch, ReadOnlySpan<char> record, char separator)
    {
        if (separator is not (' ' or TabRuns))
        {
            batch.Append(record).Append('\n');
            return;
        }

        bool quoted = false, gap = false;
        foreach (char c in separator == ' ' ? record.Trim() : record)
        {
            quoted ^= c == '"';
            bool space = !quoted && (c == '\t' || c == separator);
            if (!(space && gap))
            {
                batch.Append(space ? Written(separator) : c);
            }

            gap = space;
        }

        batch.Append('\n');
    }

    public static bool IsQuoted(ReadOnlySpan<char> cell) => cell.Trim() is ['"', .., '"'];

    /// <summary>The cell without its spaces and enclosing quotes.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        return cell is ['"', .. var inside, '"'] ? inside.Trim() : cell;
    }

    public static string Unquote(ReadOnlySpan<char> cell) =>
        IsQuoted(cell) ? Content(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : Content(cell).ToString();

    /// <summary>Reads the next record that is not a blank line.</summary>
    public bool Next()
    {
        text.Clear();
        if (!lines.NextFilled())
        {
            return false;
        }

        Line = lines.Line;
        bool open = AppendLine();
        if (!open || IsComment)
        {
            return true;
        }

        // Taken for the start of a quoted cell, an inch sign would swallow the rows up to the next one.
        if (Text[..Text.LastIndexOf('"')] is not ([] or [.., ',' or ';' or '\t' or '|' or ':' or ' ' or '"']))
        {
            throw lines.Refuse("A quotation mark stands in the middle of a cell. Put the cell in quotes, and double the mark inside it.");
        }

        while (open)
        {
            if (!lines.Next())
            {
                throw lines.Refuse(Line, "A quoted cell is never closed. Add the closing quotation mark, or remove the opening one.");
            }

            text.Add('\n');
            open ^= AppendLine();
        }

        return true;
    }

    /// <returns>Whether the line has an odd number of quotation marks.</returns>
    private bool AppendLine()
    {
        ReadOnlySpan<byte> line = lines.Current;
        if (line.Length > MaxRecordBytes - text.Count)
        {
            throw lines.Refuse(
                Line,
                $"The row is past the limit of {MaxRecordBytes >> 20} MB. Check for an unclosed quotation mark, or save the table as Matrix Market.");
        }

        Encoding.UTF8.GetChars(line, text.Extend(Encoding.UTF8.GetCharCount(line)));
        return line.Count((byte)'"') % 2 == 1;
    }
}
