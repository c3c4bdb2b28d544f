using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>Finds where a table's values begin, and which of the rows above them names the columns.</summary>
internal sealed class CsvHeader
{
    private readonly LineReader lines;

    public CsvHeader(List<SampleRow> sample, bool? expected, char separator, LineReader lines)
    {
        this.lines = lines;
        List<SampleRow> rows = sample.FindAll(row => row.Filled > 0);
        int first = FirstValues(rows);
        if (rows[..first].Find(row => row.Record.Text.Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase)) is SampleRow banner)
        {
            // Read as delimited text, its size and indices would pass for coordinates.
            throw lines.Refuse(banner.Line, "A Matrix Market banner must be the first thing in the file. Remove what stands before it.");
        }

        int header = first < rows.Count ? FittingHeader(rows, first) : rows.FindLastIndex(row => !row.Record.IsComment);
        if (expected == false)
        {
            header = -1;
        }
        else if (header >= 0)
        {
            RequireNoRival(sample, rows, header, first);
        }
        else if (first < rows.Count && (expected == true || IsNumericHeader(rows, first)))
        {
            header = first++;
        }
        else if (first > 0 && first < rows.Count && LooksLikeBrokenHeader(rows[first - 1], rows[first], separator))
        {
            header = first - 1;
        }

        Names = header < 0 ? null : rows[header];
        Values = rows[first..].FindAll(row => !row.Record.IsComment);
        foreach (SampleRow row in rows[..first].Where(row => row != Names))
        {
            lines.Note(row.Line, $"Skipped the {(row.Record.IsComment ? "comment" : "title row")} {Quote.Of(row.Record.Text)}.");
        }

