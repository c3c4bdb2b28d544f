using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>The first of two tables: a variable with Aᵢ = aᵢaᵢᵀ for each row aᵢ.</summary>
internal sealed class CandidateTable
{
    private const int BytesPerVariable = 64;

    private readonly Table table;
    private readonly LineReader lines;
    private readonly ReadOptions options;

    /// <summary>Only the demands can tell whether a column named owned is a coordinate, so the rows of such a table wait for them.</summary>
    private readonly Queue<(long Line, double[] Cells, VariableTerms Terms)> waiting = new();
    private CoveringProblemBuilder? builder;

    public CandidateTable(LineReader lines, ReadOptions options)
    {
        (table, this.lines, this.options) = (Table.Open(lines, options, candidates: null), lines, options);
        Names = table.Names;
        if (table.Width == 0)
        {
            throw lines.Refuse(
                table.HeadLine, "The table has no columns of coordinates. Add some, or give --separator if the cells are split wrongly.");
        }

        try
        {
            ReadRows();
        }
        catch (CoveringInputException error)
        {
            throw lines.Refuse(Math.Max(table.Line, table.HeadLine), error.Message, error);
        }

        if ((builder?.Count ?? waiting.Count) == 0)
        {
            throw lines.Refuse(table.HeadLine, "The table has no rows of numbers. Add a row for each candidate, or give --separator.");
        }
    }

    public string File => lines.File;

    /// <summary>The coordinates' names. Until <see cref="Build"/>, they include any column named owned.</summary>
    public string[]? Names { get; private set; }

    public bool HasTentativeNames => table.HasTentativeNames;

    public string[] Ignored => table.Ignored;

    /// <summary>The fewest coordinates that a demand can have.</summary>
    public int LeastWidth => table.Width - (table.OwnedColumn >= 0 ? 1 : 0);

    /// <summary>Makes the problem, once the columns of the demands are known.</summary>
    public CoveringProblem Build(Table demands)
    {
        if (builder is null)
        {
            bool hasNames = demands.Names is not null && !demands.HasTentativeNames;
            AddWaiting(isCoordinate: hasNames ? Array.Exists(demands.Names!, Table.IsOwned) : demands.Width == table.Width);
        }

        (CoveringProblem problem, builder) = (builder!.Build(), null);
        return problem;
    }

    private void ReadRows()
    {
        Limits.RequireMemory(BytesPerVariable * (table.RowCount ?? 0), $"A table of {table.RowCount} candidates");
        builder = table.OwnedColumn < 0 ? new CoveringProblemBuilder(table.Width, options.Tolerance) : null;
        var row = new VectorBuffer();
        while (table.Next(row))
        {
            if (builder is null)
            {
                waiting.Enqueue((table.Line, [.. row.Value.Span], new(table.Cost, options.Bound(table.Upper), table.Name, 0)));
            }
            else
            {
                row.AddRankOneTo(builder, table.Cost, table.Upper, table.Name);
            }
        }
    }

    private void AddWaiting(bool isCoordinate)
    {
        (int column, long line) = (table.OwnedColumn, table.HeadLine);
        string subject = $"column {Quote.Of(Names![column])}";
        if (isCoordinate)
        {
            lines.Note(line, $"Read {subject} as a coordinate, not as amounts that are owned, since the demands have it too.");
        }

        Names = isCoordinate ? Names : [.. Names[..column], .. Names[(column + 1)..]];
        try
        {
            builder = new CoveringProblemBuilder(Names.Length, options.Tolerance);
            while (waiting.TryDequeue(out var row))
            {
                (line, double[] cells, VariableTerms terms) = row;
                bool isEmpty = double.IsNaN(cells[column]);
                if (isEmpty && isCoordinate)
                {
                    throw lines.Refuse(line, $"In {subject}, the cell is empty. Fill it in, or take that column out of the demands.");
                }

                int variable = builder.AddRankOne(
                    isCoordinate ? cells : [.. cells.AsSpan(0, column), .. cells.AsSpan(column + 1)], terms.Cost, terms.Upper, terms.Name);
                builder.SetOwned(variable, isCoordinate || isEmpty ? 0 : cells[column]);
            }
        }
        catch (CoveringInputException error)
        {
            throw lines.Refuse(line, error.Message, error);
        }
    }
}
