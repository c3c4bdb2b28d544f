namespace OnlineSdp.Matrices;

/// <summary>Sparse factors, end to end.</summary>
internal sealed class SparseFactorStore(int dimension) : FactorStore(dimension)
{
    private VectorList factors = new();

    public override long Size => factors.StoredValues;

    public override MatrixStore Snapshot()
    {
        var snapshot = (SparseFactorStore)base.Snapshot();
        snapshot.factors = factors.Snapshot();
        return snapshot;
    }

    public override MatrixStore Grown(Growth growth, object grower)
    {
        var larger = (SparseFactorStore)SnapshotOneLarger();
        larger.factors = new VectorList();
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            ReadOnlySpan<double> entries = growth.FactorEntries(Owners[slot]);
            for (int k = 0; k < ItemsIn(slot); k++)
            {
                larger.factors.AppendEntries(factors[Start(slot) + k]);
                larger.factors.Append(Dimension, k < entries.Length ? entries[k] : 0);
                larger.factors.EndVector();
            }
        }

        return larger;
    }

    protected override VectorView Factor(int k) => factors[k];

    protected override void AddFactor(VectorView factor)
    {
        factors.AppendEntries(factor);
        factors.EndVector();
    }

    protected override Span<double> Products(ReadOnlySpan<double> v, Workspace workspace)
    {
        Span<double> products = workspace.First(factors.Count);
        factors.SparseDots(v, products);
        return products;
    }

    protected override void Products(MatrixView lanes, int first, MatrixView products, Workspace workspace)
    {
        for (int k = 0; k < products.Columns; k++)
        {
            factors[first + k].Combine(lanes, products.Column(k));
        }

        workspace.Tally.AddStreamed(2.0 * (lanes.Rows + 8) * products.Columns * (2 + (Size / factors.Count)));
    }

    protected override void AddCombinationTo(ReadOnlySpan<double> coefficients, Span<double> sum, Workspace workspace)
    {
        for (int k = 0; k < factors.Count; k++)
        {
            factors[k].AddTo(coefficients[k], sum);
        }
    }
}