        FirstLine = first < rows.Count ? rows[first].Line : sample.Count > 0 ? sample[^1].Line + 1 : 0;
    }

    /// <summary>The header, if there is one.</summary>
    public SampleRow? Names { get; }

    /// <summary>The first rows of values.</summary>
    public List<SampleRow> Values { get; }

    /// <summary>Records that begin before this line hold no values.</summary>
    public long FirstLine { get; }

    /// <summary>What pandas writes for a frame with no column names: an empty cell over the index, then 0, 1, 2.</summary>
    public static bool IsIndexedDefault(SampleRow row) => row[0].Length == 0 && row.CountsUp(1, 0);

    /// <summary>R leaves out the header's cell over the row names, and quotes those.</summary>
    public static bool OmitsLabelCell(SampleRow header, SampleRow values) =>
        header.Cells.Length == values.Cells.Length - 1 && header.Extent >= values.Extent - 1
        && (header.Filled > 1 && values.IsText(0) || values.IsQuoted(0) && !values.IsQuoted(values.Extent - 1) && !values[0].Contains(','));

    private static bool Fits(SampleRow header, SampleRow values) => header.HasReservedName && !header.Record.IsComment
        || (header.Extent >= values.Extent && header.Extent <= values.Cells.Length)
        || OmitsLabelCell(header, values);

    private static int FirstValues(List<SampleRow> rows)
    {
        for (int k = 0; k < rows.Count; k++)
        {
            if (!rows[k].HasValues || (rows[k].HasReservedName && !rows[..k].Exists(row => row.HasReservedName || Fits(row, rows[k]))))
            {
                continue;
            }

            // "Exported;2024" is a title if a wider row of names, with values under it, comes before any other row of values.
            int names = rows.FindIndex(k + 1, row => !row.Record.IsComment && (row.Numbers == 0 ? row.Filled > rows[k].Filled : row.Texts == 0));
            bool title = rows[k].IsText(rows[k].Start) && names >= 0 && names + 1 < rows.Count && !rows[names].HasValues
                && Fits(rows[names], rows[names + 1]) && !rows[..k].Exists(row => row.Filled >= rows[names].Filled);
            if (!title)
            {
                return k;
            }
        }

        return rows.Count;
    }

    private static int FittingHeader(List<SampleRow> rows, int first)
    {
        int header = rows[..first].FindLastIndex(row => !row.Record.IsComment && Fits(row, rows[first]));
        return header >= 0 ? header : rows[..first].FindLastIndex(row => Fits(row, rows[first]) && !IsRemark(row));
    }

    /// <summary>A comment such as Octave's "columns: 2".</summary>
    private static bool IsRemark(SampleRow comment) => comment.Numbers > 0 || Array.Exists(comment.Cells, cell => cell is [.., ':' or '=']);

    /// <summary>Names right above the values but of another number; taken for the header, they get the row refused for its length.</summary>
    private static bool LooksLikeBrokenHeader(SampleRow above, SampleRow values, char separator) =>
        !above.Record.IsComment && above.Filled > 1 && separator != ' ' && above.Line + 1 == values.Line;

    private void RequireNoRival(List<SampleRow> sample, List<SampleRow> rows, int header, int first)
    {
        SampleRow names = rows[header];
        SampleRow? stray = names.Record.IsComment ? null : rows[(header + 1)..first].Find(row => !row.Record.IsComment);
        int position = sample.IndexOf(names);
        if (stray is null && position > 0 && names.Filled > 1 && !names.Record.AfterBlankLine && !names.Record.IsComment)
        {
            SampleRow above = sample[position - 1];
            bool rival = !above.Record.IsComment && above.Filled > 1
                && (first < rows.Count ? Fits(above, rows[first]) : above.Extent == names.Extent);
            (names, stray) = rival && (above.HasReservedName || !names.HasReservedName) ? (above, names) : (names, null);
        }

        if (stray is not null)
        {
            throw lines.Refuse(
                stray.Line,
                $"The row {Quote.Of(stray.Record.Text)} has no numbers, and stands under what looks like the header, on line {names.Line}. "
                + "Remove or correct it; if the upper row is a title, put an empty line after it.");
        }
    }

    /// <summary>Whether the first row with numbers is a header all the same. Where it could well be either, it is refused.</summary>
    private bool IsNumericHeader(List<SampleRow> rows, int first)
    {
        SampleRow row = rows[first];
        List<SampleRow> below = rows[(first + 1)..].FindAll(other => other.HasValues);
        bool labelsBelow = below.Count > 0 && below.TrueForAll(other => other.IsText(0));
        bool booleanNames = row.Numbers == 0 && row.Booleans > 0 && below.Count > 0
            && Enumerable.Range(0, row.Extent).All(column => !row.IsBoolean(column) || below.TrueForAll(other => other.IsNumber(column)));
        if (booleanNames || IsIndexedDefault(row) || (row[0].Length == 0 && row.Filled == row.Extent - 1 && labelsBelow))
        {
            return true;
        }

        int start = row.IsText(row.Start) ? row.Start + 1 : row.Start;
        bool fromZero = row.CountsUp(start, 0);
        bool years = row.Numbers > 1 && int.TryParse(row[start], out int year) && year is >= 1900 and <= 2100 && row.CountsUp(start, year);
        bool decimalsBelow = below.Count > 0 && below.TrueForAll(other => other.Cells.Skip(start).All(cell => cell.AsSpan().ContainsAny('.', ',')));
        if (fromZero && row.Numbers > 2 && decimalsBelow)
        {
            lines.Note(row.Line, "This row was read as the column numbers that pandas writes. If it holds values, give --header false.");
            return true;
        }

        bool textOverNumber = start > row.Start && below.Count > 0 && below.TrueForAll(other => other.IsNumber(row.Start));
        if (years || textOverNumber || (fromZero && (row.Numbers > 2 || decimalsBelow)))
        {
            throw lines.Refuse(
                row.Line,
                $"The row {Quote.Of(row.Record.Text)} is ambiguous: it may be column names or values. Give --header true or false.");
        }

        if (fromZero)
        {
            lines.Note(row.Line, $"The row {Quote.Of(row.Record.Text)} was read as values. If it numbers the columns, give --header true.");
        }

        return false;
    }
}
