using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>Tells an edge list with no counts from a table, from prose, and from a Gset list that is damaged.</summary>
internal static class EdgeListProbe
{
    private const int EnoughLines = 64;
    private const int EnoughCountedLines = 4096;

    public static bool Fits(LineReader lines)
    {
        var edges = new EdgeLines(lines);
        if (!edges.Next() || edges.Count < 2)
        {
            return false;
        }

        // A list that was given counts may have kept SNAP's comments.
        long first = 0, second = 0;
        bool mayBeCounts = edges.Count == 2 && Numbers.TryParseWhole(edges[0], out first) && Numbers.TryParseWhole(edges[1], out second);
        bool hasBraces = edges.Attributes is [(byte)'{', (byte)'}' or (byte)'\'' or (byte)'"', ..];
        return hasBraces || (edges.IsDeclared && !(mayBeCounts && first == edges.DeclaredVertices))
            || (edges.Separator == 0 && edges.Count <= 3 && (mayBeCounts ? HasNoCounts(edges, first, second, lines) : HasIds(edges)));
    }

    /// <summary>Every line has two ids and as many fields as the first. Ids that are words must recur, and not only head the columns.</summary>
    private static bool HasIds(EdgeLines edges)
    {
        HashSet<string> words = [];
        int width = edges.Count, read = 0, uses = 0, usesInFirst = 0;
        do
        {
            if (edges.Count != width || (width == 3 && !Numbers.TryParse(edges[2], out _)))
            {
                return false;
            }

            for (int end = 0; end < 2; end++)
            {
                if (!Numbers.TryParse(edges[end], out double id))
                {
                    words.Add(Quote.Of(edges[end]));
                    uses++;
                }
                else if (!double.IsInteger(id))
                {
                    return false;
                }
            }

            usesInFirst = read == 0 ? uses : usesInFirst;
        }
        while (++read < EnoughLines && edges.Next());

        return uses == 0 || (uses > usesInFirst && (words.Count < uses || read == EnoughLines));
    }

    /// <summary>The first line cannot be counts if later ids pass its first number, in more lines than a slip would explain.</summary>
    private static bool HasNoCounts(EdgeLines edges, long vertices, long declared, LineReader lines)
    {
        long read = 0, beyond = 0;
        while (lines.MayLookFurther && edges.Next())
        {
            if (edges.Count != 2 || !Numbers.TryParseWhole(edges[0], out long from) || !Numbers.TryParseWhole(edges[1], out long to))
            {
                return false;
            }

            read++;
            beyond += Math.Max(from, to) > vertices ? 1 : 0;
            if (read >= EnoughLines && (beyond > 0 ? 2 * beyond >= read || read > declared : read >= EnoughCountedLines && read <= declared))
            {
                return beyond > 0;
            }
        }

        bool isSnap = edges.DeclaredEdges == read + 1;
        return isSnap || (vertices == 0 && declared > 0) || 2 * beyond > read || (beyond > 0 && read > declared) || (beyond > 1 && read != declared);
    }
}
