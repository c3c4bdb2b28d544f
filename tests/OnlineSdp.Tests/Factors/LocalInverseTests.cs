using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Factors;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Factors;

public sealed class LocalInverseTests
{
    private static readonly SolverOptions Local = new() { Backend = Backend.Managed, Threads = 1, ForcesSparse = true, ForcesLocal = true };

    /// <summary>Each arrival is as large as the solve says can be covered, and a debt is paid with nothing in advance.</summary>
    [Fact]
    public void The_debts_make_good_what_a_solve_left_out()
    {
        int needed = 0;
        Property.Check(Gen.Int, 40, seed =>
        {
            const int M = 40;
            var random = new Random(seed);
            using var workspace = new Workspace(Backends.Create(Backend.Managed, 1));
            using var sum = new SparseSum(new SparsePattern(), workspace);
            sum.Resize(M);
            double[] cover = [.. Enumerable.Repeat(1.0, M)];
            Array.ForEach([.. Enumerable.Range(0, M)], j => sum.Diagonal(j) = 1);
            using var inverse = new LocalInverse(sum, Array.ConvertAll(cover, _ => Math.Exp(random.NextDouble())), workspace.Tally);
            inverse.Start(cover);
            Matrix<double> slack = Matrix<double>.Build.DenseIdentity(M), unpaid = slack.Clone();
            for (int step = 0; step < 60; step++)
            {
                int first = random.Next(M - 3);
                var g = new VectorView([first, first + random.Next(1, 4)], new[] { 1, random.NextDouble() - 0.7 });
                Array.ForEach(g.Index.ToArray(), j => Buy(j, 0.1, isDebt: false));
                double shrink = Math.Sqrt(0.95 / inverse.Probe(g));
                g = new VectorView(g.Index, new[] { shrink * g.Value[0], shrink * g.Value[1] });
                double weight = -0.999 / inverse.Probe(g);
                if (inverse.IsWorn)
                {
                    break;
                }

                inverse.Change(g, weight);
                var dense = Vector<double>.Build.Dense(M);
                (dense[g.Index[0]], dense[g.Index[1]]) = (g.Value[0], g.Value[1]);
                (slack, unpaid) = (slack + (weight * dense.OuterProduct(dense)), unpaid + (weight * dense.OuterProduct(dense)));
                while (inverse.TakeWeakest() is (int j, double share))
                {
                    Buy(j, share * cover[j], isDebt: true);
                }

                Assert.True(Least(slack - Matrix<double>.Build.Diagonal(M, M, Spare)) > -1e-12, "The slack is not semidefinite.");
            }

            needed += Least(unpaid) < 0 ? 1 : 0;

            double Spare(int j) => inverse.Spare([.. Enumerable.Range(0, M).Select(k => k == j ? 1.0 : 0)]);

            void Buy(int j, double amount, bool isDebt)
            {
                inverse.Buy(new VectorView([j], [1]), amount);
                (cover[j], slack[j, j], unpaid[j, j]) = (cover[j] + amount, slack[j, j] + amount, unpaid[j, j] + (isDebt ? 0 : amount));
            }
        });
        Assert.True(needed > 0, "No case needed its debts.");

        static double Least(Matrix<double> matrix) => matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
    }

    /// <summary>Weights, signs, costs and scales of all sizes, tight bounds, and now and then a step that local solves cannot take.</summary>
    [Fact]
    public void Graphs_keep_the_whole_contract() => Property.Check(Gen.Select(Gen.Int, Gen.Int[2, 14], Gen.Bool), 60, sample =>
    {
        (int seed, int m, bool hasBounds) = sample;
        var random = new Random(seed);
        double[] scales = [.. Enumerable.Range(0, m).Select(_ => Math.Pow(10, random.Next(-3, 4)))];
        double[] Vector(params int[] at) =>
            [.. Enumerable.Range(0, m).Select(j => at.Contains(j) ? scales[j] * random.GetItems([-1, 1, 1, 0.25, -3], 1)[0] : 0)];
        Variable Vertex(int j) =>
            new(new Piece([Vector(j % m)]), Math.Pow(2, random.Next(-3, 4)), hasBounds ? random.Next(1, 200) : double.PositiveInfinity);
        Move Step() => new(random.Next(12) == 0 ? MoveKind.Require : MoveKind.IndexedVector,
            new Piece([Vector(random.GetItems([.. Enumerable.Range(0, m)], random.Next(15) == 0 ? 4 : 2))]));
        using var trial = new Trial(
            new Case(m, [.. Enumerable.Range(0, m + 2).Select(Vertex)], [.. Enumerable.Range(0, 3 * m).Select(_ => Step())]), Local);
        trial.TakeAll(_ =>
        {
            if (random.Next(20) == 0)
            {
                trial.Resume();
            }
        });
        Assert.True(hasBounds || trial.Infeasible == 0);
        trial.CheckOwnVerdicts();
    });

    [Theory, InlineData(false), InlineData(true)]
    public void A_mesh_needs_no_more_factorisations_and_costs_little_more(bool isShuffled)
    {
        const int Side = 24;
        (int, int)[] edges =
        [
            .. from v in Enumerable.Range(0, Side * Side)
               from step in (int[])[1, Side, Side + 1]
               where v + step < Side * Side && (step == Side || v % Side < Side - 1)
               select (v, v + step),
        ];
        new Random(1).Shuffle(isShuffled ? edges : []);
        using OnlineSolver local = new(Families.Vertices(Side * Side), Local), factored = new(local.Problem, Local with { ForcesLocal = false });
        Array.ForEach([local, factored], solver => Array.ForEach(edges, edge => solver.Add([edge.Item1, edge.Item2], [0.5, -0.5])));
        Matrix<double> slack = Matrix<double>.Build.DenseOfDiagonalArray(local.Solution.ToArray());
        foreach ((int u, int v) in edges)
        {
            (slack[u, u], slack[v, v], slack[u, v], slack[v, u]) = (slack[u, u] - 0.25, slack[v, v] - 0.25, 0.25, 0.25);
        }

        Assert.True(double.IsFinite(slack.Cholesky().DeterminantLn));
        Assert.InRange(local.Statistics.Refactorisations, 1, 2);
        Assert.InRange(local.Cost / factored.Cost, 0.99, 1.04);
        Assert.Equal(local.Quote(copy => copy.Add([0, 99], [1.0, 2])).Result.Cost, local.Add([0, 99], [1.0, 2]).Cost);
    }
}
