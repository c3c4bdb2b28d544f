namespace OnlineSdp.Slacks;

/// <summary>
/// Tries purchases from the products K = Uᵀ S⁻¹ U of an arrival g and the factors U of a working set. By Woodbury's identity the factors carry the
/// flows f = (Δ⁻¹ + K)⁻¹ Uᵀ S⁻¹ g, and v = S⁻¹(g − U f).
/// </summary>
internal sealed class GramTrial(Workspace workspace)
{
    private Growable<int> owners = new(64);
    private AlignedScratch products, system;
    private Growable<double> solved = new(64);

    /// <summary>The factors with an amount: each one's place among the vectors, and the root of that amount.</summary>
    private Growable<(int Vector, double Root)> active = new(64);

    /// <summary>The arrival, and then the factors.</summary>
    public VectorList Vectors { get; } = new();

    /// <summary>False if some variable has no factors at hand, or they are too many.</summary>
    public bool TryList(MatrixSet matrices, VectorView arrival, ReadOnlySpan<int> variables, int most)
    {
        Vectors.Clear();
        Vectors.AddCopy(arrival);
        owners.Take(1);
        for (int p = 0; p < variables.Length; p++)
        {
            if (variables.Length > most || !matrices.TryAppendFactors(variables[p], Vectors) || Vectors.Count > most + 1)
            {
                return false;
            }

            owners.Extend(Vectors.Count - owners.Count).Fill(p);
        }

        return true;
    }

    /// <summary>K, for the caller to fill.</summary>
    public MatrixView Products() => products.Take(Vectors.Count, Vectors.Count);

    public double Try(ReadOnlySpan<double> amounts, Span<double> scores)
    {
        active.Truncate(0);
        for (int k = 1; k < Vectors.Count; k++)
        {
            if (amounts[owners[k]] > 0)
            {
                active.Add((k, Math.Sqrt(amounts[owners[k]])));
            }
        }

        int size = active.Count;
        MatrixView all = Products(), scaled = system.Take(size, size), y = new(solved.Take(size), size, 1);
        ReadOnlySpan<(int Vector, double Root)> factors = active.Span;
        for (int c = 0; c < size; c++)
        {
            ReadOnlySpan<double> from = all.Column(factors[c].Vector);
            Span<double> to = scaled.Column(c);
            double root = factors[c].Root;
            for (int r = c; r < factors.Length; r++)
            {
                to[r] = root * factors[r].Root * from[factors[r].Vector];
            }

            (to[c], solved[c]) = (to[c] + 1, root * from[0]);
        }

        workspace.Tally.AddDense(Math.Pow(size, 3) / 3);
        workspace.Tally.Work += size * (60.0 + size);
        if (!workspace.Backend.TryCholesky(scaled))
        {
            return double.NaN;
        }

        workspace.Backend.SolveTriangular(scaled, transpose: false, y);
        double q = all[0, 0] - Scans.Dot(solved.Span, solved.Span);
        workspace.Backend.SolveTriangular(scaled, transpose: true, y);
        scores.Clear();
        for (int c = 0; c < size; c++)
        {
            double product = solved[c] / factors[c].Root;
            scores[owners[factors[c].Vector]] += product * product;
        }

        return q > 1e-13 * all[0, 0] ? q : double.NaN;
    }

    /// <summary>Takes U f, of the last try, from a vector.</summary>
    public void SubtractFlows(Span<double> vector)
    {
        for (int c = 0; c < active.Count; c++)
        {
            Vectors[active[c].Vector].AddTo(-solved[c] * active[c].Root, vector);
        }
    }
}
