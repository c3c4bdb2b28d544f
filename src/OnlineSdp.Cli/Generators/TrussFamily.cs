namespace OnlineSdp.Cli.Generators;

/// <summary>A plane cantilever: a grid of nodes beside a wall of supports. A bar is a variable, and a point load is a step.</summary>
/// <remarks>Node k moves along coordinates 2k and 2k + 1. In an odd dimension the last node is on a roller, and has only the first.</remarks>
internal sealed class TrussFamily : RankOneFamily
{
    /// <summary>From a node to the earlier ones that it has bars to: its neighbours, and those a knight's move away.</summary>
    private static readonly (int Across, int Up)[] Reach = [(0, -1), (-1, 0), (-1, -1), (-1, 1), (-1, -2), (-1, 2), (-2, -1), (-2, 1)];

    private const int Wall = -1;

    private readonly Lattice nodes;
    private readonly int loads;
    private readonly long seed;

    public TrussFamily(Recipe recipe)
    {
        (Dimension, loads, seed) = (recipe.Dimension ?? 200, recipe.Steps ?? 40, recipe.Seed);
        int count = (Dimension + 1) / 2, height = recipe.Height ?? Math.Max(2, (int)Math.Round(Math.Sqrt(count / 3.0)));
        Recipe.Require(height >= 2, "A truss needs a height of at least 2 nodes, or it could not carry a load across its length.");
        Recipe.Require(
            (long)count * Reach.Length <= Limits.MaxVariables, $"The truss would have more bars than the limit of {Limits.MaxVariables} variables.");
        nodes = new Lattice(count, height);
    }

    protected override int Dimension { get; }

    /// <summary>x is a bar's cross-section, so its stiffness is x over its length, and its cost is its volume.</summary>
    protected override void DrawVariables(TakeVariable take)
    {
        int[] index = new int[4];
        double[] value = new double[4];
        for (int node = 0; node < nodes.Points; node++)
        {
            (int column, int row) = nodes.Place(node);
            foreach ((int across, int up) in Reach)
            {
                int? other = nodes.At(column + across, row + up);
                if (other is null && (column + across != Wall || row + up < 0 || row + up >= nodes.Height))
                {
                    continue;
                }

                double length = Math.Sqrt((across * across) + (up * up)), unit = length * Math.Sqrt(length);
                (double x, double y) = (Math.Round(across / unit, 7), Math.Round(up / unit, 7));
                int count = Push(node, -x, -y, index, value, other is int free ? Push(free, x, y, index, value, 0) : 0);
                if (count > 0)
                {
                    take(index.AsSpan(0, count), value.AsSpan(0, count), Math.Round(length, 6));
                }
            }
        }
    }

    protected override void DrawSteps(TakeStep take)
    {
        var dice = new Dice(seed);
        int[] index = new int[2];
        double[] force = new double[2], value = new double[2];
        for (int t = 0; t < loads; t++)
        {
            dice.FillNormal(force);
            int count = Push(dice.Below(nodes.Points), force[0], force[1], index, value, 0);
            take(index.AsSpan(0, count), value.AsSpan(0, count));
        }
    }

    /// <summary>Appends the parts of a force that a node is free to move along, and returns the new count.</summary>
    private int Push(int node, double x, double y, int[] index, double[] value, int count)
    {
        foreach ((int coordinate, double part) in (ReadOnlySpan<(int, double)>)[(2 * node, x), ((2 * node) + 1, y)])
        {
            if (part != 0 && coordinate < Dimension)
            {
                (index[count], value[count]) = (coordinate, part);
                count++;
            }
        }

        return count;
    }
}
