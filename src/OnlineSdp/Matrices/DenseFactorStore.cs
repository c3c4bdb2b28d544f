namespace OnlineSdp.Matrices;

/// <summary>Dense factors as the columns of one matrix, so that all their scores are one matrix-vector product.</summary>
internal sealed class DenseFactorStore(int dimension) : FactorStore(dimension)
{
    private Panel panel = new(dimension);

    public override long Size => (long)panel.Rows * panel.Columns;

    public override MatrixStore Grown(Growth growth, object grower)
    {
        var larger = (DenseFactorStore)SnapshotOneLarger();
        larger.panel = panel.Taller(Dimension + 1, grower);
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            ReadOnlySpan<double> entries = growth.FactorEntries(Owners[slot]);
            for (int k = 0; k < entries.Length; k++)
            {
                larger.panel.View[Dimension, Start(slot) + k] = entries[k];
            }
        }

        return larger;
    }

    protected override VectorView Factor(int k) => new(panel.View.Column(k));

    protected override void AddFactor(VectorView factor) => factor.AddTo(1, panel.AddZeroColumn());

    protected override Span<double> Products(ReadOnlySpan<double> v, Workspace workspace)
    {
        Span<double> products = workspace.First(panel.Columns);
        workspace.Backend.MultiplyVector(panel.View, transpose: true, v, 0, products);
        return products;
    }

    protected override void Products(MatrixView lanes, int first, MatrixView products, Workspace workspace)
    {
        workspace.Backend.Multiply(1, lanes, false, panel.View.Slice(0, first, Dimension, products.Columns), false, 0, products);
        workspace.Tally.AddDense(2.0 * (lanes.Rows + 16) * (Dimension + 16) * products.Columns);
    }

    protected override void AddCombinationTo(ReadOnlySpan<double> coefficients, Span<double> sum, Workspace workspace) =>
        workspace.Backend.MultiplyVector(panel.View, transpose: false, coefficients, 1, sum);
}
