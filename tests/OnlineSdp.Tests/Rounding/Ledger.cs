using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.Tests.Rounding;

/// <summary>Follows an integer solver with Math.NET alone, and checks every promise about its solution after each step.</summary>
internal sealed class Ledger(Matrix<double>[] matrices, double[] costs, double[] upper)
{
    private double[] last = new double[costs.Length];

    public static Matrix<double> Gaussian(Random random, int rows, int columns) => Matrix<double>.Build.Random(rows, columns, new Normal(random));

    public static SymmetricMatrix Dense(Matrix<double> matrix) => SymmetricMatrix.Dense(matrix.RowCount, matrix.ToColumnMajorArray());

    public static SymmetricMatrix Factored(Matrix<double> columns) => SymmetricMatrix.Factored(columns.RowCount, columns.ToColumnMajorArray());

    /// <summary>The smallest eigenvalue of cover − (1 − 1e-9) target, in coordinates where their sum has a unit diagonal.</summary>
    public static double LeastSlack(Matrix<double> cover, Matrix<double> target)
    {
        Vector<double> roots = (cover + target).Diagonal().Map(entry => entry > 0 ? Math.Sqrt(entry) : 1, Zeros.Include);
        Matrix<double> slack = (cover - ((1 - 1e-9) * target)).PointwiseDivide(roots.OuterProduct(roots));
        return ((slack + slack.Transpose()) / 2).Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
    }

    /// <summary>
    /// Whether the full box has room for the target along every direction that the unbounded variables miss, and none to spare along one of
    /// them, v, with (Σ uᵢAᵢ − B) v ≠ 0. No direction proves such a step infeasible. Nor has it a cover, whose slack would need that to be 0.
    /// </summary>
    public bool HasNeitherCoverNorProof(Matrix<double> target)
    {
        Vector<double> roots = matrices.Aggregate(target, (sum, matrix) => sum + matrix).Diagonal().PointwiseSqrt();
        Matrix<double> Scaled(Func<double, double> amount, Matrix<double> start) =>
            matrices.Zip(upper).Aggregate(start, (sum, term) => sum + (amount(term.Second) * term.First)).PointwiseDivide(roots.OuterProduct(roots));
        Matrix<double> room = Scaled(u => double.IsFinite(u) ? Math.Floor(u) : 0, -target);
        Vector<double>[] missed = [.. Eigenpairs(Scaled(u => double.IsFinite(u) ? 0 : 1, 0 * target)).Where(pair => pair.Value < 1e-13)
            .Select(pair => pair.Vector)];
        if (missed.Length == 0)
        {
            return false;
        }

        Matrix<double> basis = Matrix<double>.Build.DenseOfColumnVectors(missed);
        (double Value, Vector<double> Vector)[] spare = [.. Eigenpairs(basis.Transpose() * room * basis)];
        return spare.All(pair => pair.Value > -1e-12) && spare.Any(pair => pair.Value < 1e-12 && (room * basis * pair.Vector).L2Norm() > 1e-6);
    }

    /// <summary>The target may be a leading block of the final dimension.</summary>
    public void Check(OnlineSolver solver, Matrix<double> target)
    {
        double[] x = solver.Solution.ToArray();
        int m = target.RowCount;
        Matrix<double> cover = Matrix<double>.Build.Dense(m, m);
        for (int i = 0; i < x.Length; i++)
        {
            Assert.True(double.IsInteger(x[i]) && x[i] >= last[i] && x[i] <= upper[i], $"x[{i}] went from {last[i]} to {x[i]}");
            cover += x[i] * matrices[i].SubMatrix(0, m, 0, m);
        }

        Assert.InRange(LeastSlack(cover, target), -1e-13, double.MaxValue);
        Assert.Equal(Enumerable.Range(0, x.Length).Where(i => x[i] > last[i]), solver.Changed.ToArray());
        Assert.Equal(x.Zip(costs, (amount, cost) => amount * cost).Sum(), solver.Cost, 1e-9 * solver.Cost);
        Assert.InRange(solver.LowerBound, 0, (Math.Min(solver.Cost, solver.FractionalCost) * (1 + 1e-8)) + 1e-12);
        Assert.True(solver.Certify());
        Assert.True(solver.Verify().Covered, $"load {solver.Verify().Load}");
        last = x;
    }

    private static IEnumerable<(double Value, Vector<double> Vector)> Eigenpairs(Matrix<double> matrix)
    {
        var evd = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return evd.EigenValues.Select(value => value.Real).Zip(evd.EigenVectors.EnumerateColumns());
    }
}
