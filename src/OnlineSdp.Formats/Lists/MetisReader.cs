using System.Runtime.InteropServices;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>A METIS graph: "vertices edges [format [weights]]", then a line for each vertex with its neighbours, blank if it has none.</summary>
internal static class MetisReader
{
    private const int BytesPerPair = 48;

    public static StoredEdges Read(LineReader lines, double tolerance)
    {
        var words = new WordReader(lines) { Advice = " If the layout is not that of a METIS graph, give --format." };
        words.NextLine();
        long headerLine = lines.Line;
        int vertices = (int)words.Count("the number of vertices", Limits.MaxVariables);
        long declared = words.Count("the number of edges", 1L << 53);
        (long leading, bool weighted) = ReadFormat(words) ?? throw lines.Refuse(
            $"After the counts, METIS has a format of up to three digits 0 or 1, and the number of a vertex's weights.{words.Advice}");
        if (leading > 0)
        {
            lines.Note(headerLine, "The vertices' sizes and weights were skipped: every vertex costs 1.");
        }

        var edges = new Buffer<Edge>();
        Dictionary<long, int> unanswered = [];
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            // An editor may have trimmed the blank lines of the last vertices, but only if no edge is missing.
            if (!NextVertex(words))
            {
                break;
            }

            for (long k = 0; k < leading; k++)
            {
                words.Number("a vertex's size or weight");
            }

            while (!words.AtLineEnd)
            {
                int neighbour = words.Index("a neighbour", vertices);
                Take(new Edge(vertex, neighbour, weighted ? words.Number("an edge's weight") : 1, lines.Line));
            }
        }

        if (words.NextLine())
        {
            throw lines.Refuse($"Line {headerLine} declares {vertices} vertices, but the file goes on. Correct the count.{words.Advice}");
        }

        return unanswered.Count > 0 ? throw OneWay(edges[unanswered.Values.Min()])
            : edges.Count == declared ? new StoredEdges(edges, vertices)
            : throw lines.Refuse($"Line {headerLine} declares {declared} edges, but the file has {edges.Count}. Correct the count.{words.Advice}");

        void Take(Edge edge)
        {
            if (unanswered.Count == unanswered.Capacity)
            {
                Limits.RequireMemory(2L * BytesPerPair * unanswered.Count, "Matching the ends of the edges");
            }

            long key = (long)Math.Min(edge.From, edge.To) * vertices + Math.Max(edge.From, edge.To);
            if (edge.From > edge.To)
            {
                if (!unanswered.Remove(key, out int first) || !Edge.IsSameWeight(edges[first].Weight, edge.Weight, tolerance))
                {
                    throw OneWay(edge);
                }

                return;
            }

            CollectionsMarshal.GetValueRefOrAddDefault(unanswered, key, out bool repeated) = edges.Count;
            edges.Add(!repeated && edge.From != edge.To ? edge : throw lines.Refuse(
                $"Vertex {edge.From + 1} lists {(repeated ? $"{edge.To + 1} twice" : "itself")}, which METIS does not allow.{words.Advice}"));
        }

        InputFormatException OneWay(Edge edge) => lines.Refuse(
            edge.Line,
            $"Vertex {edge.From + 1} lists {edge.To + 1}, which does not list it in turn, once and with the same weight. "
            + $"Give each edge at both its ends, and a blank line for a vertex with none.{words.Advice}");
    }

    /// <summary>The rest of the header: how many numbers lead each line, and whether edges have weights. Null if it is not one.</summary>
    public static (long Leading, bool Weighted)? ReadFormat(WordReader words)
    {
        ReadOnlySpan<byte> format = words.Word();
        if (format.Length > 3 || format.ContainsAnyExcept((byte)'0', (byte)'1'))
        {
            return null;
        }

        (bool sizes, bool weights, bool weighted) = (format is [(byte)'1', _, _], format is [.., (byte)'1', _], format is [.., (byte)'1']);
        long count = 1;
        bool valid = words.AtLineEnd || (Numbers.TryParseWhole(words.Word(), out count) && count is >= 0 and <= 1000 && words.AtLineEnd);
        return valid ? ((sizes ? 1 : 0) + (weights ? Math.Max(count, 1) : 0), weighted) : null;
    }

    /// <summary>Moves to the next line that is no comment; a blank one is a vertex.</summary>
    public static bool NextVertex(WordReader words)
    {
        while (words.NextRawLine())
        {
            if (!words.AtLineEnd || words.Lines.Trimmed.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }
}
