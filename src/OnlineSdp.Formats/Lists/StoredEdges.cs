using System.Runtime.InteropServices;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>The edges of a graph that is read whole. Without names, its vertices are called by their numbers from 1.</summary>
internal sealed class StoredEdges(Buffer<Edge> edges, int vertices, Func<int, string>? names = null) : IEdges
{
    private const int BytesPerPair = 40;

    private int count = edges.Count;
    private int next;

    public int Vertices => vertices;

    public long? Count => count;

    public string Name(int vertex) => names?.Invoke(vertex) ?? Numbers.Text(vertex + 1);

    public bool Next(out Edge edge)
    {
        bool more = next < count;
        edge = more ? edges[next++] : default;
        return more;
    }

    /// <summary>Many files list an edge from both its ends. Drops each that answers an earlier one, in reverse and of the same weight.</summary>
    public StoredEdges WithoutReverses(LineReader lines)
    {
        Span<Edge> all = edges.Span;
        int rising = 0, falling = 0;
        foreach (Edge edge in all)
        {
            (rising, falling) = (rising + (edge.From < edge.To ? 1 : 0), falling + (edge.From > edge.To ? 1 : 0));
        }

        if (rising == 0 || falling == 0)
        {
            return this;
        }

        // A pair's balance is how many more of its edges have come rising than falling.
        Limits.RequireMemory((long)BytesPerPair * all.Length, "Checking the edges for repeats");
        var balances = new Dictionary<Pair, int>(Math.Max(rising, falling));
        long firstLine = 0;
        count = 0;
        foreach (Edge edge in all)
        {
            int direction = Math.Sign(edge.To - edge.From);
            var pair = new Pair(Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To), edge.Weight);
            ref int balance = ref CollectionsMarshal.GetValueRefOrAddDefault(balances, pair, out _);
            if (balance * direction >= 0)
            {
                all[count++] = edge;
            }
            else if (firstLine == 0)
            {
                firstLine = edge.Line;
            }

            balance += direction;
        }

        if (firstLine > 0)
        {
            lines.Note(firstLine, $"This edge is an earlier one in reverse. Such a pair counts once, and there are {all.Length - count}.");
        }

        return this;
    }

    private readonly record struct Pair(int Low, int High, double Weight)
    {
        public override int GetHashCode() => HashCode.Combine(Low, High, Weight);
    }
}
