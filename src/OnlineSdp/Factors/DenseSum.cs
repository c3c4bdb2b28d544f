using System.Numerics.Tensors;

namespace OnlineSdp.Factors;

/// <summary>A sum in a dense lower triangle, which its Cholesky factor overwrites.</summary>
internal sealed class DenseSum(Workspace workspace) : SumMatrix
{
    private Growable<double> roots;
    private Growable<double> rowSums;

    public DenseMatrix Matrix { get; } = new(0, 0);

    public override int Dimension => Matrix.Rows;

    public override (double Factor, double Solve) Work =>
        (Dimension * (30 + (Dimension * (1 + (Tally.DenseFlop * Dimension / 3)))), Dimension * (10 + (2 * Tally.StreamedFlop * Dimension)));

    public override double this[int row, int column] => Matrix.View[row, column];

    public override ref double Diagonal(int coordinate) => ref Matrix.View[coordinate, coordinate];

    public override void Resize(int dimension) => Matrix.Resize(dimension, dimension);

    public override void Clear(int dimension)
    {
        Resize(dimension);
        Matrix.View.ClearLower();
    }

    public override void Scale(double factor)
    {
        for (int j = 0; j < Dimension && factor != 1; j++)
        {
            Scans.Scale(factor, Matrix.View.LowerColumn(j));
        }
    }

    public override void Add(int row, int column, double value) => Matrix.View[row, column] += value;

    public override void Add(MatrixSet matrices, ReadOnlySpan<double> weights) => matrices.AddTo(weights, Matrix.View, workspace);

    public override void Add(VectorList vectors, double scale, ReadOnlySpan<double> weights = default)
    {
        workspace.BeginSum(Matrix.View);
        for (int k = 0; k < vectors.Count; k++)
        {
            workspace.AddToSum(vectors[k], weights.IsEmpty ? scale : scale * weights[k], Matrix.View);
        }

        workspace.EndSum(Matrix.View);
    }

    public override void Add(SumMatrix other, double weight)
    {
        MatrixView from = ((DenseSum)other).Matrix.View, to = Matrix.View;
        for (int j = 0; j < from.Rows; j++)
        {
            Scans.AddMultiple(weight, from.LowerColumn(j), to.LowerColumn(j));
        }
    }

    public override void Add(SymmetricMatrix matrix, double weight)
    {
        if (matrix.Form == MatrixForm.Dense)
        {
            matrix.AddTo(weight, Matrix.View);
        }
        else
        {
            base.Add(matrix, weight);
        }
    }

    public override void Multiply(ReadOnlySpan<double> v, Span<double> product) => workspace.Backend.MultiplySymmetric(Matrix.View, v, product);

    public override void Multiply(MatrixView lanes, MatrixView products)
    {
        workspace.Backend.Mirror(Matrix.View);
        workspace.Backend.Multiply(1, lanes, false, Matrix.View, false, 0, products);
        workspace.Tally.AddDense(2.0 * lanes.Rows * Dimension * Dimension);
    }

    public override SymmetricMatrix ToMatrix() => MatrixOperations.FromLower(Matrix.View);

    public override bool TryFactor()
    {
        workspace.Tally.AddDense(Math.Pow(Dimension, 3) / 3);
        workspace.Tally.Work += Dimension * (30.0 + Dimension);
        return workspace.Backend.TryCholesky(Matrix.View);
    }

    public override void Forward(Span<double> b) => workspace.Backend.SolveTriangular(Matrix.View, false, new MatrixView(b, Dimension, 1));

    public override void Forward(VectorView g, VectorList solved)
    {
        Span<double> b = solved.AddDense(Dimension);
        b.Clear();
        g.AddTo(1, b);
        Forward(b);
    }

    public override void Backward(Span<double> b) => workspace.Backend.SolveTriangular(Matrix.View, true, new MatrixView(b, Dimension, 1));

    public override void Solve(MatrixView lanes)
    {
        workspace.Backend.SolveTriangular(Matrix.View, transpose: false, lanes, byRows: true);
        workspace.Backend.SolveTriangular(Matrix.View, transpose: true, lanes, byRows: true);
        workspace.Tally.AddDense(2.0 * lanes.Rows * Dimension * Dimension);
    }

    public override void FindLowest(ReadOnlySpan<double> diagonal, Span<double> v)
    {
        Span<double> scale = roots.Take(Dimension), sums = rowSums.Take(Dimension);
        TensorPrimitives.Sqrt(diagonal, scale);
        PsdCheck.Equilibrate(Matrix.View, scale, sums);
        foreach (double sum in sums)
        {
            if (!double.IsFinite(sum))
            {
                throw PrecisionException.OutOfRange();
            }
        }

        workspace.Tally.Eigenproblems++;
        workspace.Tally.AddDense(4 * Math.Pow(Dimension, 3) / 3);
        workspace.Backend.SmallestEigenpair(Matrix.View, v);
        TensorPrimitives.Divide(v, scale, v);
    }

    public override bool TryLargestRatio(SumMatrix positive, Span<double> v, out double ratio)
    {
        workspace.Tally.Eigenproblems++;
        workspace.Tally.AddDense(8 * Math.Pow(Dimension, 3) / 3);
        return workspace.Backend.TryLargestGeneralisedEigenpair(Matrix.View, ((DenseSum)positive).Matrix.View, v, out ratio);
    }

    public override void Dispose() => Matrix.Dispose();
}
