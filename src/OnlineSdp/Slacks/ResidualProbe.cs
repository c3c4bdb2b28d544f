using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// Measures how far the matrix that the kept inverse R belongs to is from the true slack S. That error is E ≈ S (R S − I). For a random z with unit
/// variances, |E z| estimates its Frobenius norm, and is below a thousandth of its largest eigenvalue less than once in a thousand draws.
/// </summary>
internal sealed class ResidualProbe(Workspace workspace)
{
    /// <summary>Below this dimension a refactorisation is about as cheap.</summary>
    public const int LeastDimension = 128;

    private const int Draws = 3;
    private const double Caution = 1e3;

    private Growable<double> buffer;
    private Noise noise;

    /// <summary>A bound on the error as a share of Ax, which fails with a probability below 1e-9.</summary>
    /// <remarks>S is coverShare · Ax, less the committed target and Σ absorbed[k] · gₖgₖᵀ for the columns g.</remarks>
    public double Measure(
        KeptInverse inverse, MatrixSet matrices, double[] x, double coverShare, TargetSum target, VectorList columns, ReadOnlySpan<double> absorbed)
    {
        int m = matrices.Dimension;
        Span<double> all = buffer.Take(4 * m), z = all[..m], image = all.Slice(m, m), back = all.Slice(2 * m, m);
        double largest = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int j = 0; j < m; j++)
            {
                z[j] = noise.Next() / Math.Sqrt(inverse.Drift.Scale[j]);
            }

            MultiplyBySlack(z, image, absorbed);
            inverse.Probe(new VectorView(image));
            inverse.Solve(back);
            new VectorView(z).AddTo(-1, back);
            MultiplyBySlack(back, image, absorbed);
            double squares = 0;
            for (int j = 0; j < m; j++)
            {
                squares += image[j] * image[j] / inverse.Drift.Scale[j];
            }

            largest = Math.Max(largest, Math.Sqrt(squares));
        }

        // The error was measured against the diagonal of Ax, which S⁻¹ ⪰ (Ax)⁻¹ relates to Ax itself.
        return Caution * largest * (matrices.IsDiagonal ? 1 : inverse.Drift.Condition);

        void MultiplyBySlack(ReadOnlySpan<double> v, Span<double> product, ReadOnlySpan<double> weights)
        {
            Span<double> demand = buffer.Span[(3 * m)..];
            matrices.Product(x, v, product, workspace);
            target.MultiplyCommitted(v, demand);
            for (int k = 0; k < columns.Count; k++)
            {
                columns[k].AddTo(weights[k] * columns[k].Dot(v), demand);
            }

            Scans.Scale(coverShare, product);
            Scans.AddMultiple(-1, demand, product);
        }
    }
}
