using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>Tells apart the three formats that begin with two counts, by following the body as each of them at once.</summary>
internal static class ListSniffer
{
    private const int EnoughLines = 64;

    /// <returns>The likeliest format, whether the file fits it as far as it was read, and whether that was to its end.</returns>
    public static (InputFormat Format, bool Fits, bool Ended) Sniff(WordReader words, long first, long second)
    {
        var byRow = new CoverWalk(leading: second, records: first, highest: second, costFirst: false);
        var byColumn = new CoverWalk(leading: 0, records: second, highest: first, costFirst: true);
        bool graph = true, ended = false;
        long lines = 0, edgeLines = 0, columnLines = 0;
        int edgeWidth = 0;
        InputFormat shape = second == 0 ? InputFormat.Graph : InputFormat.OrLibrary;
        while (words.Lines.MayLookFurther && !(ended = !words.NextLine()))
        {
            int width = 0;
            long count = -1;
            for (ReadOnlySpan<byte> word = words.Word(); !word.IsEmpty; word = words.Word(), width++)
            {
                long whole = Numbers.TryParseWhole(word, out long parsed) ? parsed : -1;
                graph &= width >= 2 || (whole >= 1 && whole <= first);
                count = width == 1 ? whole : count;
                byRow.Take(whole, width == 0);
                byColumn.Take(whole, width == 0);
            }

            lines++;
            edgeWidth = lines == 1 && width == 2 ? 2 : lines == 1 ? 3 : edgeWidth;
            edgeLines += width == edgeWidth || width == 3 ? 1 : 0;
            columnLines += count >= 0 && width == count + 2 ? 1 : 0;
            graph &= width == edgeWidth && lines <= second;
            if (graph && words.Lines.IsPipe)
            {
                // The writer may be waiting for the answer to this edge.
                return (InputFormat.Graph, true, false);
            }

            shape = 2 * edgeLines > lines && edgeLines >= columnLines ? InputFormat.Graph
                : 2 * columnLines > lines ? InputFormat.Rail
                : InputFormat.OrLibrary;
            bool contested = (shape != InputFormat.Graph && graph)
                || (shape != InputFormat.OrLibrary && byRow.Aligned)
                || (shape != InputFormat.Rail && byColumn.Aligned);
            if (lines >= EnoughLines && !contested && (shape != InputFormat.OrLibrary || byRow.Aligned || !byColumn.Alive))
            {
                return (shape, shape == InputFormat.Graph ? graph : shape == InputFormat.Rail ? byColumn.Alive : byRow.Alive, false);
            }
        }

        graph &= !ended || lines == second;
        if (ended)
        {
            byRow.End();
            byColumn.End();
        }

        // A damaged edge list can happen to parse as set cover, but hardly with each record on a line of its own and each element in a set.
        bool edgeLike = edgeLines == lines;
        bool rows = byRow.Aligned && !(edgeLike && byRow.HasEmptyRecord);
        bool columns = byColumn.Aligned && !(edgeLike && byColumn.Members < first) && !(graph && byColumn.Highest < first);
        if (!graph && !rows && !columns && shape != InputFormat.Graph)
        {
            (rows, columns) = (byRow.Alive, byColumn.Alive);
        }

        return (graph, rows, columns) switch
        {
            (false, false, false) => (shape, false, ended),
            (true, false, false) => (InputFormat.Graph, true, ended),
            (false, true, false) => (InputFormat.OrLibrary, true, ended),
            (false, false, true) => (InputFormat.Rail, true, ended),
            _ => throw words.Lines.Refuse(
                1, $"The file is ambiguous: it reads in more than one format. Choose with {Choices(graph, rows, columns)}."),
        };
    }

    private static string Choices(bool graph, bool rows, bool columns) => string.Join(
        " or ", new[] { graph ? "--format graph" : null, rows ? "--format orlib" : null, columns ? "--format rail" : null }.OfType<string>());

    /// <summary>Follows an OR-Library body: leading costs, then records of an optional cost, a length and that many indices.</summary>
    private sealed class CoverWalk(long leading, long records, long highest, bool costFirst)
    {
        private long members;
        private bool costTaken;
        private bool ragged;

        public bool Alive { get; private set; } = true;

        /// <summary>Whether every record so far began a line.</summary>
        public bool Aligned => Alive && !ragged;

        public bool HasEmptyRecord { get; private set; }

        public long Members { get; private set; }

        public long Highest { get; private set; }

        public void Take(long whole, bool startsLine)
        {
            if (leading > 0)
            {
                leading--;
            }
            else if (members > 0)
            {
                members--;
                Members++;
                Highest = Math.Max(Highest, whole);
                Alive &= whole >= 1 && whole <= highest;
            }
            else
            {
                ragged |= !costTaken && !startsLine;
                Alive &= records > 0;
                costTaken = costFirst && !costTaken;
                if (!costTaken)
                {
                    (members, records) = (whole, records - 1);
                    HasEmptyRecord |= whole == 0;
                    Alive &= whole >= 0 && whole <= highest;
                }
            }
        }

        public void End() => Alive &= leading == 0 && records == 0 && members == 0;
    }
}
