using System.Numerics.Tensors;

namespace OnlineSdp.Factors;

/// <summary>A Cholesky factor held row by row, so that a new last row costs O(m²) and moves nothing. It may begin with a sparse factor.</summary>
internal sealed class GrowingCholesky
{
    private Growable<double> rows;
    private Growable<double> rotations;

    private SumMatrix? leading;
    private int offset;

    public int Size { get; private set; }

    /// <summary>Takes the leading rows of a factor, with row i multiplied by scale[i].</summary>
    public static GrowingCholesky From(MatrixView factor, ReadOnlySpan<double> scale)
    {
        var copy = new GrowingCholesky { Size = scale.Length };
        Span<double> all = copy.rows.Extend(PackedStore.Length(scale.Length));
        for (int i = 0, at = 0; i < scale.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                all[at++] = scale[i] * factor[i, j];
            }
        }

        return copy;
    }

    /// <summary>Continues a sum that has been factored.</summary>
    public static GrowingCholesky After(SumMatrix factored) => new() { leading = factored, offset = factored.Dimension, Size = factored.Dimension };

    /// <summary>Replaces b by L⁻¹b, and returns its squared length.</summary>
    public double Forward(Span<double> b)
    {
        leading?.Forward(b[..offset]);
        for (int i = offset; i < Size; i++)
        {
            Span<double> row = Row(i);
            b[i] = (b[i] - TensorPrimitives.Dot<double>(row[..i], b[..i])) / row[i];
        }

        return TensorPrimitives.SumOfSquares<double>(b[..Size]);
    }

    /// <summary>Replaces b by L⁻ᵀb.</summary>
    public void Backward(Span<double> b)
    {
        for (int i = Size - 1; i >= offset; i--)
        {
            Span<double> row = Row(i);
            b[i] /= row[i];
            TensorPrimitives.MultiplyAdd(row[..i], -b[i], b[..i], b[..i]);
        }

        leading?.Backward(b[..offset]);
    }

    /// <summary>
    /// Adds a row, given the result of <see cref="Forward"/> on the matrix's new row, and the pivot that is left of its diagonal entry.
    /// </summary>
    public void Append(ReadOnlySpan<double> solved, double pivot)
    {
        rows.AddRange(solved[..Size]);
        rows.Add(Math.Sqrt(pivot));
        Size++;
    }

    public void Truncate(int size)
    {
        Size = size;
        rows.Truncate(PackedStore.Length(size));
    }

    /// <summary>Becomes the factor of L Lᵀ + g gᵀ.</summary>
    public void Update(ReadOnlySpan<double> g)
    {
        Span<double> both = rotations.Take(2 * Size), cosines = both[..Size], sines = both[Size..];
        for (int i = 0; i < Size; i++)
        {
            Span<double> row = Row(i);
            double rest = g[i];
            for (int j = 0; j < i; j++)
            {
                (row[j], rest) = ((cosines[j] * row[j]) + (sines[j] * rest), (cosines[j] * rest) - (sines[j] * row[j]));
            }

            double length = Math.Sqrt((row[i] * row[i]) + (rest * rest));
            (cosines[i], sines[i], row[i]) = (row[i] / length, rest / length, length);
        }
    }

    private Span<double> Row(int i) => rows.Span.Slice(PackedStore.Length(i - offset) + ((i - offset) * offset), i + 1);
}
