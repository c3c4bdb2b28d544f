namespace OnlineSdp.Frames;

/// <summary>
/// Gram–Schmidt on coordinates, in the inner product G = Σ weights[i] Aᵢ. Products with G are taken from the matrices themselves,
/// so with factored data it resolves directions far below the rounding error of G's entries.
/// </summary>
internal sealed class Orthogonaliser(
    MatrixSet matrices, double[] weights, double[] diagonal, double tolerance, Workspace workspace, List<Axis> axes, GrowingCholesky gram)
{
    /// <summary>zᵀGz below these fractions of zᵀ diag(G) z is rounding error: the square of it for factors, and itself for entries.</summary>
    private const double NullOfFactors = 1e-26, NullOfEntries = 2e-15;

    private const int MaxPasses = 5;

    private readonly double[] scores = new double[matrices.Count];
    private double[]? ofEntries;

    /// <summary>The least share of its own length that any axis kept once the earlier ones were taken out.</summary>
    public double LeastPivot { get; private set; } = 1;

    /// <summary>Adds an axis for the coordinate if it is far enough from the others as it stands, which takes one product with G.</summary>
    public bool TryAddPlain(int coordinate, double threshold)
    {
        double[] solved = Products(new Axis(coordinate).ToArray(diagonal.Length));
        double pivot = diagonal[coordinate] - gram.Forward(solved);
        if (!(pivot > threshold * diagonal[coordinate]))
        {
            return false;
        }

        gram.Append(solved, pivot);
        axes.Add(new(coordinate));
        LeastPivot = Math.Min(LeastPivot, pivot / diagonal[coordinate]);
        return true;
    }

    /// <summary>Adds an axis for what is left of the coordinate, or returns it when that is nothing and <paramref name="mayDrop"/> is set.</summary>
    public NullAxis? AddRemainder(int coordinate, bool mayDrop)
    {
        if (!(diagonal[coordinate] > 0))
        {
            return new NullAxis(new Axis(coordinate));
        }

        double[] z = Remainder(coordinate);
        matrices.Scores(z, scores, workspace);
        (double positive, double negative) = (0, 0);
        for (int i = 0; i < scores.Length; i++)
        {
            (positive, negative) = (positive + (weights[i] * Math.Max(scores[i], 0)), negative + (weights[i] * Math.Max(-scores[i], 0)));
        }

        double length = new VectorView(z).WeightedSquares(diagonal);
        double noise = (matrices.HasOffDiagonalEntries ? NullOfEntries : NullOfFactors) * length;

        // PSD matrices have no negative scores, so where there are some, the positive ones of that size are rounding too.
        bool coarse = positive + negative > noise && positive <= 10 * negative && positive <= tolerance * length;
        if (mayDrop && (positive <= noise || coarse))
        {
            // The scores of entries round too, so a residue that is measured as zero may not be.
            double residue = Math.Max(positive + negative, matrices.HasOffDiagonalEntries ? noise / 100 : 0);
            return new NullAxis(new Axis(coordinate, z), length, residue, coarse);
        }

        // Products with G have the rounding error of the entries, which a pivot below it would magnify in every later axis.
        ofEntries ??= matrices.Diagonal([.. weights.Select((weight, i) => matrices.IsFactored(i) ? 0 : weight)]);
        double floor = matrices.HasOffDiagonalEntries ? NullOfEntries / 10 * new VectorView(z).WeightedSquares(ofEntries) : 0;
        double pivot = Math.Max(Math.Max(positive - negative, positive / 10), Math.Max(floor, NullOfFactors * 1e-6 * length));
        Coarsen(z, coordinate, pivot);
        double[] solved = Products(z);
        gram.Forward(solved);
        gram.Append(solved, pivot);
        axes.Add(new(coordinate, z));
        LeastPivot = Math.Min(LeastPivot, pivot / length);
        return null;
    }

    /// <summary>
    /// Drops the bits that z does not need to be nearly orthogonal to the axes. With all of them, a heavy matrix would be zero along z but for
    /// rounding error, and a sum of some of the matrices alone would take that error for data.
    /// </summary>
    private void Coarsen(double[] z, int coordinate, double pivot)
    {
        for (int j = 0; j < z.Length; j++)
        {
            if (j != coordinate && z[j] != 0 && diagonal[j] > 0)
            {
                int exponent = Math.ILogB(1e-3 * Math.Sqrt(pivot / diagonal[j]) / z.Length);
                z[j] = exponent > Math.ILogB(z[j]) - 53L ? Math.ScaleB(Math.Round(Math.ScaleB(z[j], -exponent)), exponent) : z[j];
            }
        }
    }

    private double[] Remainder(int coordinate)
    {
        double[] z = new Axis(coordinate).ToArray(diagonal.Length);
        double last = double.PositiveInfinity;
        for (int pass = 0; pass < MaxPasses; pass++)
        {
            double[] coefficients = Products(z);
            double removed = gram.Forward(coefficients);
            if (!(removed > 0 && removed < last / 4))
            {
                break;
            }

            gram.Backward(coefficients);
            for (int k = 0; k < axes.Count; k++)
            {
                axes[k].AddTo(-coefficients[k], z);
            }

            last = removed;
        }

        return z;
    }

    /// <summary>The inner product of z with each axis.</summary>
    private double[] Products(double[] z)
    {
        double[] product = new double[z.Length];
        matrices.Product(weights, z, product, workspace);
        return [.. axes.Select(axis => axis.Dot(product))];
    }
}
