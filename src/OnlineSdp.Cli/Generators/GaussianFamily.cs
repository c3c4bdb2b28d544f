using System.Numerics.Tensors;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Generators;

/// <summary>Aᵢ = GᵢᵀGᵢ for a Gaussian Gᵢ, as factors or dense, with costs from 0.5 to 1.5 and Gaussian rank-one steps.</summary>
internal sealed class GaussianFamily
{
    private readonly bool isDense;
    private readonly int variables;
    private readonly int dimension;
    private readonly int steps;
    private readonly int rank;
    private readonly long variableSeed;
    private readonly long stepSeed;

    /// <summary>Every factor, when they are too few to be sure to span the space. The steps are then drawn from their span.</summary>
    private readonly double[] span;

    private GaussianFamily(Recipe recipe)
    {
        isDense = recipe.Family == Family.Dense;
        dimension = recipe.Dimension ?? (isDense ? 10 : 20);
        Recipe.RequireMatrixDimension(dimension);
        variables = recipe.Variables ?? ((isDense ? 5 : 10) * dimension);
        (steps, rank) = (recipe.Steps ?? 100, recipe.Rank ?? (isDense ? dimension : 1));
        Recipe.Require(rank <= dimension, $"The rank cannot exceed the dimension, {dimension}.");
        Limits.RequireMemory(32L * dimension * (isDense ? dimension : rank), "A matrix");
        span = (long)variables * rank < dimension + 4 ? Recipe.Allocate<double>((double)variables * rank * dimension) : [];
        var dice = new Dice(recipe.Seed);
        (variableSeed, stepSeed) = (dice.NextSeed(), dice.NextSeed());
    }

    public static void Write(Recipe recipe, Stream output)
    {
        var family = new GaussianFamily(recipe);
        double scale = Box.Scale(
            recipe.Upper,
            family.dimension,
            builder => family.DrawVariables((matrix, cost) => builder.Add(matrix, cost)),
            instance => family.DrawSteps(1, demand => instance.Add(demand)));
        using var writer = new StreamFormatWriter(output, family.dimension);
        family.DrawVariables((matrix, cost) => writer.WriteVariable(matrix, cost, recipe.Upper));
        family.DrawSteps(scale, demand => writer.WriteAdd(demand));
    }

    private void DrawVariables(Action<SymmetricMatrix, double> take)
    {
        var dice = new Dice(variableSeed);
        double[] factors = new double[rank * dimension], square = new double[isDense ? dimension * dimension : 0];
        for (int i = 0; i < variables; i++)
        {
            SymmetricMatrix matrix = isDense ? DrawDense(dice, factors, square) : DrawFactored(dice, factors);
            for (int k = 0; k < factors.Length && span.Length > 0; k++)
            {
                span[(i * factors.Length) + k] = isDense ? factors[(k % dimension * rank) + (k / dimension)] / 100 : factors[k];
            }

            take(matrix, (50 + dice.Below(101)) / 100.0);
        }
    }

    private SymmetricMatrix DrawFactored(Dice dice, double[] factors)
    {
        dice.FillNormal(factors);
        return SymmetricMatrix.Factored(dimension, factors);
    }

    /// <summary>The factors are whole numbers of hundredths, a coordinate after another, so the products are exact and print short.</summary>
    private SymmetricMatrix DrawDense(Dice dice, double[] factors, double[] square)
    {
        foreach (ref double entry in factors.AsSpan())
        {
            entry = dice.WholeNormal(100);
        }

        for (int row = 0; row < dimension; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double product = TensorPrimitives.Dot<double>(factors.AsSpan(row * rank, rank), factors.AsSpan(column * rank, rank));
                square[(row * dimension) + column] = square[(column * dimension) + row] = product / 1e4;
            }
        }

        return SymmetricMatrix.Dense(dimension, square);
    }

    private void DrawSteps(double scale, Action<double[]> take)
    {
        var dice = new Dice(stepSeed);
        double[] demand = new double[dimension], weights = new double[span.Length / dimension];
        for (int t = 0; t < steps; t++)
        {
            Array.Clear(demand);
            dice.FillNormal(span.Length == 0 ? demand : weights);
            for (int k = 0; k < weights.Length; k++)
            {
                TensorPrimitives.MultiplyAdd(span.AsSpan(k * dimension, dimension), weights[k], demand, demand);
            }

            TensorPrimitives.Multiply(demand, scale, demand);
            take(demand);
        }
    }
}
