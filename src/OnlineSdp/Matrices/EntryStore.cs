using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>Diagonal and sparse matrices, as the entries of their lower triangles.</summary>
internal sealed class EntryStore(int dimension) : MatrixStore(dimension)
{
    private Growable<MatrixEntry> entries;

    /// <summary>The diagonal values for as long as variable i is a multiple of eᵢeᵢᵀ, as in a graph, where scores are two vector products.</summary>
    private Growable<double> ownCoordinate;

    public override long Size => entries.Count;

    public static double Quadratic(ReadOnlySpan<MatrixEntry> entries, ReadOnlySpan<double> v)
    {
        double sum = 0;
        foreach ((int row, int column, double value) in entries)
        {
            sum += (row == column ? value : 2 * value) * v[row] * v[column];
        }

        return sum;
    }

    public ReadOnlySpan<MatrixEntry> EntriesIn(int slot) => entries.Span[Start(slot)..Ends[slot]];

    public int Add(int variable, ReadOnlySpan<MatrixEntry> matrix)
    {
        if (variable == ownCoordinate.Count && matrix is [var only] && only.Row == variable && only.Column == variable)
        {
            ownCoordinate.Add(only.Value);
        }

        entries.AddRange(matrix);
        return EndSlot(variable, entries.Count);
    }

    public override void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace)
    {
        int own = ownCoordinate.Count == Owners.Length ? Owners.Length : 0;
        TensorPrimitives.Multiply(v[..own], ownCoordinate.Span[..own], scores);
        TensorPrimitives.Multiply(v[..own], scores[..own], scores);
        for (int slot = own; slot < Owners.Length; slot++)
        {
            scores[Owners[slot]] = Quadratic(EntriesIn(slot), v);
        }
    }

    public override void Scores(MatrixView lanes, Span<double> scores, Workspace workspace)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            double sum = 0;
            foreach ((int row, int column, double value) in EntriesIn(slot))
            {
                sum += (row == column ? value : 2 * value) * Scans.Dot(lanes.Column(row), lanes.Column(column));
            }

            scores[Owners[slot]] = sum;
        }

        workspace.Tally.AddStreamed(2.0 * Size * (lanes.Rows + 16));
    }

    public override void DiagonalScores(ReadOnlySpan<double> d, Span<double> scores)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            double sum = 0;
            foreach ((int row, int column, double value) in EntriesIn(slot))
            {
                sum += row == column ? value * d[row] : 0;
            }

            scores[Owners[slot]] = sum;
        }
    }

    public override void AddTo(ReadOnlySpan<double> weights, MatrixView lower, Workspace workspace)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            double weight = weights[Owners[slot]];
            foreach ((int row, int column, double value) in weight == 0 ? default : EntriesIn(slot))
            {
                lower[row, column] += weight * value;
            }
        }
    }

    public override void AddDiagonalTo(ReadOnlySpan<double> weights, Span<double> diagonal)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            foreach ((int row, int column, double value) in EntriesIn(slot))
            {
                diagonal[row] += row == column ? weights[Owners[slot]] * value : 0;
            }
        }
    }

    public override void AddProductTo(ReadOnlySpan<double> weights, ReadOnlySpan<double> v, Span<double> product, Workspace workspace)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            double weight = weights[Owners[slot]];
            foreach ((int row, int column, double value) in EntriesIn(slot))
            {
                product[row] += weight * value * v[column];
                product[column] += row == column ? 0 : weight * value * v[row];
            }
        }
    }

    public override bool TryAppendFactors(int slot, VectorList factors) => SmallFactoriser.TryAppend(EntriesIn(slot), factors);

    public override SymmetricMatrix Matrix(int slot) => SymmetricMatrix.FromEntries(Dimension, EntriesIn(slot).ToArray());

    public override MatrixStore Grown(Growth growth, object grower)
    {
        var larger = new EntryStore(Dimension + 1);
        Growable<MatrixEntry> matrix = default;
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            matrix.Truncate(0);
            matrix.AddRange(EntriesIn(slot));
            VectorView row = growth.Row(Owners[slot]);
            for (int p = 0; p < row.Length; p++)
            {
                if (row.Value[p] != 0)
                {
                    matrix.Add(new(Dimension, row.CoordinateAt(p), row.Value[p]));
                }
            }

            larger.Add(Owners[slot], matrix.Span);
        }

        return larger;
    }
}
