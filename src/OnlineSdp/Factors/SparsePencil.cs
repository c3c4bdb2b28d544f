namespace OnlineSdp.Factors;

/// <summary>
/// Finds the least μ with μ P − Q definite, for sparse matrices. A factorisation that succeeds bounds μ from above, and inverse iteration with it
/// gives a direction whose quotient bounds μ from below.
/// </summary>
internal sealed class SparsePencil(SparseSum q, SparseSum p, Workspace workspace)
{
    private const int MaxFactorisations = 200, Iterations = 8;

    private readonly double[] product = new double[q.Dimension];

    /// <param name="precision">The relative distance of the two bounds at which to stop.</param>
    /// <param name="floor">A μ below which its value does not matter.</param>
    /// <param name="v">Receives the direction.</param>
    /// <param name="ratio">The upper bound. False if there is none.</param>
    public bool TryLargest(double precision, double floor, Span<double> v, out double ratio)
    {
        workspace.Tally.Eigenproblems++;
        using var shifted = new SparseSum(q.Pattern, workspace);
        var noise = default(Noise);
        double low = floor, scale = 0;
        for (int j = 0; j < v.Length; j++)
        {
            if (!(p.Diagonal(j) > 0))
            {
                ratio = double.PositiveInfinity;
                return false;
            }

            v[j] = noise.Next() / Math.Sqrt(p.Diagonal(j));
            (low, scale) = (Math.Max(low, q.Diagonal(j) / p.Diagonal(j)), Math.Max(scale, Math.Abs(q.Diagonal(j)) / p.Diagonal(j)));
        }

        ratio = double.PositiveInfinity;
        double trial = 2 * Math.Max(low, scale > 0 ? scale : 1e-150), leap = 4;
        for (int count = 0; count < MaxFactorisations && trial < 1e200 && !(low >= (1 - precision) * ratio); count++)
        {
            shifted.Clear(v.Length);
            shifted.Add(p, trial);
            shifted.Add(q, -1);
            if (!shifted.TryFactor())
            {
                (low, leap) = (trial, leap * 4);
                trial = double.IsFinite(ratio) ? Math.Sqrt(low) * Math.Sqrt(ratio) : leap * trial;
                continue;
            }

            (ratio, low) = (trial, Math.Max(low, Iterate(shifted, v)));
            trial = low > ratio / 64 ? low + Math.Max((ratio - low) / 16, precision * low / 2) : low > 0
                ? Math.Sqrt(low) * Math.Sqrt(ratio) : ratio / 1e3;
        }

        return double.IsFinite(ratio);
    }

    /// <summary>Turns v towards the top eigenvector, and returns its quotient.</summary>
    private double Iterate(SparseSum shifted, Span<double> v)
    {
        for (int iteration = 0; ; iteration++)
        {
            p.Multiply(v, product);
            double scale = 1 / Math.Sqrt(Math.Abs(Scans.Dot(v, product)));
            Scans.Scale(scale, v);
            if (iteration == Iterations)
            {
                q.Multiply(v, product);
                return Scans.Dot(v, product) is var quotient && double.IsFinite(quotient) ? quotient : 0;
            }

            v.Clear();
            Scans.AddMultiple(scale, product, v);
            shifted.Solve(v);
            Scans.Scale(1 / Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude<double>(v)), v);
        }
    }
}
