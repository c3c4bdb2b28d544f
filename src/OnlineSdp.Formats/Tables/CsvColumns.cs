using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

internal enum ColumnRole
{
    Coordinate,
    Cost,
    Upper,
    Name,

    /// <summary>Row labels, which serve as names when no column is called so.</summary>
    Label,

    /// <summary>Words, which are passed over as long as no number appears among them.</summary>
    Remark,

    /// <summary>Left out by request, or because it numbers the rows beside their names.</summary>
    Ignored,

    /// <summary>A margin, which must stay empty.</summary>
    Blank,
}

/// <summary>What each column of a table holds.</summary>
internal sealed class CsvColumns
{
    private static readonly string[] LabelNames = ["id", "index", "label", "#"];

    private readonly string[]? names;

    public CsvColumns(CsvHeader header, IReadOnlyList<string> ignore, CandidateTable? candidates, LineReader lines)
    {
        List<SampleRow> values = header.Values;
        if (header.Names is SampleRow names)
        {
            bool shifted = values.Count > 0 && CsvHeader.OmitsLabelCell(names, values[0]);
            this.names = shifted ? ["", .. names.Cells[..names.Extent]] : names.Cells[..names.Extent];
            Line = names.Line;
            Roles = FromNames(this.names, values, ignore, candidates, lines);
            CoordinateNames = [.. this.names.Where((_, column) => Roles[column] == ColumnRole.Coordinate)];
        }
        else
        {
            Line = values.Count > 0
                ? values[0].Line
                : throw lines.Refuse(1, "The table has no rows of numbers. Check the file, or give --separator.");
            Roles = FromValues(values, lines);
        }

        for (int column = 0; column < Roles.Length; column++)
        {
            if (Roles[column] is ColumnRole.Label or ColumnRole.Remark)
            {
                string role = Roles[column] == ColumnRole.Label ? "row labels" : "remarks";
                lines.Note(Line, $"Read {Describe(column)} as {role}, not as a coordinate.");
            }
        }

        NameColumn = Array.IndexOf(Roles, ColumnRole.Name) is int named and >= 0 ? named : Array.LastIndexOf(Roles, ColumnRole.Label);
    }

    /// <summary>The line that the roles were told from.</summary>
    public long Line { get; }

    public ColumnRole[] Roles { get; }

    public string[]? CoordinateNames { get; }

    /// <summary>The requests to ignore a column that this table met.</summary>
    public List<string> Ignored { get; } = [];

    /// <summary>The column that names the rows, or -1.</summary>
    public int NameColumn { get; }

    public static ColumnRole? Reserved(string name) =>
        name.Equals("cost", StringComparison.OrdinalIgnoreCase) ? ColumnRole.Cost
        : name.Equals("upper", StringComparison.OrdinalIgnoreCase) ? ColumnRole.Upper
        : name.Equals("name", StringComparison.OrdinalIgnoreCase) ? ColumnRole.Name
        : null;

    public string Describe(int column) =>
        names is not null && column < names.Length && names[column].Length > 0 ? $"column {Quote.Of(names[column])}" : $"column {column + 1}";

    /// <summary>Whether a column has only words. Anything like a number or a boolean makes it data, to be read or refused by its cell.</summary>
    private static bool HoldsText(List<SampleRow> values, int column, bool leading)
    {
        string[] cells = [.. values.Select(row => row[column]).Where(cell => cell.Length > 0)];
        int flags = cells.Count(cell => CellKinds.Boolean(cell) is not null || CellKinds.IsFlag(cell));
        if (!values.Exists(row => row.IsText(column)) || values.Exists(row => row.IsNumber(column) || CellKinds.IsTrueOrFalse(row[column]))
            || (2 * flags > cells.Length && (!leading || cells.Distinct().Count() < cells.Length)))
        {
            return false;
        }

        // Labels may start with a digit, if they read as names or stand among some.
        string[] near = Array.FindAll(cells, cell => CellKinds.IsNearNumber(cell) && !(leading && CellKinds.IsLikeLabel(cell)));
        bool codes = near.All(cell => char.IsAsciiDigit(cell[0]) && cell.All(char.IsLetterOrDigit));
        bool vary = near.Select(cell => cell[^1]).Distinct().Count() > 1 && near.All(cell => char.IsUpper(cell[^1]));
        return near.Length == 0 || (leading && codes && (near.Length < values.Count(row => row.IsText(column)) || vary));
    }

