using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using static OnlineSdp.MathNetTests.Draw;

namespace OnlineSdp.MathNetTests;

public class ConversionTests
{
    [Fact]
    public void A_matrix_comes_back_equal_and_in_the_same_storage() =>
        Gen.Select(Gen.Int, Gen.Int[1, 6], Gen.Int[1, 9], Gen.Bool).Sample(
            (seed, k, m, sparse) =>
            {
                Matrix<double> factors = Rows(seed, k, m, sparse), matrix = Stored(factors.TransposeThisAndMultiply(factors), sparse);
                Matrix<double> back = matrix.ToSymmetricMatrix().ToMathNet();
                Assert.Equal(matrix.ToArray(), back.ToArray());
                Assert.Equal(!sparse, back.Storage.IsDense);
                Assert.Equal(MatrixForm.Factored, factors.ToFactoredMatrix().Form);
                Assert.Equal(matrix.ToArray(), factors.ToFactoredMatrix().ToMathNet().ToArray());
            },
            seed: "0000000000001",
            threads: 1);

    [Fact]
    public void Matrices_too_large_to_be_dense_convert()
    {
        const int Size = 1_000_000;
        Matrix<double> sparse = M.SparseOfIndexed(Size, Size, [(3, 3, 2.0), (Size - 1, 3, -1.0), (3, Size - 1, -1.0), (Size - 1, Size - 1, 2.0)]);
        Assert.Equal([new(3, 3, 2), new(Size - 1, 3, -1), new MatrixEntry(Size - 1, Size - 1, 2)], sparse.ToSymmetricMatrix().Entries());
        Assert.Equal(sparse.EnumerateIndexed(Zeros.AllowSkip), sparse.ToSymmetricMatrix().ToMathNet().EnumerateIndexed(Zeros.AllowSkip));

        Matrix<double> diagonal = M.Diagonal(Size, Size, i => i % 3);
        Assert.Equal(MatrixForm.Diagonal, diagonal.ToSymmetricMatrix().Form);
        Assert.Equal(diagonal.Diagonal().ToArray(),
            Assert.IsType<DiagonalMatrixStorage<double>>(diagonal.ToSymmetricMatrix().ToMathNet().Storage).Data);
    }

    [Fact]
    public void The_rows_of_a_diagonal_matrix_are_factors() =>
        Assert.Equal([4, 0, 0, 0, 9, 0, 0, 0, 0], M.Diagonal(2, 3, [2, -3]).ToFactoredMatrix().ToArray());

    [Theory]
    [InlineData(false, 1, 0)]
    [InlineData(true, 1, 0)]
    [InlineData(true, 0, 1)]
    [InlineData(true, 1, 1.001)]
    public void Unequal_triangles_are_refused_with_the_entry(bool sparse, double above, double below)
    {
        Matrix<double> matrix = Stored(M.DenseOfRowArrays([2, above], [below, 2]), sparse);
        string message = Assert.Throws<CoveringInputException>(() => matrix.ToSymmetricMatrix()).Message;
        Assert.Contains("not symmetric", message, StringComparison.Ordinal);
        Assert.Contains($"entry (0, 1) is {above}", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false, 1, 1.001)]
    [InlineData(true, 1, 1.001)]
    [InlineData(true, 0.001, 0)]
    [InlineData(true, 0, 0.001)]
    public void Triangles_within_the_tolerance_are_averaged(bool sparse, double above, double below)
    {
        double mean = (above + below) / 2;
        Assert.Equal([2, mean, mean, 2], Stored(M.DenseOfRowArrays([2, above], [below, 2]), sparse).ToSymmetricMatrix(1e-3).ToArray());
    }

    [Theory]
    [InlineData(false, double.NaN, 1)]
    [InlineData(true, double.NaN, 1)]
    [InlineData(true, double.NaN, 0)]
    [InlineData(true, 1, double.NaN)]
    [InlineData(true, double.PositiveInfinity, 1)]
    public void A_value_that_is_not_finite_is_refused_in_either_triangle(bool sparse, double above, double below)
    {
        Matrix<double> matrix = Stored(M.DenseOfRowArrays([2, above], [below, 2]), sparse);
        Assert.Contains("not a finite number", Assert.Throws<CoveringInputException>(() => matrix.ToSymmetricMatrix()).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Wrong_shapes_and_tolerances_are_refused(bool sparse)
    {
        Matrix<double> rows = Rows(1, 3, 2, sparse);
        Assert.Contains("3 by 2", Assert.Throws<CoveringInputException>(() => rows.ToSymmetricMatrix()).Message, StringComparison.Ordinal);
        Assert.Contains("costs", Assert.Throws<CoveringInputException>(() => rows.ToCoveringProblem(V.Dense(2))).Message, StringComparison.Ordinal);
        Assert.Contains("bounds", Assert.Throws<CoveringInputException>(() => rows.ToCoveringProblem(null, V.Dense(4))).Message,
            StringComparison.Ordinal);
        Assert.Throws<CoveringInputException>(() => Stored(M.DenseIdentity(2), sparse).ToSymmetricMatrix(double.NaN));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_problem_has_a_variable_for_each_row_and_keeps_its_own_copy(bool sparse)
    {
        Matrix<double> rows = Stored(M.DenseOfRowArrays([1, 2], [0, 0], [0, 3]), sparse);
        CoveringProblem problem = rows.ToCoveringProblem(Stored([4, 0, 6], sparse), Stored([7, 8, 0], sparse));
        rows[0, 0] = 100;
        Assert.Equal([[1, 2, 2, 4], [0, 0, 0, 0], [0, 0, 0, 9]], Enumerable.Range(0, 3).Select(i => problem.Matrix(i).ToArray()));
        Assert.Equal([4, 0, 6], problem.Costs.ToArray());
        Assert.Equal([7, 8, 0], problem.UpperBounds.ToArray());
    }
}
