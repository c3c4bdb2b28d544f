namespace OnlineSdp.Matrices;

/// <summary>All the Aᵢ of one form, in contiguous memory. Weights and scores are indexed by variable, and a store touches only its own.</summary>
internal abstract class MatrixStore(int dimension)
{
    private Growable<int> owners;
    private Growable<int> ends;

    public int Dimension { get; private set; } = dimension;

    /// <summary>The variable in each slot.</summary>
    public ReadOnlySpan<int> Owners => owners.Span;

    /// <summary>The count of stored numbers, which is the work of one pass.</summary>
    public abstract long Size { get; }

    /// <summary>Where the items of each slot end: its factors, or its entries.</summary>
    protected ReadOnlySpan<int> Ends => ends.Span;

    public int ItemsIn(int slot) => ends[slot] - Start(slot);

    /// <summary>scores[i] = vᵀ Aᵢ v.</summary>
    public abstract void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace);

    /// <summary>scores[i] = Σ vᵀ Aᵢ v over the rows v of a matrix.</summary>
    public abstract void Scores(MatrixView lanes, Span<double> scores, Workspace workspace);

    /// <summary>scores[i] = Aᵢ • diag(d).</summary>
    public abstract void DiagonalScores(ReadOnlySpan<double> d, Span<double> scores);

    /// <summary>Adds Σ weights[i] Aᵢ to a lower triangle.</summary>
    public abstract void AddTo(ReadOnlySpan<double> weights, MatrixView lower, Workspace workspace);

    /// <summary>Adds the diagonal of Σ weights[i] Aᵢ.</summary>
    public abstract void AddDiagonalTo(ReadOnlySpan<double> weights, Span<double> diagonal);

    /// <summary>Adds Σ weights[i] Aᵢ v.</summary>
    public abstract void AddProductTo(ReadOnlySpan<double> weights, ReadOnlySpan<double> v, Span<double> product, Workspace workspace);

    /// <summary>Appends vectors whose g gᵀ sum to the slot's matrix. False when they cannot be had cheaply.</summary>
    public abstract bool TryAppendFactors(int slot, VectorList factors);

    public abstract SymmetricMatrix Matrix(int slot);

    /// <summary>The store with one more dimension. This one stays valid.</summary>
    /// <param name="growth">The new rows, each of a kind that this store takes.</param>
    /// <param name="grower">Stands for the caller, who may reuse spare room in buffers that an earlier call of its own made.</param>
    public abstract MatrixStore Grown(Growth growth, object grower);

    /// <summary>A store that shares this one's memory and does not see later additions.</summary>
    public virtual MatrixStore Snapshot() => (MatrixStore)MemberwiseClone();

    protected int Start(int slot) => slot == 0 ? 0 : ends[slot - 1];

    protected int EndSlot(int variable, int end)
    {
        owners.Add(variable);
        ends.Add(end);
        return owners.Count - 1;
    }

    protected MatrixStore SnapshotOneLarger()
    {
        MatrixStore larger = Snapshot();
        larger.Dimension++;
        return larger;
    }
}
