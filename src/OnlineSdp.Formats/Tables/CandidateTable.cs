using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>The first of two tables: a variable with Aᵢ = aᵢaᵢᵀ for each row aᵢ.</summary>
internal sealed class CandidateTable
{
    private const int BytesPerVariable = 64;

    public CandidateTable(LineReader lines, ReadOptions options)
    {
        var table = Table.Open(lines, options, candidates: null);
        (File, Names, HasTentativeNames, Ignored) = (lines.File, table.Names, table.HasTentativeNames, table.Ignored);
        if (table.Width == 0)
        {
            throw lines.Refuse(
                table.HeadLine, "The table has no columns of coordinates. Add some, or give --separator if the cells are split wrongly.");
        }

        var row = new VectorBuffer();
        try
        {
            Limits.RequireMemory(BytesPerVariable * (table.RowCount ?? 0), $"A table of {table.RowCount} candidates");
            var builder = new CoveringProblemBuilder(table.Width, options.Tolerance);
            while (table.Next(row))
            {
                row.AddRankOneTo(builder, table.Cost, table.Upper, table.Name);
            }

            Problem = builder.Count > 0
                ? builder.Build()
                : throw lines.Refuse(table.HeadLine, "The table has no rows of numbers. Add a row for each candidate, or give --separator.");
        }
        catch (CoveringInputException error)
        {
            throw lines.Refuse(Math.Max(table.Line, table.HeadLine), error.Message, error);
        }
    }

    public string File { get; }

    public string[]? Names { get; }

    public bool HasTentativeNames { get; }

    public string[] Ignored { get; }

    public CoveringProblem Problem { get; }
}
