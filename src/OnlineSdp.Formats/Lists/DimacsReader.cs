using System.Text;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>A DIMACS or PACE graph: "p kind vertices edges", then "e u v", "a u v" or "u v" on each line, perhaps with a weight.</summary>
internal static class DimacsReader
{
    public static StoredEdges Read(LineReader lines)
    {
        var words = new WordReader(lines) { Advice = " If this is not a DIMACS graph, give --format." };
        string? kind = NextLine(words) ? ReadKind(words) : null;
        if (kind is null or "hs")
        {
            throw lines.Refuse($"A DIMACS graph begins with a line such as 'p edge 3 2', for 3 vertices and 2 edges.{words.Advice}");
        }

        long headerLine = lines.Line;
        int vertices = (int)words.Count("the number of vertices", Limits.MaxVariables);
        long declared = words.Count("the number of edges", 1L << 53);
        words.EndLine("'p edge', the number of vertices and the number of edges");
        if (kind is not ("edge" or "edges" or "col"))
        {
            lines.Note(headerLine, $"Only the graph of this {Quote.Of(kind)} problem was read: the cost bounds its maximum cut.");
        }

        Buffer<Edge> listed = ReadEdges(words, vertices);
        StoredEdges edges = new StoredEdges(listed, vertices).WithoutReverses(lines);
        return declared == listed.Count || declared == edges.Count ? edges : throw lines.Refuse(
            $"Line {headerLine} declares {declared} edges, but the file has {listed.Count}. Correct the count, or copy the file again.");
    }

    /// <summary>Moves to the next line that is neither blank nor a comment, which here may start with c.</summary>
    public static bool NextLine(WordReader words)
    {
        while (words.NextLine())
        {
            if (words.Rest()[0] != 'c')
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes "p" and the word after it, if the line begins so.</summary>
    public static string? ReadKind(WordReader words)
    {
        if (words.Peek() is not [(byte)'p'])
        {
            return null;
        }

        words.Word();
        ReadOnlySpan<byte> kind = words.Word();
        return Encoding.UTF8.GetString(kind[..Math.Min(kind.Length, 64)]).ToLowerInvariant();
    }

    private static Buffer<Edge> ReadEdges(WordReader words, int vertices)
    {
        var edges = new Buffer<Edge>();
        bool noted = false;
        while (NextLine(words))
        {
            ReadOnlySpan<byte> tag = char.IsAsciiLetter((char)words.Rest()[0]) ? words.Word() : "e"u8;
            if (tag is [(byte)'e' or (byte)'a'])
            {
                int from = words.Index("the edge's first vertex", vertices), to = words.Index("the edge's second vertex", vertices);
                edges.Add(new Edge(from, to, words.AtLineEnd ? 1 : words.Number("the edge's weight"), words.Lines.Line));
                words.EndLine("each edge as 'e u v' or 'e u v weight'");
            }
            else if (tag is not [(byte)'n' or (byte)'v' or (byte)'d' or (byte)'x'])
            {
                throw words.Lines.Refuse($"{Quote.Of(tag)} does not begin an edge or a comment. Write 'e u v', or 'c' and any text.{words.Advice}");
            }
            else if (!noted)
            {
                noted = true;
                words.Lines.Note(words.Lines.Line, "Lines about vertices, such as this one, were skipped: every vertex costs 1.");
            }
        }

        return edges;
    }
}
