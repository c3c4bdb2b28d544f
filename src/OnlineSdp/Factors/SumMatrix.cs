namespace OnlineSdp.Factors;

/// <summary>Makes the sums of one space: all dense, or all sparse with one pattern.</summary>
internal sealed class SumKind(bool isSparse, Workspace workspace)
{
    private readonly SparsePattern? pattern = isSparse ? new() : null;

    public bool IsSparse => isSparse;

    /// <summary>Whether the sums of these matrices are better held by their entries.</summary>
    public static bool SuitsSparse(MatrixSet matrices, Workspace workspace) =>
        workspace.ForcesSparse
        || (matrices.Dimension > 100 && (matrices.IsDiagonal || 8 * matrices.EntriesOfSum() < (double)matrices.Dimension * matrices.Dimension));

    /// <summary>A zero matrix.</summary>
    public SumMatrix Create(int dimension = 0)
    {
        SumMatrix sum = pattern is null ? new DenseSum(workspace) : new SparseSum(pattern, workspace);
        sum.Resize(dimension);
        return sum;
    }
}

/// <summary>
/// A symmetric matrix that is summed from terms, and may then be factored, which spoils its entries. Many vectors at once are <i>lanes</i>:
/// the rows of a k × m matrix, so that the k values at a coordinate lie together.
/// </summary>
internal abstract class SumMatrix : IDisposable
{
    public abstract int Dimension { get; }

    /// <summary>About the <see cref="Tally.Work"/> of a factorisation, and of a solve for one vector.</summary>
    public abstract (double Factor, double Solve) Work { get; }

    /// <summary>An entry on or below the diagonal.</summary>
    public abstract double this[int row, int column] { get; }

    public abstract ref double Diagonal(int coordinate);

    /// <summary>Keeps the leading block, and is zero in the rest.</summary>
    public abstract void Resize(int dimension);

    /// <summary>Becomes zero, of this size.</summary>
    public abstract void Clear(int dimension);

    public abstract void Scale(double factor);

    public abstract void Add(int row, int column, double value);

    /// <summary>Adds Σ weights[i] Aᵢ.</summary>
    public abstract void Add(MatrixSet matrices, ReadOnlySpan<double> weights);

    /// <summary>Adds scale · Σ g gᵀ, each term with its weight if there are any.</summary>
    public abstract void Add(VectorList vectors, double scale, ReadOnlySpan<double> weights = default);

    /// <summary>Adds a multiple of a sum of the same kind that is no larger.</summary>
    public abstract void Add(SumMatrix other, double weight);

    public virtual void Add(SymmetricMatrix matrix, double weight)
    {
        if (matrix.StoredFactors is { } factors)
        {
            Add(factors, weight);
            return;
        }

        foreach ((int row, int column, double value) in matrix.LowerEntries())
        {
            Add(row, column, weight * value);
        }
    }

    public abstract void Multiply(ReadOnlySpan<double> v, Span<double> product);

    public abstract void Multiply(MatrixView lanes, MatrixView products);

    public abstract SymmetricMatrix ToMatrix();

    /// <summary>False if the matrix is not positive definite.</summary>
    public abstract bool TryFactor();

    /// <summary>Becomes Σ weights[i] Aᵢ and is factored, with a little added to the diagonal. It serves to choose, and proves nothing.</summary>
    public bool TryFactorCover(MatrixSet matrices, ReadOnlySpan<double> weights)
    {
        Clear(matrices.Dimension);
        Add(matrices, weights);
        for (int j = 0; j < matrices.Dimension; j++)
        {
            Diagonal(j) = Math.Abs(Diagonal(j)) * (1 + Contract.Rounding(matrices.Dimension));
        }

        return TryFactor();
    }

    /// <summary>With the factor F Fᵀ: b = F⁻¹b. The result has no order that means anything outside <see cref="Backward"/>.</summary>
    public abstract void Forward(Span<double> b);

    /// <summary>Appends F⁻¹g. For a sparse factor that takes only the paths of g.</summary>
    public abstract void Forward(VectorView g, VectorList solved);

    /// <summary>b = F⁻ᵀb.</summary>
    public abstract void Backward(Span<double> b);

    public abstract void Solve(MatrixView lanes);

    public virtual void Solve(Span<double> b)
    {
        Forward(b);
        Backward(b);
    }

    /// <summary>
    /// The direction in which the matrix is lowest, measured against a positive diagonal so that units do not matter. It spoils the entries.
    /// </summary>
    public abstract void FindLowest(ReadOnlySpan<double> diagonal, Span<double> v);

    /// <summary>The least μ with μ P ⪰ this, and the direction that sets it. It spoils both. False if P is not definite.</summary>
    public abstract bool TryLargestRatio(SumMatrix positive, Span<double> v, out double ratio);

    public abstract void Dispose();
}
