using OnlineSdp.Formats.Lists;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>Rows of coordinates, each with an optional cost, bound and name.</summary>
internal abstract class Table
{
    /// <summary>The number of coordinates.</summary>
    public int Width { get; protected init; }

    /// <summary>The coordinates' names, when the table has them.</summary>
    public string[]? Names { get; protected init; }

    /// <summary>The line that settles the columns: the header, or else the first row or the size.</summary>
    public long HeadLine { get; protected init; }

    public long? RowCount { get; protected init; }

    /// <summary>The line of the current row.</summary>
    public long Line { get; protected set; }

    public double Cost { get; protected set; } = 1;

    public double Upper { get; protected set; } = double.PositiveInfinity;

    public string? Name { get; protected set; }

    /// <summary>Whether the names come from a comment, and so may be no names at all.</summary>
    public bool HasTentativeNames { get; protected init; }

    /// <summary>The names of the columns that were left out by request.</summary>
    public string[] Ignored { get; protected init; } = [];

    /// <summary>The candidates' coordinate that is named owned, and may turn out not to be one; or -1. An empty cell there is NaN.</summary>
    public int OwnedColumn { get; protected init; } = -1;

    public static bool IsOwned(string name) => name.Equals("owned", StringComparison.OrdinalIgnoreCase);

    public static bool IsArray(LineReader lines) => lines.Start(KnownFormats.NumPy.Length).StartsWith(KnownFormats.NumPy);

    /// <summary>Opens delimited text, a Matrix Market file or a NumPy array.</summary>
    /// <param name="lines">The text.</param>
    /// <param name="options">The caller's answers to what is ambiguous.</param>
    /// <param name="candidates">For the demands, the candidates; null for the candidates themselves.</param>
    public static Table Open(LineReader lines, ReadOptions options, CandidateTable? candidates)
    {
        if (IsArray(lines))
        {
            return new NumPyTable(lines, candidates?.LeastWidth);
        }

        lines.KeepAll();
        if (!lines.NextFilled())
        {
            throw lines.Refuse("The table is empty. Check that it was saved in full.");
        }

        bool matrixMarket = MatrixMarketReader.IsBanner(lines.Trimmed);
        lines.Rewind();
        return matrixMarket ? new MatrixMarketTable(lines) : new CsvTable(lines, options, candidates);
    }

    public abstract bool Next(VectorBuffer row);
}
