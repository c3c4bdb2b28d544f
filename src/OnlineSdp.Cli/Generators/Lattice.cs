namespace OnlineSdp.Cli.Generators;

/// <summary>Points of a square grid, numbered column by column. The last column may be short.</summary>
internal readonly record struct Lattice(int Points, int Height)
{
    public (int Column, int Row) Place(int point) => Math.DivRem(point, Height);

    /// <summary>The point at a place, if there is one.</summary>
    public int? At(int column, int row) =>
        column >= 0 && row >= 0 && row < Height && ((long)column * Height) + row < Points ? (column * Height) + row : null;

    /// <summary>The edges of a triangular mesh, by their later point: the sides of the cells, and a random diagonal of each.</summary>
    public ArraySegment<(int U, int V)> Triangulate(Dice dice)
    {
        (int, int)[] edges = Recipe.Allocate<(int, int)>(3.0 * Points);
        int count = 0;
        for (int point = 0; point < Points; point++)
        {
            (int column, int row) = Place(point);
            int left = point - Height, below = point - 1;
            if (column > 0)
            {
                edges[count++] = (left, point);
            }

            if (row > 0)
            {
                edges[count++] = (below, point);
            }

            if (column > 0 && row > 0)
            {
                edges[count++] = dice.Below(2) == 0 ? (left - 1, point) : (left, below);
            }
        }

        return new(edges, 0, count);
    }

    /// <summary>A lattice that is square, unless the recipe gives its height.</summary>
    public static Lattice OfVertices(Recipe recipe)
    {
        int vertices = recipe.Dimension ?? 1000, height = recipe.Height ?? (int)Math.Ceiling(Math.Sqrt(vertices));
        Recipe.Require(vertices >= 2, "A graph needs at least 2 vertices.");
        Recipe.Require(height <= vertices, $"The height cannot exceed the number of vertices, {vertices}.");
        return new Lattice(vertices, height);
    }
}
