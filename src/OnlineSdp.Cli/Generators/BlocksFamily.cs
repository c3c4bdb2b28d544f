namespace OnlineSdp.Cli.Generators;

/// <summary>Independent blocks of Gaussian variables and steps, at costs from 0.5 to 1.5. The last block may be short.</summary>
internal sealed class BlocksFamily : RankOneFamily
{
    /// <summary>A block's variables have a scale within this factor of 1, and its steps have another.</summary>
    private const double Spread = 3;

    private readonly int size;
    private readonly int variables;
    private readonly int steps;
    private readonly (double Variables, double Steps)[] scales;
    private readonly int[] index;
    private readonly double[] value;
    private readonly long variableSeed;
    private readonly long stepSeed;

    public BlocksFamily(Recipe recipe)
    {
        Dimension = recipe.Dimension ?? 200;
        size = recipe.BlockSize ?? Math.Min(10, Dimension);
        (variables, steps) = (recipe.Variables ?? Math.Min(3 * Dimension, Limits.MaxVariables), recipe.Steps ?? Dimension);
        Recipe.Require(size <= Dimension, $"A block cannot be larger than the dimension, {Dimension}.");
        Recipe.Require(size <= Limits.MaxMatrixDimension, $"A block is dense, so its size has the limit of {Limits.MaxMatrixDimension}.");
        Recipe.Require(variables >= Dimension, $"{variables} variables cannot span {Dimension} dimensions. Give at least as many.");
        var dice = new Dice(recipe.Seed);
        (variableSeed, stepSeed, index, value) = (dice.NextSeed(), dice.NextSeed(), new int[size], new double[size]);
        scales = Recipe.Allocate<(double, double)>(((Dimension - 1) / size) + 1);
        foreach (ref (double, double) scale in scales.AsSpan())
        {
            scale = (dice.Scale(Spread), dice.Scale(Spread));
        }
    }

    protected override int Dimension { get; }

    /// <summary>The variables are shared out evenly over the coordinates, so each block has enough to span it.</summary>
    protected override void DrawVariables(TakeVariable take)
    {
        var dice = new Dice(variableSeed);
        for (long i = 0; i < variables; i++)
        {
            int block = (int)(i * Dimension / variables) / size, count = Draw(dice, block, scales[block].Variables);
            take(index.AsSpan(0, count), value.AsSpan(0, count), (50 + dice.Below(101)) / 100.0);
        }
    }

    protected override void DrawSteps(TakeStep take)
    {
        var dice = new Dice(stepSeed);
        for (int t = 0; t < steps; t++)
        {
            int block = dice.Below(scales.Length), count = Draw(dice, block, scales[block].Steps);
            take(index.AsSpan(0, count), value.AsSpan(0, count));
        }
    }

    private int Draw(Dice dice, int block, double scale)
    {
        int first = block * size, count = Math.Min(size, Dimension - first);
        for (int k = 0; k < count; k++)
        {
            (index[k], value[k]) = (first + k, dice.WholeNormal(1e4 * scale) / 1e4);
        }

        return count;
    }
}
