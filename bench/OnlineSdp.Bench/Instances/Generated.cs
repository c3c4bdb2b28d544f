using OnlineSdp.Cli.Generators;

namespace OnlineSdp.Bench.Instances;

/// <summary>The suite's instances, all from seed 1. Each is made when it is first needed.</summary>
internal static class Generated
{
    public static Lazy<IInstance> Graph(int vertices, int edges) => Of(new(Family.Graph) { Dimension = vertices, Steps = edges });

    public static Lazy<IInstance> Mesh(int vertices, bool isShuffled = false) => Of(new(Family.Mesh) { Dimension = vertices, Shuffled = isShuffled });

    public static Lazy<IInstance> Factored(int variables, int dimension, int steps, double upper = double.PositiveInfinity) =>
        Of(new(Family.Factored) { Variables = variables, Dimension = dimension, Steps = steps, Upper = upper });

    public static Lazy<IInstance> Dense(int variables, int dimension, int steps) =>
        Of(new(Family.Dense) { Variables = variables, Dimension = dimension, Steps = steps });

    public static Lazy<IInstance> SetCover(int sets, int rows, int setsInRow = 10) =>
        Of(new(Family.SetCover) { Variables = sets, Dimension = rows, Frequency = setsInRow });

    /// <summary>
    /// One problem in any form: Aᵢ = aᵢaᵢᵀ, where aᵢ has up to this many Gaussian entries.
    /// The diagonal form keeps only the diagonal of each, and so is another problem.
    /// </summary>
    public static MemoryInstance InForm(MatrixForm form, int variables, int dimension, int steps, int entries)
    {
        var gaussian = (MemoryInstance)Factored(variables, dimension, steps).Value;
        var builder = new CoveringProblemBuilder(dimension);
        for (int i = 0; i < variables; i++)
        {
            int stride = entries == dimension ? 1 : 1 + (i / dimension);
            int[] index = [.. Enumerable.Range(0, entries).Select(k => (i + (k * stride)) % dimension).Distinct().Order()];
            var factor = new IndexedVector(index, gaussian.Problem.Matrix(i).Factors()[0].Value[..index.Length]);
            var matrix = SymmetricMatrix.Factored(dimension, [factor]);
            builder.Add(
                form switch
                {
                    MatrixForm.Dense => SymmetricMatrix.Dense(dimension, matrix.ToArray()),
                    MatrixForm.Sparse => SymmetricMatrix.Sparse(dimension, [.. matrix.Entries()]),
                    MatrixForm.Diagonal => SymmetricMatrix.Diagonal([.. matrix.ToArray().Where((_, at) => at % (dimension + 1) == 0)]),
                    _ => matrix,
                },
                gaussian.Problem.Costs[i]);
        }

        return gaussian with { Problem = builder.Build() };
    }

    private static Lazy<IInstance> Of(Recipe recipe) => new(() => MemoryInstance.Generate(recipe with { Seed = 1 }));
}
