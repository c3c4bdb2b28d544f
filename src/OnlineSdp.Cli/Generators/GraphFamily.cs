using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Generators;

/// <summary>The bound on the maximum cut of a graph. A vertex is a variable, and an edge is a step.</summary>
internal static class GraphFamily
{
    /// <summary>Each edge joins two different random vertices, and may repeat one.</summary>
    public static void WriteRandom(Recipe recipe, Stream output)
    {
        int vertices = recipe.Dimension ?? 100;
        Recipe.Require(vertices >= 2, "A graph needs at least 2 vertices.");
        Write(vertices, RandomEdges(recipe.Seed, vertices, recipe.Steps ?? (5 * vertices)), recipe.Upper, output);
    }

    /// <summary>A seed gives the same triangular mesh, whether its edges are in order or shuffled.</summary>
    public static void WriteMesh(Recipe recipe, Stream output)
    {
        var lattice = Lattice.OfVertices(recipe);
        var dice = new Dice(recipe.Seed);
        ArraySegment<(int, int)> edges = lattice.Triangulate(dice);
        if (recipe.Shuffled)
        {
            dice.Shuffle(edges.AsSpan());
        }

        Write(lattice.Points, edges, recipe.Upper, output);
    }

    private static void Write(int vertices, IEnumerable<(int U, int V)> edges, double upper, Stream output)
    {
        double half = 0.5;
        if (double.IsFinite(upper))
        {
            // A quarter of the Laplacian is covered by half of each degree.
            int[] degrees = Recipe.Allocate<int>(vertices);
            foreach ((int u, int v) in edges)
            {
                (degrees[u], degrees[v]) = (degrees[u] + 1, degrees[v] + 1);
            }

            half *= Math.Sqrt(Math.Min(1, 1.99 * upper / degrees.Max()));
        }

        using var writer = new StreamFormatWriter(output, vertices);
        for (int v = 0; v < vertices; v++)
        {
            writer.WriteDiagonalVariable([v], [1], 1, upper);
        }

        foreach ((int u, int v) in edges)
        {
            writer.WriteAdd([u, v], [half, -half]);
        }
    }

    private static IEnumerable<(int, int)> RandomEdges(long seed, int vertices, int edges)
    {
        var dice = new Dice(seed);
        for (int t = 0; t < edges; t++)
        {
            yield return dice.Pair(vertices);
        }
    }
}
