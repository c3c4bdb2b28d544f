using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using static System.FormattableString;

namespace OnlineSdp;

/// <summary>Copies between Math.NET's types and OnlineSdp's. Sparse and diagonal matrices stay so in both directions.</summary>
public static class MathNetConversions
{
    /// <summary>A symmetric matrix from one that holds both triangles.</summary>
    /// <param name="matrix">A dense, sparse or diagonal matrix.</param>
    /// <param name="tolerance">How far two mirrored entries may differ, relative to the geometric mean of their diagonal entries. Their mean is
    /// kept.</param>
    /// <exception cref="CoveringInputException">The matrix is not square, not finite or not symmetric.</exception>
    public static SymmetricMatrix ToSymmetricMatrix(this Matrix<double> matrix, double tolerance = CoveringProblem.DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount)
        {
            throw new CoveringInputException(
                $"The matrix is {matrix.RowCount} by {matrix.ColumnCount}, which is not square. If its rows are factors, pass ToFactoredMatrix().");
        }

        if (matrix.Storage.IsDense)
        {
            return SymmetricMatrix.Dense(matrix.RowCount, matrix.ToRowMajorArray(), tolerance);
        }

        // An empty matrix puts the tolerance through the same check as a dense one would.
        SymmetricMatrix.Dense(0, [], tolerance);
        return SymmetricMatrix.Sparse(matrix.RowCount, [.. MirroredPairs(matrix, tolerance)]);
    }

    /// <summary>The sum of g gᵀ over the rows g, which is GᵀG, without multiplying it out.</summary>
    /// <exception cref="CoveringInputException">A value is not finite.</exception>
    public static SymmetricMatrix ToFactoredMatrix(this Matrix<double> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.Storage.IsDense
            ? SymmetricMatrix.Factored(rows.ColumnCount, rows.ToRowMajorArray())
            : SymmetricMatrix.Factored(rows.ColumnCount, [.. SparseRows(rows)]);
    }

    /// <summary>A problem with Aᵢ = aᵢaᵢᵀ for each row aᵢ.</summary>
    /// <param name="rows">A dense or sparse matrix with a row for each variable.</param>
    /// <param name="costs">A cost for each row, or null for 1 each.</param>
    /// <param name="upperBounds">A bound for each row, or null for none.</param>
    /// <exception cref="CoveringInputException">The lengths differ, or a number is not allowed.</exception>
    public static CoveringProblem ToCoveringProblem(this Matrix<double> rows, Vector<double>? costs = null, Vector<double>? upperBounds = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        double[] cost = OnePerRow(costs, 1, "costs"), upper = OnePerRow(upperBounds, double.PositiveInfinity, "upper bounds");
        var builder = new CoveringProblemBuilder(rows.ColumnCount);
        if (rows.Storage.IsDense)
        {
            Vector<double> row = Vector<double>.Build.Dense(rows.ColumnCount);
            for (int i = 0; i < rows.RowCount; i++)
            {
                rows.Row(i, row);
                builder.AddRankOne(VectorSpans.All(row), cost[i], upper[i]);
            }
        }
        else
        {
            foreach (IndexedVector row in SparseRows(rows))
            {
                builder.AddRankOne(row.Index.Span, row.Value.Span, cost[builder.Count], upper[builder.Count]);
            }
        }

        return builder.Build();

        double[] OnePerRow(Vector<double>? values, double otherwise, string what) =>
            values is null ? [.. Enumerable.Repeat(otherwise, rows.RowCount)]
            : values.Count == rows.RowCount ? VectorSpans.All(values)
            : throw new CoveringInputException($"The list of {what} has {values.Count} values where {rows.RowCount} are needed.");
    }

    /// <summary>A Math.NET copy, such as of a dual. A factored matrix is multiplied out, and is sparse if its factors leave it mostly zero.</summary>
    public static Matrix<double> ToMathNet(this SymmetricMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        int m = matrix.Dimension;
        if (matrix.Form == MatrixForm.Diagonal)
        {
            double[] diagonal = new double[m];
            foreach (MatrixEntry entry in matrix.Entries())
            {
                diagonal[entry.Row] = entry.Value;
            }

            return Matrix<double>.Build.Diagonal(diagonal);
        }

        bool isSparse = matrix.Form == MatrixForm.Sparse
            || (matrix.Form == MatrixForm.Factored && matrix.Factors().Sum(factor => Math.Pow(factor.Index.Length, 2)) < 0.25 * m * m);
        return isSparse ? Matrix<double>.Build.SparseOfIndexed(m, m, BothTriangles(matrix)) : Matrix<double>.Build.Dense(m, m, matrix.ToArray());
    }

    /// <summary>A Math.NET copy, such as of a solution or a direction.</summary>
    public static Vector<double> ToMathNet(this ReadOnlySpan<double> values) => Vector<double>.Build.Dense(values.ToArray());

    private static IEnumerable<MatrixEntry> MirroredPairs(Matrix<double> matrix, double tolerance)
    {
        foreach ((int i, int j, double value) in matrix.EnumerateIndexed(Zeros.AllowSkip))
        {
            double mirrored = matrix.At(j, i);
            if (value == 0 || (i < j && mirrored != 0))
            {
                continue;
            }

            // A value that is not finite goes on, to be refused as that.
            double gap = Math.Abs(value - mirrored);
            if (double.IsFinite(gap) && gap > tolerance * Math.Sqrt(Math.Abs(matrix.At(i, i) * matrix.At(j, j))))
            {
                string entries = Invariant($"entry ({i}, {j}) is {value} and entry ({j}, {i}) is {mirrored}");
                throw new CoveringInputException($"The matrix is not symmetric: {entries}. Fill both triangles alike.")
                {
                    Coordinate =
                    Math.Max(i, j)
                };
            }

            yield return new(i, j, (value + mirrored) / 2);
        }
    }

    private static IEnumerable<IndexedVector> SparseRows(Matrix<double> rows)
    {
        var storage = rows.Storage as SparseCompressedRowMatrixStorage<double>
            ?? SparseCompressedRowMatrixStorage<double>.OfIndexedEnumerable(rows.RowCount, rows.ColumnCount, rows.EnumerateIndexed(Zeros.AllowSkip));
        for (int i = 0; i < rows.RowCount; i++)
        {
            Range row = storage.RowPointers[i]..storage.RowPointers[i + 1];
            yield return new(storage.ColumnIndices.AsMemory(row), storage.Values.AsMemory(row));
        }
    }

    private static IEnumerable<(int, int, double)> BothTriangles(SymmetricMatrix matrix)
    {
        foreach ((int row, int column, double value) in matrix.Entries())
        {
            yield return (row, column, value);
            if (row != column)
            {
                yield return (column, row, value);
            }
        }
    }
}
