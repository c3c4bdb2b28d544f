using System.Runtime.InteropServices;
using System.Text;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>An edge list with no counts and any ids. Vertices are in rising order if all ids are whole numbers, else as they first appear.</summary>
internal sealed class EdgeListReader
{
    private const int BytesPerVertex = 128;
    private const int MostUnnamedFields = 4;
    private const int LongestId = 1000;
    private const string Layout = "each edge as 'u v', or each as 'u v weight'. If the file has another layout, give --format.";

    private readonly LineReader lines;
    private readonly EdgeLines fields;
    private readonly Dictionary<long, int>[] byNumber = [[], []];
    private readonly Dictionary<string, int>[] byWord = [[], []];
    private readonly List<(long Number, string? Word, int Side)> ids = [];
    private bool hasWeights;

    private EdgeListReader(LineReader lines) => (this.lines, fields) = (lines, new EdgeLines(lines));

    public static StoredEdges Read(LineReader lines) => new EdgeListReader(lines).ReadAll();

    private static string Name((long Number, string? Word, int Side) id, bool isBipartite) =>
        (!isBipartite ? "" : id.Side == 0 ? "left " : "right ") + (id.Word ?? Numbers.Text(id.Number));

    /// <summary>Digits with no leading zero, so that 7 and 007 stay apart; or a whole number with a point, as NumPy writes ids.</summary>
    private static bool IsNumber(ReadOnlySpan<byte> id, out long number) =>
        id.Length <= 18 && id is not [(byte)'0', _, ..] && !id.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            ? System.Buffers.Text.Utf8Parser.TryParse(id, out number, out _)
            : Numbers.TryParseWhole(id, out number) && id.Contains((byte)'.') && Math.Abs(number) < 1L << 53;

    private StoredEdges ReadAll()
    {
        var edges = new Buffer<Edge>();
        int width = 0;
        while (fields.Next())
        {
            width = edges.Count > 0 ? width : fields.HeaderWidth ?? Math.Clamp(fields.Count, 2, MostUnnamedFields);
            if (fields.Count != width)
            {
                throw lines.Refuse($"The line has {fields.Count} {(fields.Count == 1 ? "field" : "fields")} where {width} belong. Write {Layout}");
            }

            int from = Vertex(fields[fields.Roles.From], 0), to = Vertex(fields[fields.Roles.To], fields.IsBipartite ? 1 : 0);
            edges.Add(new Edge(from, to, Weight(), lines.Line));
        }

        if (edges.Count == 0)
        {
            throw lines.Refuse($"The file has no edges. Write {Layout}");
        }

        bool weightField = fields.Roles.Weight >= 0 && fields.Roles.Weight < width;
        string weights = weightField ? $"weights in field {fields.Roles.Weight + 1}" : hasWeights ? "weights" : "no weights";
        string unused = width > (weightField ? 3 : 2) ? " Other fields are not used." : "";
        lines.Note(edges[0].Line, $"The file was read as an edge list with no counts: a graph of {ids.Count} vertices, with {weights}.{unused}");
        if (fields.DeclaredEdges > edges.Count && fields.DeclaredEdges != 2L * edges.Count)
        {
            lines.Note(lines.Line, $"A comment declares {fields.DeclaredEdges} edges, but there are {edges.Count}. Check that the file is whole.");
        }

        var order = SortVertices(edges.Span);
        bool isBipartite = fields.IsBipartite;
        return new StoredEdges(edges, order.Length, vertex => Name(order[vertex], isBipartite)).WithoutReverses(lines);
    }

    private int Vertex(ReadOnlySpan<byte> id, int side)
    {
        if (id.IsEmpty || id.Length > LongestId || id.Contains((byte)'"'))
        {
            throw lines.Refuse($"{Quote.Of(id)} is no id for a vertex. Give a number, or a word of up to {LongestId} bytes with no quotes in it.");
        }

        string? word = IsNumber(id, out long number) ? null : Names.Key(Encoding.UTF8.GetString(id));
        ref int vertex = ref word is null
            ? ref CollectionsMarshal.GetValueRefOrAddDefault(byNumber[side], number, out bool seen)
            : ref CollectionsMarshal.GetValueRefOrAddDefault(byWord[side], word, out seen);
        if (!seen)
        {
            if (ids.Count == ids.Capacity)
            {
                Limits.RequireMemory(2L * BytesPerVertex * ids.Count, "Holding the vertices' ids");
            }

            vertex = ids.Count;
            ids.Add((number, word, side));
        }

        return vertex;
    }

    private double Weight()
    {
        ReadOnlySpan<byte> text = fields.Attributes;
        if (!text.IsEmpty && !text.Contains((byte)'}'))
        {
            throw lines.Refuse("The braces after the edge are not closed. Complete the line, or copy the file again.");
        }

        if (fields.Roles.Weight >= 0 && fields.Roles.Weight < fields.Count)
        {
            text = fields[fields.Roles.Weight];
        }
        else if (Math.Max(text.IndexOf("'weight':"u8), text.IndexOf("\"weight\":"u8)) is int key and >= 0)
        {
            // NumPy's scalars print as np.float64(1.5).
            text = text[(key + "'weight':".Length)..];
            text = text[..(text.IndexOfAny(",})"u8) is int end and >= 0 ? end : text.Length)].Trim((byte)' ');
            text = text.StartsWith("np."u8) ? text[(text.IndexOf((byte)'(') + 1)..] : text;
        }
        else
        {
            return 1;
        }

        hasWeights = true;
        return Numbers.TryParse(text, out double weight) ? weight : throw lines.Refuse($"Expected the edge's weight, but {Numbers.Explain(text)}");
    }

    /// <summary>Renumbers the edges' ends, and returns the ids in their new order.</summary>
    private (long Number, string? Word, int Side)[] SortVertices(Span<Edge> edges)
    {
        if (byWord[0].Count + byWord[1].Count > 0)
        {
            return [.. ids];
        }

        long[] keys = [.. ids.Select(id => id.Number + ((long)id.Side << 61))];
        int[] order = [.. Enumerable.Range(0, keys.Length)], place = new int[keys.Length];
        Array.Sort(keys, order);
        for (int k = 0; k < order.Length; k++)
        {
            place[order[k]] = k;
        }

        foreach (ref Edge edge in edges)
        {
            edge = edge with { From = place[edge.From], To = place[edge.To] };
        }

        return Array.ConvertAll(order, vertex => ids[vertex]);
    }
}
