namespace OnlineSdp.Cli.Generators;

/// <summary>A connected planar network. A line is a variable at cost 1, and a unit of current between two random nodes is a step.</summary>
internal sealed class NetworkFamily : RankOneFamily
{
    /// <summary>The conductances lie within this factor of 1, evenly on a logarithmic scale.</summary>
    private const double Spread = 10;

    private readonly ArraySegment<(int U, int V)> lines;
    private readonly int steps;
    private readonly long lineSeed;
    private readonly long stepSeed;

    public NetworkFamily(Recipe recipe)
    {
        var lattice = Lattice.OfVertices(recipe);
        var dice = new Dice(recipe.Seed);
        (Dimension, steps, lineSeed, stepSeed) = (lattice.Points, recipe.Steps ?? 200, dice.NextSeed(), dice.NextSeed());
        ArraySegment<(int U, int V)> mesh = lattice.Triangulate(dice);
        int count = recipe.Variables ?? Math.Min(Math.Min(mesh.Count, Limits.MaxVariables), Dimension + (Dimension / 2));
        Recipe.Require(
            count >= Dimension - 1 && count <= mesh.Count,
            $"The network cannot have {count} lines. It needs {Dimension - 1} lines to be connected, and has room for {mesh.Count}.");
        dice.Shuffle(mesh.AsSpan());
        MoveTreeToFront(mesh, Dimension);
        lines = mesh[..count];
        lines.AsSpan().Sort();
    }

    protected override int Dimension { get; }

    protected override void DrawVariables(TakeVariable take)
    {
        var dice = new Dice(lineSeed);
        foreach ((int u, int v) in lines)
        {
            double root = dice.Scale(Math.Sqrt(Spread));
            take([u, v], [root, -root], 1);
        }
    }

    protected override void DrawSteps(TakeStep take)
    {
        var dice = new Dice(stepSeed);
        for (int t = 0; t < steps; t++)
        {
            (int u, int v) = dice.Pair(Dimension);
            take([u, v], [1, -1]);
        }
    }

    /// <summary>Kruskal's spanning tree, for the edges in the order given.</summary>
    private static void MoveTreeToFront(Span<(int U, int V)> edges, int vertices)
    {
        int[] parent = Recipe.Allocate<int>(vertices);
        for (int v = 0; v < vertices; v++)
        {
            parent[v] = v;
        }

        for (int e = 0, taken = 0; e < edges.Length; e++)
        {
            (int u, int v) = (Root(edges[e].U), Root(edges[e].V));
            if (u != v)
            {
                parent[u] = v;
                (edges[taken], edges[e]) = (edges[e], edges[taken]);
                taken++;
            }
        }

        int Root(int v)
        {
            while (parent[v] != v)
            {
                v = parent[v] = parent[parent[v]];
            }

            return v;
        }
    }
}
