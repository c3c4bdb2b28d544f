namespace OnlineSdp.Matrices;

/// <summary>Puts each matrix in the store that suits its content.</summary>
internal sealed class MatrixSetBuilder(int dimension)
{
    private readonly EntryStore entries = new(dimension);
    private readonly PackedStore packed = new(dimension);
    private readonly DenseFactorStore denseFactors = new(dimension);
    private readonly SparseFactorStore sparseFactors = new(dimension);
    private Growable<MatrixSet.Place> places;
    private bool isDiagonal = true;
    private bool hasOffDiagonalEntries;

    public int Count => places.Count;

    public void Add(SymmetricMatrix matrix)
    {
        if (matrix.StoredFactors is { } factors)
        {
            Add(factors);
            return;
        }

        bool diagonal = matrix.IsDiagonal();
        long nonZeros = matrix.StoredEntries.Length + matrix.Packed.Length - matrix.Packed.AsSpan().Count(0.0);
        bool dense =
            !diagonal && nonZeros * 10 > (long)dimension * dimension && (dimension > SmallFactoriser.MaxSupport || matrix.Form == MatrixForm.Dense);
        places.Add(dense ? new(MatrixSet.Kind.Packed, packed.Add(Count, matrix))
            : new(MatrixSet.Kind.Entries, entries.Add(Count, matrix.LowerEntries())));
        isDiagonal &= diagonal;
        hasOffDiagonalEntries |= !diagonal;
    }

    public void AddDiagonal(ReadOnlySpan<MatrixEntry> diagonal) => places.Add(new(MatrixSet.Kind.Entries, entries.Add(Count, diagonal)));

    public void Add(VectorList factors)
    {
        bool diagonal = factors.IsDiagonal;
        bool dense = !diagonal && factors.StoredValues * 4L > (long)factors.Count * dimension;
        places.Add(dense ? new(MatrixSet.Kind.DenseFactors, denseFactors.Add(Count, factors))
            : new(MatrixSet.Kind.SparseFactors, sparseFactors.Add(Count, factors)));
        isDiagonal &= diagonal;
    }

    public MatrixSet Build() =>
        new([entries.Snapshot(), packed.Snapshot(), denseFactors.Snapshot(), sparseFactors.Snapshot()], places, isDiagonal, hasOffDiagonalEntries);
}
