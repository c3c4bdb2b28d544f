using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>A Gset edge list: the numbers of vertices and edges, then "u v weight" on each line.</summary>
internal sealed class GsetEdges : IEdges
{
    private const string OtherLayout = " If the file has another layout, give --format; an edge list with no counts is --format edges.";

    private readonly WordReader words;
    private readonly long headerLine;
    private long read;
    private bool weighted;
    private bool mayBeTriples = true;

    public GsetEdges(LineReader lines)
    {
        words = new WordReader(lines) { Advice = OtherLayout };
        words.NextLine();
        headerLine = lines.Line;
        Vertices = (int)words.Count("the number of vertices", Limits.MaxVariables);
        Count = words.Count("the number of edges", 1L << 53);
        words.EndLine("the number of vertices and the number of edges");
    }

    public int Vertices { get; }

    public long? Count { get; }

    public bool Next(out Edge edge)
    {
        LineReader lines = words.Lines;
        edge = default;
        if (!words.NextLine())
        {
            if (read != Count)
            {
                throw lines.Refuse(
                    $"Line {headerLine} declares {Count} edges, but the file ends after {read}. Correct the count, or copy the file again."
                    + OtherLayout);
            }

            if (weighted && mayBeTriples)
            {
                lines.Note(headerLine, "The file was read as a graph with weights. If each line is a set of three to hit, give --format hitting.");
            }

            return false;
        }

        if (read == Count)
        {
            throw lines.Refuse(
                $"Line {headerLine} declares {Count} edges, but the file goes on. Correct the count.{OtherLayout}");
        }

        int from = words.Index("the edge's first vertex", Vertices);
        int to = words.Index("the edge's second vertex", Vertices);
        if (read++ == 0)
        {
            weighted = !words.AtLineEnd;
            if (lines.IsPipe && weighted && to == 0)
            {
                lines.Note(lines.Line, "This line was read as an edge. If it is a set with one element, give --format rail.");
            }
        }

        edge = new Edge(from, to, weighted ? words.Number("the edge's weight") : 1, lines.Line);
        mayBeTriples = mayBeTriples && double.IsInteger(edge.Weight) && edge.Weight >= 1 && edge.Weight <= Vertices
            && edge.Weight != from + 1 && edge.Weight != to + 1 && from != to;
        words.EndLine("each edge as 'u v weight', or each as 'u v'");
        return true;
    }
}
