namespace OnlineSdp.Formats.Lists;

/// <summary>An edge with its ends counted from 0, and the line that gave it.</summary>
internal readonly record struct Edge(int From, int To, double Weight, long Line)
{
    /// <summary>Whether the weights of an edge's two directions differ by no more than rounding.</summary>
    public static bool IsSameWeight(double first, double second, double tolerance) =>
        Math.Abs(first - second) <= Math.Max(tolerance, 1e-14) * Math.Max(Math.Abs(first), Math.Abs(second));
}

/// <summary>A graph whose size has been read and whose edges are still to come.</summary>
internal interface IEdges
{
    int Vertices { get; }

    long? Count { get; }

    bool Next(out Edge edge);

    /// <summary>What the file calls a vertex, where results are to show that.</summary>
    string? Name(int vertex) => null;
}
