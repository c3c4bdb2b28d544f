using System.Text;
using nietras.SeparatedValues;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>The first records of a table, from which its separator, header and decimal mark are told.</summary>
internal sealed class CsvSample
{
    private const int MostRecords = 1000;
    private const int MostChars = 1 << 20;
    private const int LayoutValueRows = 24;

    /// <summary>In order of precedence: a comma or a space is the likeliest to be part of a cell.</summary>
    private const string Separators = "\t;|, ";

    private readonly List<Record> records = [];

    /// <summary>Reads the first records and leaves the reader where it began.</summary>
    /// <param name="lines">The text.</param>
    /// <param name="options">The caller's answers.</param>
    /// <param name="stopAtWidth">When rows are awaited one by one: the width of the first row of values, beyond which nothing is read.</param>
    public CsvSample(LineReader lines, ReadOptions options, int? stopAtWidth)
    {
        lines.KeepAll();
        char? given = options.Separator;
        var reader = new CsvRecords(lines);
        for (long chars = 0, end = 0; records.Count < MostRecords && (chars < MostChars || records.Count < 4) && reader.Next(); end = lines.Line)
        {
            ReadOnlySpan<char> text = reader.Text;
            chars += text.Length;
            if (end == 0 && text.Trim("\" ") is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', ',' or ';' or '|' or ':' or '\t', ..] hint)
            {
                given ??= hint[4];
                continue;
            }

            bool comment = reader.IsComment || (text.TrimStart() is ['#', var next, ..] && char.IsLetter(next) && !text.ContainsAny('/', '!'));
            var record = new Record(reader.Line, (comment ? text.TrimStart().TrimStart("# ") : text).ToString(), comment, reader.Line > end + 1);
            records.Add(record);
            if (stopAtWidth is int width && (given?.ToString() ?? Separators).Any(separator => IsFirstStep(Split(record, separator), width)))
            {
                break;
            }
        }

        lines.Rewind();
        Separator = given ?? Detect(options.DecimalMark);
        Rows = Head(Separator);
        if (given is null && Separator == '\t' && Rows.Exists(row => row.HasValues && HasGaps(row)) && Head(CsvRecords.TabRuns) is var lined
            && lined.Where(row => !row.Record.IsComment && (row.Filled > 1 || row.HasValues)).Select(row => row.Extent).Distinct().Count() == 1
            && !lined.Exists(row => row.HasValues && row.Start > 0) && !HasGapUnderName(Rows))
        {
            (Separator, Rows) = (CsvRecords.TabRuns, lined);
            lines.Note(Rows.Find(row => row.HasValues)!.Line, "Each run of tabs was read as one. If it holds empty cells, give --separator tab.");
        }
    }

    public char Separator { get; }

    /// <summary>Everything before the values, and the first rows of values. Rows of empty cells are among them.</summary>
    public List<SampleRow> Rows { get; }

    /// <summary>The line of the first row of values, and the columns that hold numbers; set once the header is known.</summary>
    public (long Line, Func<int, bool> IsNumeric) Values { get; set; } = (0, _ => true);

    public IEnumerable<string> NumericCells() => records
        .Where(record => record.Line >= Values.Line && !record.IsComment)
        .SelectMany(record => Split(record, Separator).Cells.Where((_, column) => Values.IsNumeric(column)));

    private static bool IsFirstStep(SampleRow row, int width) =>
        row.HasValues && !row.HasReservedName && (row.Numbers + row.Booleans >= width || row.Texts == 0) && !CsvHeader.IsIndexedDefault(row);

    private static bool HasGaps(SampleRow row) => row.Filled < row.Extent - row.Start;

    /// <summary>Whether single tabs give a header and rows of one length, so that a gap is an empty cell.</summary>
    private static bool HasGapUnderName(List<SampleRow> rows) => rows.Find(row => !row.HasValues && row.Filled > 1 && !HasGaps(row)) is { } names
        && rows.TrueForAll(row => !row.HasValues || row.Cells.Length == names.Cells.Length);

    private static bool HasSeveralNumbers(string cell) => cell.Split(' ').Count(word => CellNumbers.IsNumber(word)) > 1;

    private static SampleRow Split(Record record, char separator)
    {
        var text = new StringBuilder();
        CsvRecords.Append(text, record.Text, separator);
        using SepReader reader = CsvRecords.Split(text.ToString(), separator);
        string[] cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (int k = 0; k < cells.Length; k++)
        {
            cells[k] = reader.Current[k].Span.ToString();
        }

        return new SampleRow(record, cells);
    }

    private List<SampleRow> Head(char separator)
    {
        List<SampleRow> rows = [];
        for (int values = 0; rows.Count < records.Count && values < LayoutValueRows; values += rows[^1].HasValues ? 1 : 0)
        {
            rows.Add(Split(records[rows.Count], separator));
        }

        return rows;
    }

    /// <summary>
    /// The separator that splits the most rows into cells with numbers; then the one that leaves the fewest words among them; then, between
    /// comma and space, the one that gives more rows the same length. The first two count only later rows, since titles and names have digits too.
    /// </summary>
    private char Detect(char? decimalMark)
    {
        List<Record> head = [.. records.Where(record => !record.IsComment && record.Text.Any(char.IsLetterOrDigit)).Take(LayoutValueRows)];
        List<Record> numeric = head.FindAll(record => record.Text.AsSpan().ContainsAnyInRange('0', '9'));
        HashSet<Record> body = numeric.Count == 0 ? [.. head.TakeLast(1)] : [.. numeric.TakeLast(Math.Max(numeric.Count / 2, 1))];
        char best = CsvRecords.NoSeparator;
        (int, int, int) bestScore = (-1, 0, 0);

        // Rows such as 1,5 are taken for one column only where the caller says that the comma is the decimal mark.
        foreach (char separator in decimalMark == ',' ? $"\t;|{CsvRecords.NoSeparator}, " : Separators)
        {
            bool none = separator == CsvRecords.NoSeparator;
            bool occurs = none || body.Any(record => record.Text.Contains(separator));
            List<SampleRow> rows = occurs ? head.ConvertAll(record => Split(record, separator)) : [];
            List<SampleRow> split = rows.FindAll(row => body.Contains(row.Record) && (none || row.Cells.Length > 1));
            List<SampleRow> values = split.FindAll(row => row.HasValues);

            // Several numbers in one cell speak against the comma: "1 234,5" is not 1234 and 5.
            int words = values.Sum(row => row.Texts + (separator == ',' ? row.Cells.Count(HasSeveralNumbers) : 0));
            int alike = separator is ',' or ' ' && split.Count > 0 ? rows.Count(row => row.Cells.Length == split[^1].Cells.Length) : rows.Count;
            (int, int, int) score = (values.Count, -words, alike);
            if (split.Count > 0 && score.CompareTo(bestScore) > 0)
            {
                (best, bestScore) = (separator, score);
            }
        }

        // Later rows with one cell may be what is left of a table with more, as an earlier row of numbers would show.
        return bestScore.Item1 >= 0
            ? best
            : Separators.FirstOrDefault(separator => numeric.Exists(record => Split(record, separator).Numbers > 1), best);
    }

    /// <summary>A record's text, without the hash if it is a comment.</summary>
    internal sealed record Record(long Line, string Text, bool IsComment, bool AfterBlankLine);
}
