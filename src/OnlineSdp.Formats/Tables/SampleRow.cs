namespace OnlineSdp.Formats.Tables;

/// <summary>One of a table's first rows, split into cells and sized up.</summary>
internal sealed class SampleRow
{
    private static readonly string[] MissingMarks =
        ["na", "n/a", "nan", "null", "none", "inf", "-inf", "infinity", "-", "#n/a", "#value!", "#div/0!", "#ref!"];

    private readonly string[] raw;
    private readonly bool[] isNumber;

    public SampleRow(CsvSample.Record record, string[] raw)
    {
        (Record, this.raw, isNumber, Cells) = (record, raw, new bool[raw.Length], new string[raw.Length]);
        for (int k = 0; k < raw.Length; k++)
        {
            string cell = Cells[k] = CsvRecords.Unquote(raw[k]);
            if (cell.Length > 0)
            {
                isNumber[k] = CellNumbers.IsNumber(cell);
                Extent = k + 1;
                Filled++;
                Numbers += isNumber[k] ? 1 : 0;
                Booleans += IsBoolean(k) ? 1 : 0;
                Texts += IsText(k) ? 1 : 0;
                HasReservedName |= !isNumber[k] && CsvColumns.Reserved(cell) is not null;
            }
        }
    }

    public CsvSample.Record Record { get; }

    public long Line => Record.Line;

    public string[] Cells { get; }

    /// <summary>The position after the last cell that is not empty.</summary>
    public int Extent { get; }

    public int Filled { get; }

    public int Numbers { get; }

    public int Booleans { get; }

    public int Texts { get; }

    public bool HasReservedName { get; }

    /// <summary>Whether the row has numbers, or nothing but a label and booleans, fractions or the marks for missing numbers.</summary>
    public bool HasValues => !Record.IsComment
        && (Numbers > 0 || (Filled > Texts && Texts <= 1 && (Filled > Texts + Booleans || Texts == 0 || !IsNo(Start))));

    /// <summary>The position of the first cell that is not empty.</summary>
    public int Start => Array.FindIndex(Cells, cell => cell.Length > 0);

    /// <summary>The cell's content; empty past the row's end.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsNumber(int column) => column < Cells.Length && isNumber[column];

    public bool IsBoolean(int column) => CellKinds.Boolean(this[column]) is not null;

    public bool IsText(int column) => this[column].Length > 0 && !isNumber[column] && !IsBoolean(column) && !CellKinds.IsFraction(Cells[column])
        && !MissingMarks.Contains(Cells[column], StringComparer.OrdinalIgnoreCase);

    public bool IsQuoted(int column) => column < Cells.Length && CsvRecords.IsQuoted(raw[column]);

    /// <summary>Whether the cells from <paramref name="column"/> on are the plain integers that count up from <paramref name="first"/>.</summary>
    public bool CountsUp(int column, long first)
    {
        for (int k = column; k < Extent; k++)
        {
            if (Cells[k] != (first + k - column).ToString(System.Globalization.CultureInfo.InvariantCulture))
            {
                return false;
            }
        }

        return column < Extent;
    }

    /// <summary>As the first of two names, "No" heads the rows' numbers.</summary>
    private bool IsNo(int column) => this[column].Equals("no", StringComparison.OrdinalIgnoreCase);
}
