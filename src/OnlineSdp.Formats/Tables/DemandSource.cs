using OnlineSdp.Formats.Text;
using static OnlineSdp.Formats.Text.Names;

namespace OnlineSdp.Formats.Tables;

/// <summary>The second of two tables: a step B += ggᵀ for each row g, with its columns put in the candidates' order.</summary>
internal sealed class DemandSource : IInstanceSource
{
    private readonly Table table;
    private readonly int[]? coordinates;
    private readonly VectorBuffer row = new();

    public DemandSource(CandidateTable candidates, LineReader lines, ReadOptions options)
    {
        table = Table.Open(lines, options, candidates);
        Problem = candidates.Build(table);
        if (options.Ignore.FirstOrDefault(name => !candidates.Ignored.Contains(name) && !table.Ignored.Contains(name)) is string unknown)
        {
            throw lines.Refuse(table.HeadLine, $"Neither table has a column named {Quote.Of(unknown)} to ignore. Check its spelling.");
        }

        bool isComment = AreOnlyWords(candidates, table);
        if (candidates.Names is not null && table.Names is not null && !isComment)
        {
            coordinates = Match(candidates.Names, table.Names, candidates.File, lines);
        }
        else if (table.Width != Problem.Dimension)
        {
            throw lines.Refuse(
                table.HeadLine,
                $"The demands have {table.Width} coordinates, but the candidates in {candidates.File} have {Problem.Dimension}. "
                + "Give both the same columns; costs, bounds and labels need a header that calls them cost, upper and name.");
        }
        else if (candidates.Names is not null || table.Names is not null)
        {
            string cause = isComment ? "The comment above a table does not name its columns" : "Only one of the tables names its columns";
            lines.Note(table.HeadLine, $"{cause}, so they were matched by position.");
        }
    }

    public CoveringProblem Problem { get; }

    public long? StepCount => table.RowCount;

    public bool Read(Step step, StepHash hash)
    {
        if (!table.Next(coordinates is null ? step.Factor : row))
        {
            return false;
        }

        (step.Kind, step.Line) = (StepKind.Factor, table.Line);
        if (coordinates is not null)
        {
            step.Factor.Clear(sparse: false);
            Span<double> ordered = step.Factor.Value.Extend(coordinates.Length);
            for (int column = 0; column < coordinates.Length; column++)
            {
                ordered[coordinates[column]] = row.Value[column];
            }
        }

        return true;
    }

    /// <summary>A comment with a word for each column is no header if the other table shares none of them, or is such a comment too.</summary>
    private static bool AreOnlyWords(CandidateTable candidates, Table demands)
    {
        if (candidates.Names is null || demands.Names is null || !(candidates.HasTentativeNames || demands.HasTentativeNames))
        {
            return false;
        }

        var known = new HashSet<string>(candidates.Names.Select(Key), StringComparer.OrdinalIgnoreCase);
        int shared = demands.Names.Count(name => known.Contains(Key(name)));
        int inPlace = candidates.Names.Zip(demands.Names).Count(pair => known.Comparer.Equals(Key(pair.First), Key(pair.Second)));
        return shared == 0 || (candidates.HasTentativeNames && demands.HasTentativeNames && shared == inPlace && shared < demands.Names.Length);
    }

    private int[] Match(string[] candidates, string[] demands, string candidateFile, LineReader lines)
    {
        // Letter case counts only where the candidates need it to tell two columns apart.
        string[] keys = Array.ConvertAll(candidates, Key);
        bool caseMatters = new HashSet<string>(keys, StringComparer.OrdinalIgnoreCase).Count < keys.Length;
        var open = new Dictionary<string, int>(caseMatters ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        for (int coordinate = 0; coordinate < keys.Length; coordinate++)
        {
            if (!open.TryAdd(keys[coordinate], coordinate))
            {
                throw Mismatch($"The candidates in {candidateFile} have two columns named {Quote.Of(keys[coordinate])}.");
            }
        }

        int[] coordinates = new int[demands.Length];
        for (int column = 0; column < demands.Length; column++)
        {
            if (!open.Remove(Key(demands[column]), out coordinates[column]))
            {
                throw Mismatch($"The demands have a column {Quote.Of(demands[column])} that matches none of the candidates' in {candidateFile}.");
            }
        }

        return open.Count == 0
            ? coordinates
            : throw Mismatch($"The demands lack the column {Quote.Of(candidates[open.Values.Min()])} that the candidates in {candidateFile} have.");

        InputFormatException Mismatch(string cause) => lines.Refuse(
            table.HeadLine, $"{cause} Give both tables the same columns, apart from cost, upper and name, or leave one out with --ignore.");
    }
}
