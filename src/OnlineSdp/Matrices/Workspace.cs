using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>One solver's back end, scratch space and counters. The matrices themselves are shared and hold none of them.</summary>
internal sealed class Workspace(IBackend backend) : IDisposable
{
    private const int PanelColumns = 128;

    private AlignedScratch first, second, panel;
    private int gathered;

    public IBackend Backend { get; } = backend;

    public Tally Tally { get; } = new();

    /// <summary>Stops the call in progress.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>False applies every change to an inverse at once, which exists to show what blocking is worth.</summary>
    public bool IsBlocked { get; init; } = true;

    /// <summary>Whether to hold every sum by its entries, however dense. Tests use it.</summary>
    public bool ForcesSparse { get; init; }

    /// <summary>Whether to use local solves wherever they can be used, however quick the factor. Tests use it.</summary>
    public bool ForcesLocal { get; init; }

    /// <summary>Scratch that is good until the next operation on a set of matrices.</summary>
    public Span<double> First(int length) => first.Take(length);

    /// <inheritdoc cref="First"/>
    public Span<double> Second(int length) => second.Take(length);

    /// <summary>Starts adding terms weight · g gᵀ to a matrix, with the dense ones gathered into level-3 calls.</summary>
    public void BeginSum(MatrixView lower)
    {
        panel.Take(2 * PanelColumns * lower.Rows);
        gathered = 0;
    }

    public void AddToSum(VectorView vector, double weight, MatrixView lower)
    {
        if (weight == 0)
        {
            return;
        }

        if (!vector.IsDense && vector.Length * 4 <= lower.Rows + 32)
        {
            vector.AddOuterTo(weight, lower);
            return;
        }

        var columns = new MatrixView(panel.Span, lower.Rows, 2 * PanelColumns);
        Span<double> plain = columns.Column(gathered);
        plain.Clear();
        vector.AddTo(1, plain);
        TensorPrimitives.Multiply(plain, weight, columns.Column(PanelColumns + gathered));
        if (++gathered == PanelColumns)
        {
            EndSum(lower);
        }
    }

    public void EndSum(MatrixView lower)
    {
        if (gathered > 0)
        {
            var columns = new MatrixView(panel.Span, lower.Rows, 2 * PanelColumns);
            Backend.UpdateLower(1, columns.FirstColumns(gathered), columns.Slice(0, PanelColumns, lower.Rows, gathered), lower);
            Tally.AddDense((double)lower.Rows * lower.Rows * gathered);
            gathered = 0;
        }
    }

    public void Dispose() => Backend.Dispose();
}
