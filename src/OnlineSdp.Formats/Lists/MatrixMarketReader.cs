using System.Text;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>The stored entries of a real Matrix Market matrix, in coordinate or array layout.</summary>
internal sealed class MatrixMarketReader
{
    private const string Banner = "'%%MatrixMarket matrix coordinate real general'";
    private const string MissingSizeLine = " Check that the size line is not missing or commented out.";

    private readonly WordReader words;
    private readonly bool pattern;
    private readonly bool integer;
    private readonly long declared;
    private readonly long sizeLine;
    private long read;
    private int row;
    private int column;

    public MatrixMarketReader(LineReader lines, int maxRows, int maxColumns)
    {
        string[] banner = ReadBanner(lines);
        (IsArray, pattern, integer) = (banner[2] == "array", banner[3] == "pattern", banner[3].EndsWith("integer", StringComparison.Ordinal));
        MirrorSign = banner[4] switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };
        words = new WordReader(lines) { Advice = MissingSizeLine };
        if (!words.NextLine())
        {
            throw lines.Refuse("The file ends before the size line. Copy the file again.");
        }

        sizeLine = lines.Line;
        Rows = (int)words.Count("the number of rows", maxRows);
        Columns = (int)words.Count("the number of columns", maxColumns);
        if (MirrorSign != 0 && Rows != Columns)
        {
            throw lines.Refuse($"A {banner[4]} matrix is square, but this one is {Rows} by {Columns}. Correct it.{MissingSizeLine}");
        }

        declared = !IsArray ? words.Count("the number of entries", 1L << 53)
            : MirrorSign == 0 ? (long)Rows * Columns
            : (long)Rows * (Rows + MirrorSign) / 2;
        words.EndLine(IsArray ? "the numbers of rows and columns" : "the numbers of rows, columns and entries");
        (row, words.Advice) = (FirstRow, "");
    }

    public int Rows { get; }

    public int Columns { get; }

    public bool IsArray { get; }

    /// <summary>What an entry is multiplied by in the triangle that is not stored; 0 for a general matrix.</summary>
    public int MirrorSign { get; }

    private int FirstRow => MirrorSign == 0 ? 0 : MirrorSign > 0 ? column : column + 1;

    public static bool IsBanner(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> rest = line.TrimStart("% "u8);
        return line.StartsWith((byte)'%') && rest.Length >= 12 && Ascii.EqualsIgnoreCase(rest[..12], "MatrixMarket"u8);
    }

    /// <summary>Reads an entry, counted from 0. At the end it checks the declared count.</summary>
    public bool Next(out int row, out int column, out double value)
    {
        LineReader lines = words.Lines;
        (row, column, value) = (this.row, this.column, 1);
        bool more = words.NextLine();
        if (more != (read < declared))
        {
            throw lines.Refuse(
                $"The size line, line {sizeLine}, declares {declared} entries, but the file {(more ? "goes on" : $"ends after {read}")}. "
                + "Correct the count, or copy the file again.");
        }

        if (!more)
        {
            return false;
        }

        read++;
        if (!IsArray)
        {
            (row, column) = (words.Index("the row", Rows), words.Index("the column", Columns));
        }
        else if (++this.row == Rows)
        {
            this.column++;
            this.row = FirstRow;
        }

        value = pattern ? 1 : words.Number("the value");
        words.EndLine(IsArray ? "one value on each line" : pattern ? "'row column' in a pattern matrix" : "'row column value'");
        if (integer && !double.IsInteger(value))
        {
            throw lines.Refuse($"The matrix is declared integer, but this entry is {Quote.Of(value)}. Declare it real.");
        }

        return MirrorSign >= 0 || row != column || value == 0
            ? true
            : throw lines.Refuse("A skew-symmetric matrix has no entries on its diagonal. Remove this one, or declare the matrix general.");
    }

    public InputFormatException Repeated(int row, int column, long line, long firstLine) => words.Lines.Refuse(
        line,
        $"Entry ({row + 1}, {column + 1}) repeats the one on line {firstLine}, and programs differ on whether to add the two. Give each entry once"
        + (MirrorSign == 0 ? "." : ", in one triangle."));

    private static string[] ReadBanner(LineReader lines)
    {
        while (lines.NextFilled() && !IsBanner(lines.Trimmed) && lines.Trimmed[0] is (byte)'%' or (byte)'#')
        {
        }

        string[] words = IsBanner(lines.Trimmed) && lines.Trimmed.Length < 1000
            ? Encoding.UTF8.GetString(lines.Trimmed.TrimStart("% "u8)).ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            : [];
        return words switch
        {
            [_, _, _, "complex", _] => throw lines.Refuse("The matrix is complex. Give a real, integer or pattern matrix."),
            [_, _, "array", "pattern", _] => throw lines.Refuse("An array cannot be a pattern. Declare it 'coordinate' or 'real'."),
            [_, "matrix", "coordinate" or "array", "real" or "double" or "integer" or "unsigned-integer" or "pattern",
                "general" or "symmetric" or "skew-symmetric" or "hermitian"] => words,
            _ => throw lines.Refuse($"This is not the first line of a Matrix Market matrix. Begin with a line such as {Banner}."),
        };
    }
}
