namespace OnlineSdp.Factors;

/// <summary>A coordinate at which the slack is thin, and the share by which Ax should rise there.</summary>
internal readonly record struct Weakness(int Coordinate, double Share);

/// <summary>The inverse of a slack S that has been factored, kept through rank-one changes. A change is by the vector that was probed last.</summary>
internal abstract class KeptInverse : IDisposable
{
    /// <summary>The share for a coordinate at which S⁻¹ is far above the inverse of the diagonal of Ax.</summary>
    private const double Mending = 0.02;

    private Growable<double> solved;

    /// <summary>The changes since it was computed from the data.</summary>
    public long Changes { get; protected set; }

    /// <summary>The rounding error of its dense part. That of a sparse part is paid for by a ridge.</summary>
    public abstract DriftEstimate Drift { get; }

    /// <summary>Whether it is due to be computed again, whatever its drift.</summary>
    public abstract bool IsWorn { get; }

    /// <summary>The most changes that are quicker than computing it again.</summary>
    public abstract int ChangesForFactorisation { get; }

    /// <summary>The inverse of a sum, which it will overwrite.</summary>
    /// <param name="sum">Where S is formed and factored.</param>
    /// <param name="largestBlock">The dimension of the largest block of the variables.</param>
    /// <param name="workspace">The solver's.</param>
    public static KeptInverse Of(SumMatrix sum, int largestBlock, Workspace workspace) =>
        sum is SparseSum sparse ? new SparseInverse(sparse, largestBlock, workspace) : new BlockedInverse(((DenseSum)sum).Matrix, workspace);

    /// <summary>Starts from the sum's new factor.</summary>
    public abstract void Start(ReadOnlySpan<double> coverDiagonal);

    /// <summary>gᵀS⁻¹g.</summary>
    public abstract double Probe(VectorView g);

    /// <summary>v = S⁻¹g.</summary>
    public abstract void Solve(Span<double> v);

    /// <summary>How far vᵀSv is above what <see cref="Probe"/> takes it for.</summary>
    public virtual double Spare(ReadOnlySpan<double> v) => 0;

    /// <summary>S += weight · g gᵀ.</summary>
    public abstract void Change(VectorView g, double weight);

    /// <summary>S and Ax both gain weight · g gᵀ, for a g that need not have been probed.</summary>
    public abstract void Buy(VectorView g, double weight);

    /// <summary>Takes in that S is off by up to this share of the diagonal of Ax.</summary>
    public abstract void AddError(double share);

    /// <summary>Names a weak coordinate, if one is known, and forgets it.</summary>
    public virtual Weakness? TakeWeakest() => Drift.TakeWeakest() is >= 0 and int weakest ? new(weakest, Mending) : null;

    /// <summary>Ends a run of purchases.</summary>
    public virtual void Settle()
    {
    }

    /// <summary>
    /// Removes the 1 that stands on the diagonal of an empty coordinate, ahead of purchases that add this much there. False if it cannot.
    /// </summary>
    public virtual bool TryOpen(int coordinate, double coverDiagonal) => false;

    /// <summary>Writes Uᵀ S⁻¹ U, both triangles, for the vectors as columns of U.</summary>
    public abstract void Gram(VectorList vectors, MatrixView gram);

    public abstract void Dispose();

    /// <summary>The same as <see cref="Gram"/>, by a solve for each vector.</summary>
    protected void GramBySolves(VectorList vectors, MatrixView gram, int dimension)
    {
        for (int k = 0; k < vectors.Count; k++)
        {
            Probe(vectors[k]);
            Solve(solved.Take(dimension));
            for (int j = 0; j <= k; j++)
            {
                gram[j, k] = gram[k, j] = vectors[j].Dot(solved.Span);
            }
        }
    }
}
