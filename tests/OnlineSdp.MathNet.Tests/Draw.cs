using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.MathNetTests;

/// <summary>Seeded Math.NET data in either storage.</summary>
internal static class Draw
{
    public static MatrixBuilder<double> M => Matrix<double>.Build;

    public static VectorBuilder<double> V => Vector<double>.Build;

    /// <summary>Small integers, about half of them zero, so that products are exact.</summary>
    public static Matrix<double> Rows(int seed, int rows, int columns, bool sparse)
    {
        var random = new Random(seed);
        return Stored(M.Dense(rows, columns, (_, _) => random.Next(2) * random.Next(-4, 5)), sparse);
    }

    public static Matrix<double> Stored(Matrix<double> matrix, bool sparse) => sparse ? M.SparseOfMatrix(matrix) : M.DenseOfMatrix(matrix);

    public static Vector<double> Stored(double[] values, bool sparse) => sparse ? V.SparseOfArray(values) : V.DenseOfArray(values);

    public static double SmallestEigenvalue(Matrix<double> matrix) =>
        M.DenseOfMatrix(matrix).Evd(Symmetricity.Symmetric).EigenValues.Min(e => e.Real);
}
