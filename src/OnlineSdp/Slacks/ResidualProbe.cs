using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// Measures how far the matrix that the kept inverse R belongs to is from the true slack S. That error is E ≈ S (R S − I). For a random z with unit
/// variances, |E z| estimates its Frobenius norm, and is below a thousandth of its largest eigenvalue less than once in a thousand draws.
/// </summary>
internal sealed class ResidualProbe(MatrixTarget target, Workspace workspace)
{
    /// <summary>Below this dimension a refactorisation is about as cheap.</summary>
    public const int LeastDimension = 128;

    private const int Draws = 3;
    private const double Caution = 1e3;

    private Growable<double> buffer = new(4 * target.Space.Dimension);
    private ulong state = 1;

    /// <summary>A bound on the error as a share of Ax, which fails with a probability below 1e-9.</summary>
    /// <param name="inverse">R.</param>
    /// <param name="x">The credited purchases.</param>
    /// <param name="coverShare">S is this times Ax, less the committed target and Σ absorbed[k] · gₖgₖᵀ.</param>
    /// <param name="columns">The vectors g.</param>
    /// <param name="absorbed">Their weights.</param>
    public double Measure(BlockedInverse inverse, ReadOnlySpan<double> x, double coverShare, VectorList columns, ReadOnlySpan<double> absorbed)
    {
        int m = target.Space.Dimension;
        Span<double> all = buffer.Take(4 * m), z = all[..m], image = all.Slice(m, m), back = all.Slice(2 * m, m);
        double largest = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int j = 0; j < m; j++)
            {
                z[j] = NextUniform() / Math.Sqrt(inverse.Drift.Scale[j]);
            }

            MultiplyBySlack(z, image, x, coverShare, columns, absorbed);
            inverse.Probe(new VectorView(image));
            inverse.Solve(1, back);
            new VectorView(z).AddTo(-1, back);
            MultiplyBySlack(back, image, x, coverShare, columns, absorbed);
            double squares = 0;
            for (int j = 0; j < m; j++)
            {
                squares += image[j] * image[j] / inverse.Drift.Scale[j];
            }

            largest = Math.Max(largest, Math.Sqrt(squares));
        }

        // The error was measured against the diagonal of Ax, which S⁻¹ ⪰ (Ax)⁻¹ relates to Ax itself.
        return Caution * largest * (target.Space.Matrices.IsDiagonal ? 1 : inverse.Drift.Condition);
    }

    private void MultiplyBySlack(ReadOnlySpan<double> v, Span<double> product, ReadOnlySpan<double> x, double coverShare, VectorList columns, ReadOnlySpan<double> absorbed)
    {
        Span<double> demand = buffer.Span[(3 * v.Length)..];
        target.Space.Matrices.Product(x, v, product, workspace);
        target.Sum.MultiplyCommitted(v, demand);
        for (int k = 0; k < columns.Count; k++)
        {
            columns[k].AddTo(absorbed[k] * columns[k].Dot(v), demand);
        }

        for (int j = 0; j < v.Length; j++)
        {
            product[j] = (coverShare * product[j]) - demand[j];
        }
    }

    /// <summary>Uniform with unit variance, from a fixed xorshift sequence so that runs repeat.</summary>
    private double NextUniform()
    {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        return Math.Sqrt(3) * (long)(state * 0x2545F4914F6CDD1D) / long.MaxValue;
    }
}
