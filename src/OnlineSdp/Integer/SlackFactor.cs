namespace OnlineSdp.Integer;

/// <summary>
/// A Cholesky factor L of a definite slack, which takes arrivals at O(m²) each. With Y = L⁻¹G for the arrivals so far, the slack less G Gᵀ is
/// definite exactly when I − YᵀY is. L itself is never updated, so nothing drifts.
/// </summary>
internal sealed class SlackFactor(Workspace workspace) : IDisposable
{
    /// <summary>The least pivot of I − YᵀY that is trusted. Anything closer is left to a factorisation from the data.</summary>
    private const double LeastPivot = 1e-4;

    private readonly DenseMatrix factor = new(0, 0);
    private readonly DenseMatrix solved = new(0, 0);
    private readonly GrowingCholesky remaining = new();
    private Growable<double> products;

    public int Dimension => factor.Rows;

    /// <summary>How many more arrivals it can take.</summary>
    public int Room => solved.Columns - remaining.Size;

    public bool HasArrivals => remaining.Size > 0;

    /// <summary>Discards the factor, and lends its memory.</summary>
    public MatrixView Borrow(int dimension)
    {
        Resize(dimension);
        remaining.Truncate(0);
        return factor.View;
    }

    /// <summary>Factors the borrowed matrix. False if it is not definite.</summary>
    public bool TryFactor()
    {
        workspace.Tally.Flops += Math.Pow(Dimension, 3) / 3;
        return workspace.Backend.TryCholesky(factor.View);
    }

    /// <summary>Takes g gᵀ off the slack. If that might not leave it definite, returns false and the direction S⁻¹g.</summary>
    public bool TryTake(VectorView g, Span<double> direction)
    {
        (IBackend backend, int k) = (workspace.Backend, remaining.Size);
        MatrixView earlier = solved.View.FirstColumns(k), y = solved.View.Slice(0, k, Dimension, 1);
        y.Clear();
        g.AddTo(1, y.Column(0));
        backend.SolveTriangular(factor.View, transpose: false, y);
        workspace.Tally.Flops += (double)Dimension * (Dimension + (2 * k));
        Span<double> row = products.Take(k);
        backend.MultiplyVector(earlier, transpose: true, y.Column(0), 0, row);
        System.Numerics.Tensors.TensorPrimitives.Negate(row, row);
        double pivot = 1 - new VectorView(y.Column(0)).Dot(y.Column(0)) - remaining.Forward(row);
        if (pivot > LeastPivot)
        {
            remaining.Append(row, pivot);
            return true;
        }

        remaining.Backward(row);
        backend.MultiplyVector(earlier, transpose: false, row, -1, y.Column(0));
        backend.SolveTriangular(factor.View, transpose: true, y);
        y.Column(0).CopyTo(direction);
        return false;
    }

    /// <summary>Adds a last row, which is overwritten, to a slack that has taken no arrivals. False if it is then not definite.</summary>
    public bool TryBorder(Span<double> row)
    {
        int last = Dimension;
        workspace.Backend.SolveTriangular(factor.View, transpose: false, new MatrixView(row, last, 1));
        double pivot = row[last] - new VectorView(row[..last]).Dot(row);
        if (!(pivot > 0))
        {
            return false;
        }

        Resize(last + 1);
        MatrixView l = factor.View;
        for (int j = 0; j <= last; j++)
        {
            l[last, j] = j < last ? row[j] : Math.Sqrt(pivot);
        }

        return true;
    }

    public void Dispose()
    {
        factor.Dispose();
        solved.Dispose();
    }

    private void Resize(int dimension)
    {
        factor.Resize(dimension, dimension);
        solved.Resize(dimension, Math.Clamp(dimension / 4, 16, 256));
    }
}
