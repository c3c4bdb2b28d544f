using MathNet.Numerics.LinearAlgebra;
using static OnlineSdp.MathNetTests.Draw;

namespace OnlineSdp.MathNetTests;

public class SolvingTests
{
    private static readonly SolverOptions Managed = new() { Backend = Backend.Managed };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_kind_of_step_is_covered_and_the_dual_proves_the_bound(bool sparse)
    {
        const int Size = 6;
        var builder = new CoveringProblemBuilder(Size);
        List<Matrix<double>> matrices = [];
        for (int i = 0; i < 12; i++)
        {
            Matrix<double> factors = Rows(i, 1 + (i % 2), Size, sparse);
            matrices.Add(factors.TransposeThisAndMultiply(factors));
            Assert.Equal(i, i % 2 == 0 ? builder.AddRankOne(factors.Row(0), cost: 1 + i) : builder.Add(matrices[i], cost: 1 + i));
        }

        using var solver = new OnlineSolver(builder.Build(), Managed);
        Matrix<double> demands = Rows(99, 5, Size, sparse), gram = demands.TransposeThisAndMultiply(demands);
        foreach (Vector<double> demand in demands.EnumerateRows())
        {
            solver.Add(demand);
        }

        Check(gram);
        solver.Add(gram);
        Check(2 * gram);
        solver.Raise(5 * gram);
        Check(5 * gram);

        void Check(Matrix<double> target)
        {
            Vector<double> x = solver.Solution.ToMathNet();
            Matrix<double> y = solver.GetDual().Matrix.ToMathNet();
            Assert.True(SmallestEigenvalue(matrices.Select((a, i) => x[i] * a).Aggregate((a, b) => a + b) - target) >= -1e-9 * target.Trace());
            Assert.True(SmallestEigenvalue(y) >= -1e-12 * y.Trace());
            Assert.All(matrices, (a, i) => Assert.True((a * y).Trace() <= (1 + i) * (1 + 1e-9)));
            Assert.InRange(solver.LowerBound, solver.Cost / 10, (target * y).Trace() * (1 + 1e-9));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Separate_demands_are_each_covered_and_not_summed(bool sparse)
    {
        Matrix<double> rows = M.DenseOfRowArrays([1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0]);
        Vector<double> vector = Stored([2, 1, 0], sparse);
        Matrix<double> matrix = Stored(M.DenseOfRowArrays([2, 0, 1], [0, 0, 0], [1, 0, 3]), sparse);
        using var solver = new OnlineSolver(rows.ToCoveringProblem(), Managed);

        solver.Require(vector);
        AssertCovered(vector.OuterProduct(vector));
        double cost = solver.Require(matrix).Cost;
        AssertCovered(matrix);
        Assert.Equal((cost, cost), (solver.Require(vector).Cost, solver.Require(matrix).Cost));

        void AssertCovered(Matrix<double> demand) =>
            Assert.True(SmallestEigenvalue((rows.Transpose() * M.DenseOfDiagonalVector(solver.Solution.ToMathNet()) * rows) - demand) >= -1e-8);
    }

    [Fact]
    public void A_sparse_diagonal_problem_needs_no_square_matrix()
    {
        const int Size = 200_000;
        var builder = new CoveringProblemBuilder(Size);
        builder.Add(M.SparseIdentity(Size), cost: 3);
        using var solver = new OnlineSolver(builder.Build(), Managed);

        StepResult step = solver.Add(V.SparseOfIndexed(Size, [(Size - 1, 2.0)]));

        Assert.InRange(step.Cost, 12, 12 * 1.2);
        Matrix<double> y = solver.GetDual().Matrix.ToMathNet();
        Assert.False(y.Storage.IsDense);
        Assert.Equal(3, y[Size - 1, Size - 1], 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Growth_takes_vectors(bool sparse)
    {
        using var solver = new OnlineSolver(M.DenseOfRowArrays([1.0], [1.0]).ToCoveringProblem(), Managed);
        var growth = new Growth(2);
        growth.SetRow(1, Stored([0, 2], sparse));
        growth.SetTargetRow(Stored([0, 6], sparse));

        Assert.Equal(StepStatus.Covered, solver.Grow(growth).Status);
        Assert.InRange(solver.Solution[1], 3, 3 * 1.2);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, 3)]
    public void A_vector_of_the_wrong_length_is_refused_even_if_its_non_zeros_fit(bool sparse, int length)
    {
        Vector<double> vector = Stored([1, .. new double[length - 1]], sparse);
        var builder = new CoveringProblemBuilder(2);
        builder.Add(M.DenseIdentity(2));
        using var solver = new OnlineSolver(builder.Build(), Managed);

        Assert.Equal(1, Assert.Throws<CoveringInputException>(() => builder.AddRankOne(vector)).Variable);
        Assert.Throws<CoveringInputException>(() => solver.Add(vector));
        Assert.Throws<CoveringInputException>(() => solver.Require(vector));
        Assert.Throws<CoveringInputException>(() => new Growth(2).SetRow(0, vector));
        Assert.Throws<CoveringInputException>(() => new Growth(2).SetTargetRow(vector));
        Assert.Equal((1, 0L), (builder.Count, solver.Steps));
    }

    [Fact]
    public void Spare_capacity_of_a_sparse_vector_is_not_read()
    {
        Vector<double> demand = V.Sparse(3);
        (demand[0], demand[2]) = (1, 5);
        demand[2] = 0;
        using var solver = new OnlineSolver(M.DenseOfRowArrays([1, 0, 0]).ToCoveringProblem(), Managed);
        Assert.Equal(StepStatus.Covered, solver.Add(demand).Status);
    }

    [Fact]
    public void The_token_reaches_the_solver()
    {
        var cancelled = new CancellationToken(true);
        using var solver = new OnlineSolver(M.DenseIdentity(2).ToCoveringProblem(), Managed);
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Add(V.Dense(2, 1), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Add(V.Sparse(2, 1), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Add(M.DenseIdentity(2), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Require(V.Dense(2, 1), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Require(V.Sparse(2, 1), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Require(M.DenseIdentity(2), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => solver.Raise(M.DenseIdentity(2), cancelled));
    }
}
