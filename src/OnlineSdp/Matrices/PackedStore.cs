using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>Dense matrices, each a column that holds its lower triangle row by row, so that all their scores are one matrix-vector product.</summary>
internal sealed class PackedStore(int dimension) : MatrixStore(dimension)
{
    private Panel panel = new(dimension > Limits.MaxMatrixDimension ? 0 : Length(dimension));

    public override long Size => (long)panel.Rows * panel.Columns;

    /// <summary>The entries in a triangle, which is also where row number <paramref name="dimension"/> starts.</summary>
    public static int Length(int dimension) => checked((int)((long)dimension * (dimension + 1) / 2));

    public static void Unpack(double weight, ReadOnlySpan<double> packed, int dimension, MatrixView lower)
    {
        for (int i = 0, at = 0; i < dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                lower[i, j] += weight * packed[at++];
            }
        }
    }

    /// <summary>The weights that give vᵀAv as a product with a packed A, in the workspace.</summary>
    public static Span<double> Outer(ReadOnlySpan<double> v, Workspace workspace)
    {
        Span<double> outer = workspace.First(Length(v.Length));
        for (int i = 0; i < v.Length; i++)
        {
            TensorPrimitives.Multiply(v[..i], 2 * v[i], outer[Length(i)..]);
            outer[Length(i) + i] = v[i] * v[i];
        }

        return outer;
    }

    public ReadOnlySpan<double> Triangle(int slot) => panel.View.Column(slot);

    public int Add(int variable, SymmetricMatrix matrix)
    {
        Span<double> column = panel.AddZeroColumn();
        matrix.Packed.CopyTo(column);
        foreach (MatrixEntry entry in matrix.StoredEntries)
        {
            column[Length(entry.Row) + entry.Column] = entry.Value;
        }

        return EndSlot(variable, panel.Columns);
    }

    public override void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace) => Inner(Outer(v, workspace), scores, workspace);

    public override void Scores(MatrixView lanes, Span<double> scores, Workspace workspace)
    {
        Span<double> outer = workspace.First(panel.Rows);
        for (int i = 0, at = 0; i < Dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                outer[at++] = (i == j ? 1 : 2) * Scans.Dot(lanes.Column(i), lanes.Column(j));
            }
        }

        Inner(outer, scores, workspace);
        workspace.Tally.AddStreamed(2.0 * (Size + ((long)panel.Rows * lanes.Rows)));
    }

    public override void DiagonalScores(ReadOnlySpan<double> d, Span<double> scores)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            ReadOnlySpan<double> column = panel.View.Column(slot);
            double sum = 0;
            for (int i = 0; i < Dimension; i++)
            {
                sum += d[i] * column[Length(i) + i];
            }

            scores[Owners[slot]] = sum;
        }
    }

    public override void AddTo(ReadOnlySpan<double> weights, MatrixView lower, Workspace workspace) =>
        Unpack(1, Sum(weights, workspace), Dimension, lower);

    public override void AddDiagonalTo(ReadOnlySpan<double> weights, Span<double> diagonal)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            ReadOnlySpan<double> column = panel.View.Column(slot);
            for (int i = 0; i < Dimension; i++)
            {
                diagonal[i] += weights[Owners[slot]] * column[Length(i) + i];
            }
        }
    }

    public override void AddProductTo(ReadOnlySpan<double> weights, ReadOnlySpan<double> v, Span<double> product, Workspace workspace)
    {
        for (int i = 0; i < Dimension; i++)
        {
            // Row i meets only v[0..i], so a unit vector at the last coordinate costs one row of each matrix.
            if (v[..(i + 1)].IndexOfAnyExcept(0.0) < 0)
            {
                continue;
            }

            Span<double> row = workspace.First(i + 1);
            row.Clear();
            for (int slot = 0; slot < Owners.Length; slot++)
            {
                TensorPrimitives.MultiplyAdd(panel.View.Column(slot).Slice(Length(i), i + 1), weights[Owners[slot]], row, row);
            }

            product[i] += TensorPrimitives.Dot(row, v[..(i + 1)]);
            TensorPrimitives.MultiplyAdd(row[..i], v[i], product[..i], product[..i]);
        }
    }

    public override bool TryAppendFactors(int slot, VectorList factors) => false;

    public override SymmetricMatrix Matrix(int slot) => SymmetricMatrix.FromPacked(Dimension, panel.View.Column(slot).ToArray());

    public override MatrixStore Grown(Growth growth, object grower)
    {
        var larger = (PackedStore)SnapshotOneLarger();
        larger.panel = panel.Taller(Length(Dimension + 1), grower);
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            growth.Row(Owners[slot]).AddTo(1, larger.panel.View.Column(slot)[panel.Rows..]);
        }

        return larger;
    }

    private void Inner(ReadOnlySpan<double> packed, Span<double> scores, Workspace workspace)
    {
        Span<double> own = workspace.Second(panel.Columns);
        workspace.Backend.MultiplyVector(panel.View, transpose: true, packed, 0, own);
        for (int slot = 0; slot < own.Length; slot++)
        {
            scores[Owners[slot]] = own[slot];
        }
    }

    private Span<double> Sum(ReadOnlySpan<double> weights, Workspace workspace)
    {
        Span<double> sum = workspace.First(panel.Rows);
        sum.Clear();
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            if (weights[Owners[slot]] != 0)
            {
                TensorPrimitives.MultiplyAdd(panel.View.Column(slot), weights[Owners[slot]], sum, sum);
                workspace.Tally.AddStreamed(2.0 * sum.Length);
            }
        }

        return sum;
    }
}
