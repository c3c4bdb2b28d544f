using System.Runtime.InteropServices;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>The edges of a Matrix Market adjacency matrix: each off-diagonal pair once, where it first appears.</summary>
internal sealed class AdjacencyEdges : IEdges
{
    private const int BytesPerPair = 48;

    private readonly LineReader lines;
    private readonly MatrixMarketReader matrix;
    private readonly Dictionary<long, Pair> pairs = [];
    private readonly double tolerance;
    private bool lower;
    private bool upper;

    public AdjacencyEdges(LineReader lines, double tolerance)
    {
        (this.lines, this.tolerance) = (lines, tolerance);
        matrix = new MatrixMarketReader(lines, Limits.MaxVariables, Limits.MaxVariables);
        if (matrix.Rows != matrix.Columns || matrix.MirrorSign < 0)
        {
            string shape = matrix.MirrorSign < 0 ? "skew-symmetric" : $"{matrix.Rows} by {matrix.Columns}, by its size line";
            throw lines.Refuse(
                $"A graph's adjacency matrix is square and symmetric, but this one is {shape}. "
                + "If it is a table, give it with --candidates or --demands.");
        }
    }

    public int Vertices => matrix.Rows;

    public long? Count => null;

    public bool Next(out Edge edge)
    {
        while (matrix.Next(out int row, out int column, out double weight))
        {
            if (row != column && !(weight == 0 && matrix.IsArray) && IsNew(row, column, weight))
            {
                edge = new Edge(row, column, weight, lines.Line);
                return true;
            }
        }

        // A general matrix may list one triangle, as an edge list does. With both it must be symmetric.
        if (matrix.MirrorSign == 0 && lower && upper)
        {
            foreach (Pair pair in pairs.Values)
            {
                if (!pair.Mirrored && pair.Weight != 0)
                {
                    throw lines.Refuse(
                        pair.Line, "The matrix is not symmetric: this entry has no mirror image. Give both triangles in full, or only one.");
                }
            }
        }

        edge = default;
        return false;
    }

    private bool IsNew(int row, int column, double weight)
    {
        if (pairs.Count == pairs.Capacity)
        {
            Limits.RequireMemory(2L * BytesPerPair * pairs.Count, "Checking the entries for repeats");
        }

        bool lower = row > column;
        (this.lower, upper) = (this.lower || lower, upper || !lower);
        long key = (long)Math.Max(row, column) * Vertices + Math.Min(row, column);
        ref Pair pair = ref CollectionsMarshal.GetValueRefOrAddDefault(pairs, key, out bool seen);
        if (!seen)
        {
            pair = new Pair(weight, lines.Line, lower, Mirrored: false);
            return true;
        }

        if (matrix.MirrorSign != 0 || pair.Mirrored || pair.Lower == lower)
        {
            throw matrix.Repeated(row, column, lines.Line, pair.Line);
        }

        if (!Edge.IsSameWeight(pair.Weight, weight, tolerance))
        {
            throw lines.Refuse(
                $"The matrix is not symmetric: entry ({row + 1}, {column + 1}) is {Quote.Of(weight)}, but its mirror image on line {pair.Line} "
                + $"is {Quote.Of(pair.Weight)}. Give an undirected graph.");
        }

        pair = pair with { Mirrored = true };
        return false;
    }

    private readonly record struct Pair(double Weight, long Line, bool Lower, bool Mirrored);
}