    private static bool CountsRows(List<SampleRow> values, int column, long first) =>
        values.Index().All(row => Whole(row.Item[column]) == first + row.Index);

    /// <summary>A frame of floats writes its row numbers as 1.0.</summary>
    private static long? Whole(string cell) => long.TryParse(cell is [.., '.' or ',', '0'] ? cell[..^2] : cell, out long number) ? number : null;

    /// <summary>A column such as Run is a label if it counts the candidates. The demands follow them, however their own rows are numbered.</summary>
    private static bool IsCounter(string name, List<SampleRow> values, int column, CandidateTable? candidates)
    {
        if (!values.TrueForAll(row => Whole(row[column]) is not null))
        {
            return false;
        }

        bool counts = values.Count > 0 && Whole(values[0][column]) is long first && CountsRows(values, column, first)
            && values.Count >= (first is 0 or 1 ? (candidates is null ? 2 : 1) : 3);
        return candidates?.Names is string[] known
            ? CellKinds.IsCounterName(name) && !known.Any(other => IsSameName(other, name))
            : counts && CellKinds.IsCounterName(name);
    }

    private static bool IsSameName(string first, string second) => Names.Key(first).Equals(Names.Key(second), StringComparison.OrdinalIgnoreCase);

    private static bool IsEmpty(List<SampleRow> values, int column) => values.TrueForAll(row => row[column].Length == 0);

    private static ColumnRole[] FromValues(List<SampleRow> values, LineReader lines)
    {
        var roles = new ColumnRole[values.Max(row => Math.Min(row.Extent, values[0].Cells.Length))];
        int start = 0;
        for (; IsEmpty(values, start); start++)
        {
            roles[start] = ColumnRole.Blank;
        }

        bool quotedAlone = values.TrueForAll(row => row.IsQuoted(start) && !row.IsQuoted(start + 1) && row[start].All(char.IsAsciiDigit));
        if (roles.Length > start + 1 && (HoldsText(values, start, leading: true) || quotedAlone))
        {
            roles[start] = ColumnRole.Label;
        }
        else if (values.Count > 2 && (CountsRows(values, start, 0) || CountsRows(values, start, 1)))
        {
            lines.Note(
                values[0].Line, "The first column counts the rows, but was read as a coordinate. If it labels them, add a header and call it name.");
        }

        return roles;
    }

    private ColumnRole[] FromNames(string[] names, List<SampleRow> values, IReadOnlyList<string> ignore, CandidateTable? candidates, LineReader lines)
    {
        var roles = new ColumnRole[names.Length];
        foreach (string request in ignore)
        {
            // Letter case counts only where the table needs it.
            bool exact = names.Contains(request);
            foreach (int column in Enumerable.Range(0, names.Length).Where(k => exact ? names[k] == request : IsSameName(names[k], request)))
            {
                roles[column] = ColumnRole.Ignored;
                Ignored.Add(request);
            }
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        bool leading = true;
        for (int column = 0; column < names.Length; column++)
        {
            if (roles[column] == ColumnRole.Ignored)
            {
                continue;
            }

            string name = names[column];
            bool unnamed = name.Length == 0 || name.StartsWith("Unnamed: ", StringComparison.Ordinal);
            roles[column] = Reserved(name) ?? (
                unnamed ? (leading && !IsEmpty(values, column) ? ColumnRole.Label : ColumnRole.Blank)
                : leading && LabelNames.Contains(name, StringComparer.OrdinalIgnoreCase) ? ColumnRole.Label
                : HoldsText(values, column, leading) ? (leading ? ColumnRole.Label : ColumnRole.Remark)
                : IsCounter(name, values, column, candidates) ? (leading ? ColumnRole.Label : ColumnRole.Ignored)
                : ColumnRole.Coordinate);
            if (roles[column] == ColumnRole.Ignored)
            {
                lines.Note(Line, $"Read {Describe(column)} as the rows' numbers, not as a coordinate.");
            }
            else if (roles[column] == ColumnRole.Coordinate && leading && candidates is null && CellKinds.IsCounterName(name))
            {
                lines.Note(Line, $"Read {Describe(column)} as a coordinate. If it only labels the rows, leave it out with --ignore.");
            }

            leading &= unnamed;
            if (!unnamed && !seen.Add(Reserved(name) is null ? name : name.ToLowerInvariant()))
            {
                throw lines.Refuse(Line, $"Two columns are named {Quote.Of(name)}. Rename or remove one.");
            }
        }

        return roles;
    }
}
