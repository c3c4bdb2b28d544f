using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Numbers;

/// <summary>Demands that leap in size strain the kept inverse most. Above dimension 128 its error is measured and not only estimated.</summary>
public sealed class DriftTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void Demands_that_leap_by_orders_of_magnitude_are_covered(Policy policy, Backend backend) =>
        Property.Check(Shape.Of(Gen.Int[1, 3], Gen.Int[1, 2], Gen.Int[4, 12]), 20, policy, backend, (shape, options) =>
        {
            (Case stream, var random, double size) = ((shape with { Boxes = Boxes.None }).Build(), new Random(shape.Seed), 1e-20);
            Move Larger(Move move)
            {
                double factor = size *= Math.Pow(10, 5 * random.NextDouble());
                return move with { Piece = move.Piece.Map(g => Array.ConvertAll(g, value => value * factor)) };
            }

            Trial.Cover(stream with { Moves = [.. stream.Moves.Select(Larger)] }, options);
        });

    [Theory, MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void A_large_graph_with_weights_of_every_size_is_covered_after_each_edge(Backend backend) =>
        Property.Check(Gen.Int.Uniform, 1, Policy.Lean, backend, (seed, options) =>
        {
            const int Order = 130, Edges = 200;
            (var random, Matrix<double> target) = (new Random(seed), Matrix<double>.Build.Dense(Order, Order));
            using var solver = new OnlineSolver(Families.Vertices(Order), options);
            for (int t = 0; t < Edges; t++)
            {
                int u = random.Next(Order / 2), v = random.Next(Order / 2, Order);
                double root = Math.Pow(10, random.Next(4) == 0 ? 6.0 * t / Edges : 3 * random.NextDouble()), weight = root * root;
                solver.Add([u, v], [root, -root]);
                (target[u, u], target[v, v], target[u, v], target[v, u]) =
                    (target[u, u] + weight, target[v, v] + weight, target[u, v] - weight, target[v, u] - weight);
                Matrix<double> slack = Matrix<double>.Build.DenseOfDiagonalArray(
                    [.. solver.Solution.ToArray().Select((x, j) => target[j, j] == 0 ? 1 : x)]) - target;
                Assert.Null(Record.Exception(slack.Cholesky));
            }
        });
}
