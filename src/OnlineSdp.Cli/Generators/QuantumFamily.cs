using System.Numerics.Tensors;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Generators;

/// <summary>A quantum hypergraph: each edge is the projector on a random subspace, B = I, and a step reveals a dimension.</summary>
internal static class QuantumFamily
{
    public static void Write(Recipe recipe, Stream output)
    {
        int dimension = recipe.Dimension ?? 20, rank = recipe.Rank ?? Math.Min(4, dimension);
        Recipe.RequireMatrixDimension(dimension);
        int edges = recipe.Variables ?? (10 * dimension);
        Recipe.Require(rank <= dimension, $"The rank cannot exceed the dimension, {dimension}.");
        Recipe.Require((long)edges * rank >= dimension, $"{edges} edges of rank {rank} cannot span dimension {dimension}. Use more edges.");
        double[] factors = Recipe.Allocate<double>((double)edges * rank * dimension);
        var dice = new Dice(recipe.Seed);
        for (int e = 0; e < edges; e++)
        {
            DrawBasis(dice, factors.AsSpan(e * rank * dimension, rank * dimension), dimension);
        }

        double root = double.IsFinite(recipe.Upper) ? RootThatFits(factors, dimension, recipe.Upper) : 1;
        double[][] entries = [.. Enumerable.Range(0, edges).Select(_ => new double[rank])];
        using var writer = new StreamFormatWriter(output, 1);
        for (int d = 0; d < dimension; d++)
        {
            for (int k = 0; k < edges * rank; k++)
            {
                entries[k / rank][k % rank] = factors[(k * dimension) + d];
            }

            var target = new IndexedVector(new[] { d }, new[] { root * root });
            if (d == 0)
            {
                Array.ForEach(entries, first => writer.WriteVariable(SymmetricMatrix.Factored(1, first), 1, recipe.Upper));
                writer.WriteAdd([root]);
            }
            else if (recipe.FullRows)
            {
                writer.WriteGrow(Rows(factors, entries, dimension, d), target);
            }
            else
            {
                writer.WriteGrowFactors(entries, target);
            }
        }
    }

    /// <summary>Orthonormal vectors, cut to six decimals after a shrinking that keeps their projector below the identity.</summary>
    private static void DrawBasis(Dice dice, Span<double> basis, int dimension)
    {
        for (int start = 0; start < basis.Length;)
        {
            Span<double> vector = basis.Slice(start, dimension);
            dice.FillNormal(vector);
            for (int before = 0; before < start; before += dimension)
            {
                Span<double> other = basis.Slice(before, dimension);
                TensorPrimitives.MultiplyAdd(other, -TensorPrimitives.Dot<double>(vector, other), vector, vector);
            }

            if (TensorPrimitives.Norm<double>(vector) is > 1e-3 and double norm)
            {
                TensorPrimitives.Divide(vector, norm, vector);
                start += dimension;
            }
        }

        double shrink = 1 - (1e-6 * Math.Sqrt(basis.Length));
        foreach (ref double entry in basis)
        {
            entry = Math.Round(entry * shrink * 1e6) / 1e6;
        }
    }

    /// <summary>1 if the identity needs at most nine tenths of the box, and otherwise the root of the multiple that does.</summary>
    private static double RootThatFits(double[] factors, int dimension, double upper)
    {
        var builder = new CoveringProblemBuilder(dimension);
        builder.Add(SymmetricMatrix.Factored(dimension, factors));
        using var instance = new OfflineInstance(builder.Build(), Backend.Managed);
        instance.Raise(SymmetricMatrix.Diagonal([.. Enumerable.Repeat(1.0, dimension)]));
        double load = instance.Verify([1]).Load;
        Recipe.Require(double.IsFinite(load), "These edges are too near to singular to fit a box. Use more edges or another seed.");
        return Math.Min(1, Box.ShortRoot(0.9 * upper / load));
    }

    private static IndexedVector[] Rows(double[] factors, double[][] entries, int dimension, int last)
    {
        int[] index = [.. Enumerable.Range(0, last + 1)];
        var rows = new IndexedVector[entries.Length];
        for (int e = 0, start = 0; e < rows.Length; e++)
        {
            double[] row = new double[last + 1];
            foreach (double entry in entries[e])
            {
                TensorPrimitives.MultiplyAdd(factors.AsSpan(start, last + 1), entry, row, row);
                start += dimension;
            }

            rows[e] = new IndexedVector(index, row);
        }

        return rows;
    }
}
