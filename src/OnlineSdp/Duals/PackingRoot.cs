using System.Numerics.Tensors;
using OnlineSdp.Frames;

namespace OnlineSdp.Duals;

/// <summary>
/// Sums witnesses as L Lᵀ, for a lower triangle L in the caller's coordinates. A sum that is held along replaced axes rounds on their scale,
/// and where they cancel that can undo what a step added. This one rounds only as its factors do.
/// </summary>
internal sealed class PackingRoot(Frame frame)
{
    private readonly AccurateSum[] sums = new AccurateSum[frame.Dimension];
    private readonly double[] given = new double[frame.Dimension];
    private readonly double[] turned = new double[frame.Dimension];

    public Frame Frame => frame;

    /// <summary>L Lᵀ by its factors.</summary>
    public static SymmetricMatrix ToMatrix(MatrixView root)
    {
        var factors = new VectorList();
        for (int j = 0; j < root.Rows; j++)
        {
            if (root.LowerColumn(j).IndexOfAnyExcept(0.0) >= 0)
            {
                double[] column = new double[root.Rows];
                root.LowerColumn(j).CopyTo(column.AsSpan(j));
                factors.Add(new VectorView(column));
            }
        }

        return SymmetricMatrix.FromFactors(root.Rows, factors);
    }

    /// <summary>Adds a working matrix, if the frame has replaced axes.</summary>
    public void Add(MatrixView root, SymmetricMatrix working)
    {
        VectorList factors = frame.Unmap(working).StoredFactors!;
        for (int k = 0; k < factors.Count; k++)
        {
            Array.Clear(given);
            factors[k].AddTo(1, given);
            Rotate(root);
        }
    }

    /// <summary>Adds g gᵀ for a working vector g, without allocating.</summary>
    public void Add(MatrixView root, ReadOnlySpan<double> g)
    {
        frame.Unmap(g, sums, given);
        Rotate(root);
    }

    /// <summary>Takes the given vector into L by Givens rotations.</summary>
    private void Rotate(MatrixView root)
    {
        for (int j = 0; j < given.Length; j++)
        {
            Span<double> column = root.LowerColumn(j), rest = given.AsSpan(j);
            if (rest[0] != 0)
            {
                double length = double.Hypot(column[0], rest[0]), cosine = column[0] / length, sine = rest[0] / length;
                TensorPrimitives.Multiply(column, -sine, turned);
                TensorPrimitives.Multiply(column, cosine, column);
                TensorPrimitives.MultiplyAdd(rest, sine, column, column);
                TensorPrimitives.MultiplyAdd(rest, cosine, turned.AsSpan(0, rest.Length), rest);
            }
        }
    }
}
