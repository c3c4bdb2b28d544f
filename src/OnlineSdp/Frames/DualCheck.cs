namespace OnlineSdp.Frames;

/// <summary>Measures a dual against the problem as it was given, in the caller's coordinates. It trusts nothing that a solver has kept.</summary>
internal static class DualCheck
{
    /// <summary>A score below this share of its diagonal terms has lost digits, and is summed again in twice the working precision.</summary>
    private const double Cancelled = 1e-3;

    /// <summary>
    /// The certificate itself if Aᵢ•Y − zᵢ ≤ cᵢ holds up to the rounding of Y's entries. Otherwise one that is feasible and claims less:
    /// each broken constraint is met by raising its z or by scaling Y and z down, whichever gives up less of the value.
    /// </summary>
    public static DualCertificate Confirm(CoveringProblem problem, DualCertificate claim)
    {
        double[] scores = Scores(problem, claim.Matrix), z = claim.BoundMultipliers.ToArray(), diagonal = Diagonal(claim.Matrix);
        (double share, double value, bool isFeasible) = (1, claim.Value, true);
        double[]? traces = null;
        for (int i = 0; i < scores.Length; i++)
        {
            double cost = problem.CostArray[i], excess = scores[i] - z[i] - cost;
            if (excess <= PsdCheck.Rounding * Math.Abs(scores[i])
                || excess <= PsdCheck.Rounding * Scale(problem.Matrix(i), diagonal)
                || (cost == 0 && double.IsInfinity(problem.UpperArray[i]) && excess <= (traces ??= Traces(problem, diagonal))[i]))
            {
                continue;
            }

            double fit = cost / (cost + excess), penalty = problem.UpperArray[i] * excess;
            (z[i], value, share) = penalty < (1 - fit) * claim.Value ? (z[i] + excess, value - penalty, share) : (z[i], value, Math.Min(share, fit));
            isFeasible = false;
        }

        // A score that is not a number leaves nothing either.
        return isFeasible ? claim
            : value > 0 && share > 0 ? new(claim.Matrix.Times(share), Array.ConvertAll(z, excess => share * excess), share * value)
            : new(claim.Matrix.Times(0), new double[z.Length], 0);
    }

    /// <summary>Aᵢ•Y for every variable.</summary>
    public static double[] Scores(CoveringProblem problem, SymmetricMatrix y)
    {
        double[] scores = new double[problem.Variables];
        problem.Matrices.DiagonalScores(Diagonal(y), scores);
        if (y.Form == MatrixForm.Diagonal)
        {
            return scores;
        }

        double[][] factors = Factors(y);
        int order = y.Form == MatrixForm.Factored ? 0 : y.Dimension;
        using var entries = new DenseMatrix(order, order);
        if (order > 0)
        {
            y.AddTo(1, entries.View);
        }

        for (int i = 0; i < scores.Length; i++)
        {
            SymmetricMatrix matrix = problem.Matrix(i);
            double score = order > 0 ? matrix.Inner(entries.View) : factors.Sum(g => matrix.Quadratic(g));
            scores[i] = score >= Cancelled * scores[i] ? score : order > 0 ? AccurateInner(matrix, entries.View) : AccurateInner(matrix, factors);
        }

        return scores;
    }

    /// <summary>The number nearest to an estimate of B•Y that B's rounded entries allow, for a Y given by its factors.</summary>
    public static double Clamp(double estimate, SymmetricMatrix target, SymmetricMatrix y)
    {
        double value = AccurateInner(target, Factors(y)), error = 1e-15 * Scale(target, Diagonal(y));
        return Math.Clamp(estimate, value - error, value + error);
    }

    /// <summary>A • Σ g gᵀ in twice the working precision.</summary>
    public static double AccurateInner(SymmetricMatrix matrix, params double[][] factors)
    {
        MatrixEntry[] entries = matrix.Form == MatrixForm.Factored ? [] : matrix.LowerEntries();
        AccurateSum sum = default;
        foreach (double[] g in factors)
        {
            foreach ((int row, int column, double value) in entries)
            {
                AccurateSum product = default;
                product.AddProduct(g[row], g[column]);
                sum.AddProduct(row == column ? value : 2 * value, product);
            }

            for (int k = 0; k < matrix.StoredFactors?.Count; k++)
            {
                double product = new Axis(0, g).AccurateDot(matrix.StoredFactors[k]);
                sum.AddProduct(product, product);
            }
        }

        return sum.Value;
    }

    private static double AccurateInner(SymmetricMatrix matrix, MatrixView lower)
    {
        AccurateSum sum = default;
        foreach ((int row, int column, double value) in matrix.Form == MatrixForm.Factored ? [] : matrix.LowerEntries())
        {
            sum.AddProduct(row == column ? value : 2 * value, lower[row, column]);
        }

        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            VectorView g = matrix.StoredFactors[k];
            for (int p = 0; p < g.Length; p++)
            {
                AccurateSum column = default;
                for (int q = p; q < g.Length; q++)
                {
                    column.AddProduct(q == p ? g.Value[q] : 2 * g.Value[q], lower[g.CoordinateAt(q), g.CoordinateAt(p)]);
                }

                sum.AddProduct(g.Value[p], column);
            }
        }

        return sum.Value;
    }

    /// <summary>The most that the terms of A•Y can sum to in size, which is the scale on which rounding Y's entries moves it.</summary>
    private static double Scale(SymmetricMatrix matrix, double[] diagonal) =>
        Math.Pow(Diagonal(matrix).Zip(diagonal, (a, y) => Math.Sqrt(Math.Abs(a * y))).Sum(), 2);

    /// <summary>
    /// A free, unbounded variable allows no score at any multiple of Y, and entries of Y that should be zero hold a trace of the others.
    /// This is the score of such a trace: a rounding error of all of Y, with the coordinates in the natural units of the matrices.
    /// </summary>
    private static double[] Traces(CoveringProblem problem, double[] diagonal)
    {
        double[] sum = problem.Matrices.Diagonal(Balance.Units(problem.Matrices, problem.UpperBounds)), traces = new double[problem.Variables];
        double size = PsdCheck.Rounding * Scans.Dot(sum, diagonal);
        problem.Matrices.DiagonalScores(Array.ConvertAll(Balance.Reciprocals(sum), inverse => size * inverse), traces);
        return traces;
    }

    private static double[] Diagonal(SymmetricMatrix matrix)
    {
        double[] diagonal = new double[matrix.Dimension];
        matrix.AddDiagonalTo(diagonal);
        return diagonal;
    }

    private static double[][] Factors(SymmetricMatrix matrix)
    {
        double[][] factors = new double[matrix.StoredFactors?.Count ?? 0][];
        for (int k = 0; k < factors.Length; k++)
        {
            matrix.StoredFactors![k].AddTo(1, factors[k] = new double[matrix.Dimension]);
        }

        return factors;
    }
}
