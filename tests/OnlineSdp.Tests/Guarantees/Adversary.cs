using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Guarantees;

/// <summary>A problem, with a way to choose each step after seeing x. Its advice covers whatever it plays.</summary>
internal abstract class Adversary(CoveringProblem problem, double[] advice)
{
    public CoveringProblem Problem => problem;

    public double[] Advice => advice;

    public double AdviceCost => advice.Zip(problem.Costs.ToArray(), (x, cost) => x * cost).Sum();

    /// <summary>The ratio that lean guarantees.</summary>
    public double Guarantee => Math.Max(10, Math.Max(5 * Math.Log(2 * problem.Variables), 1.6 * Math.Log(400 * problem.Variables)));

    public static Adversary Named(string name) => name.Split('-') switch
    {
        ["trap", var form] => new Trap(2.5, form),
        ["deep", "trap", var form] => new Trap(20, form),
        ["halving", var form] => new Halving(form),
        _ => new Weakest(hasBounds: name.EndsWith("box", StringComparison.Ordinal)),
    };

    /// <summary>Returns the optimum of what it played, or a little less.</summary>
    public double Play(OnlineSolver solver, bool isSeparate)
    {
        foreach (double[] demand in Demands(solver, isSeparate))
        {
            Assert.Equal(StepStatus.Covered, (isSeparate ? solver.Require(demand) : solver.Add(demand)).Status);
        }

        Assert.True(solver.Certify());
        return Optimum(solver);
    }

    /// <summary>A set system. In the general form, element j is a vector of a banded orthonormal basis, so the same x cover.</summary>
    protected static CoveringProblem Sets(int elements, string form, IEnumerable<(int[] Members, double Cost)> sets)
    {
        var builder = new CoveringProblemBuilder(elements);
        foreach ((int[] members, double cost) in sets)
        {
            builder.Add(SymmetricMatrix.Factored(elements, members.SelectMany(j => Element(j, elements, form)).ToArray()), cost);
        }

        return builder.Build();
    }

    protected static double[] Element(int element, int elements, string form)
    {
        double[] g = new double[elements];
        g[element] = 1;
        for (int first = 0; form == "general" && first < 2; first++)
        {
            for (int j = first; j + 1 < elements; j += 2)
            {
                (g[j], g[j + 1]) = ((0.6 * g[j]) + (0.8 * g[j + 1]), (0.8 * g[j]) - (0.6 * g[j + 1]));
            }
        }

        return g;
    }

    protected abstract IEnumerable<double[]> Demands(OnlineSolver solver, bool isSeparate);

    protected abstract double Optimum(OnlineSolver solver);

    /// <summary>Each element has a set of its own at cost 1, and the last set has them all. The next element is the least covered one.</summary>
    internal sealed class Trap(double shared, string form) : Adversary(
        Sets(Size, form, [.. Enumerable.Range(0, Size).Select(j => ((int[])[j], 1.0)), ([.. Enumerable.Range(0, Size)], shared)]),
        [.. new double[Size], 1])
    {
        public const int Size = 120;

        protected override IEnumerable<double[]> Demands(OnlineSolver solver, bool isSeparate)
        {
            for (List<int> left = [.. Enumerable.Range(0, Size)]; left.Count > 0;)
            {
                int next = left.MinBy(j => solver.Solution[j]);
                left.Remove(next);
                yield return Element(next, Size, form);
            }
        }

        protected override double Optimum(OnlineSolver solver) => shared;
    }

    /// <summary>The sets are the paths of a binary tree, and the next element is the child whose sets hold less. One set covers them all.</summary>
    private sealed class Halving(string form) : Adversary(
        Sets((2 * Leaves) - 1, form, Enumerable.Range(Leaves, Leaves).Select(leaf => (Path(leaf), 1.0))), [.. Enumerable.Repeat(1.0, Leaves)])
    {
        private const int Leaves = 32;

        protected override IEnumerable<double[]> Demands(OnlineSolver solver, bool isSeparate)
        {
            double Held(int node) => node >= Leaves ? solver.Solution[node - Leaves] : Held(2 * node) + Held((2 * node) + 1);
            for (int node = 1; node < 2 * Leaves; node = node < Leaves && Held(2 * node) > Held((2 * node) + 1) ? (2 * node) + 1 : 2 * node)
            {
                yield return Element(node - 1, (2 * Leaves) - 1, form);
            }
        }

        protected override double Optimum(OnlineSolver solver) => 1;

        private static int[] Path(int node) => node == 0 ? [] : [.. Path(node / 2), node - 1];
    }

    /// <summary>Gaussian candidates. Each demand takes much of what the advice has left, in the direction in which x has least beside it.</summary>
    private sealed class Weakest(bool hasBounds) : Adversary(
        CoveringProblem.FromRows(Rows, upperBounds: hasBounds ? Array.ConvertAll(Rows, _ => 4.0) : []),
        [.. Rows.Select((_, i) => i % 8 == 0 ? 3.0 : 0)])
    {
        private static readonly double[][] Rows = Families.Gaussian(64, 6, seed: 5);

        protected override IEnumerable<double[]> Demands(OnlineSolver solver, bool isSeparate)
        {
            Matrix<double> rows = Matrix<double>.Build.DenseOfRowArrays(Rows), sum = Matrix<double>.Build.Dense(6, 6);
            Matrix<double> Slack(double[] x) => (rows.Transpose() * Matrix<double>.Build.DenseOfDiagonalArray(x) * rows) - sum;
            for (int t = 0; t < 30; t++)
            {
                Matrix<double> root = Slack(Advice).Cholesky().Factor, inverse = root.Inverse();
                Matrix<double> ratio = inverse * Slack(solver.Solution.ToArray()) * inverse.Transpose();
                Vector<double> g = root * ((ratio + ratio.Transpose()) / 2).Evd(Symmetricity.Symmetric).EigenVectors.Column(0);
                g *= isSeparate ? 0.999 : 0.8;
                sum += isSeparate ? 0 * sum : g.OuterProduct(g);
                yield return [.. g];
            }
        }

        protected override double Optimum(OnlineSolver solver) => solver.Plan(new() { Gap = 0.05 }).LowerBound;
    }
}
