using System.Text;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>The lines of an edge list with no counts, split into fields and networkx's attribute braces. It keeps what comments declare.</summary>
internal sealed class EdgeLines(LineReader lines)
{
    public const int MostFields = 32;

    private static readonly string[] Sources = ["source", "src", "from", "fromnodeid", "node1", "id1", "numericid1", "vertex1"];
    private static readonly string[] Targets = ["target", "dst", "dest", "to", "tonodeid", "node2", "id2", "numericid2", "vertex2"];

    private readonly WordReader words = new(lines);
    private readonly Range[] fields = new Range[MostFields];
    private int braces;
    private bool begun;

    /// <summary>The number of fields before any braces.</summary>
    public int Count { get; private set; }

    /// <summary>A comma or a semicolon; 0 for spaces.</summary>
    public byte Separator { get; private set; }

    /// <summary>Whether a comment or a header says that this is an edge list.</summary>
    public bool IsDeclared { get; private set; }

    /// <summary>KONECT numbers each side of a bipartite graph from 1.</summary>
    public bool IsBipartite { get; private set; }

    /// <summary>The fields with an edge's ends and its weight, if lines have one. Where a header names no weight, that is −1.</summary>
    public (int From, int To, int Weight) Roles { get; private set; } = (0, 1, 2);

    /// <summary>The number of fields that a header has.</summary>
    public int? HeaderWidth { get; private set; }

    /// <summary>The number of vertices that a SNAP comment gives.</summary>
    public long? DeclaredVertices { get; private set; }

    /// <summary>The number of edges that a SNAP comment gives.</summary>
    public long? DeclaredEdges { get; private set; }

    /// <summary>The braces and what is in them.</summary>
    public ReadOnlySpan<byte> Attributes => braces < 0 ? [] : words.Rest()[braces..];

    public ReadOnlySpan<byte> this[int field] => words.Rest()[fields[field]].Trim(" \t\""u8);

    public bool Next()
    {
        while (words.NextRawLine())
        {
            if (words.AtLineEnd)
            {
                ReadComment(begun ? [] : lines.Trimmed);
                continue;
            }

            bool first = !begun;
            Split(words.Rest());
            if (!words.Rest().Trim(",; \t"u8).IsEmpty && !(first && ReadHeader()))
            {
                return true;
            }
        }

        return false;
    }

    private void ReadComment(ReadOnlySpan<byte> line)
    {
        if (line.IsEmpty || line.Length > 1000)
        {
            return;
        }

        string[] said = Encoding.UTF8.GetString(line).ToLowerInvariant().Split([' ', '\t', '#', '%', ','], StringSplitOptions.RemoveEmptyEntries);
        IsBipartite |= line[0] == '%' && said is ["bip", ..];
        IsDeclared |= (line[0] == '%' && said is ["sym" or "asym" or "bip", ..]) || said is ["fromnodeid", ..];
        if (said is ["nodes:", string n, "edges:", string m] && long.TryParse(n, out long vertices) && long.TryParse(m, out long edges))
        {
            (DeclaredVertices, DeclaredEdges) = (vertices, edges);
        }
    }

    private bool ReadHeader()
    {
        string[] names = [.. Enumerable.Range(0, Count <= MostFields ? Count : 0).Select(Name)];
        (int from, int to) = (Array.FindIndex(names, Sources.Contains), Array.FindIndex(names, Targets.Contains));
        if (from < 0 || to < 0)
        {
            return false;
        }

        (IsDeclared, HeaderWidth, Roles) = (true, Count, (from, to, Array.FindIndex(names, name => name is "weight" or "w" or "value")));
        return true;

        string Name(int field) => string.Concat(Encoding.UTF8.GetString(this[field]).Where(char.IsLetterOrDigit)).ToLowerInvariant();
    }

    private void Split(ReadOnlySpan<byte> text)
    {
        braces = text.IndexOf((byte)'{');
        text = braces < 0 ? text : text[..braces];
        if (!begun)
        {
            // A mark after the second word belongs to a weight or a remark.
            int mark = text.IndexOfAny((byte)',', (byte)';');
            ReadOnlySpan<byte> id = text[..Math.Max(mark, 0)].Trim(" \t"u8);
            Separator = mark >= 0 && (id is [(byte)'"', ..] || !id.ContainsAny(" \t"u8)) ? text[mark] : default;
            begun = true;
        }

        // networkx puts a separator before its braces.
        Count = 0;
        int length = Separator != 0 && braces < 0 ? text.Length + 1 : text.Length;
        for (int start = 0, end; start < length && !(Separator == 0 && text[start] is (byte)'#' or (byte)'%'); start = end + 1)
        {
            bool quoted = false;
            for (end = start; end < text.Length && (quoted || (Separator == 0 ? text[end] > ' ' : text[end] != Separator)); end++)
            {
                quoted ^= text[end] == '"';
            }

            if ((end > start || Separator != 0) && Count++ < MostFields)
            {
                fields[Count - 1] = start..end;
            }
        }
    }
}
