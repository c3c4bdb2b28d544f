namespace OnlineSdp.Applications;

/// <summary>
/// Lemma 8's ratio for any N ⪰ 0 and symmetric D. It is 1/μ for the least μ with μN ⪰ D. Along the null space of N, D has to be negative or
/// wholly zero for there to be such a μ, and its negative part there enters the pencil on the range as a Schur complement.
/// </summary>
internal sealed class CoverRatio
{
    private readonly int m;
    private readonly bool isDiagonal;
    private readonly IBackend backend;

    public CoverRatio(int dimension, bool isDiagonal, IBackend backend, int spareMatrices = 0)
    {
        (m, this.isDiagonal, this.backend) = (dimension, isDiagonal, backend);
        InputChecks.RequireMatrixDimension(isDiagonal ? 0 : m);
        Limits.RequireMemory(8L * (12 + spareMatrices) * m * (isDiagonal ? 1 : m), $"The sparsity at dimension {m}");
    }

    /// <summary>What rounding can leave of a zero eigenvalue, in a matrix whose entries are at most about 1.</summary>
    private double Noise => PsdCheck.Rounding * (m + 4);

    /// <summary>A matrix as <see cref="Least"/> takes it: the diagonal, or all the entries.</summary>
    public double[] Values(SymmetricMatrix matrix)
    {
        if (!isDiagonal)
        {
            return matrix.ToArray();
        }

        double[] diagonal = new double[m];
        matrix.AddDiagonalTo(diagonal);
        return diagonal;
    }

    /// <summary>The ratio for D = demand − saturated. A difference within the rounding error of its two terms is zero.</summary>
    public double Least(double[] potential, double[] demand, double[]? saturated = null)
    {
        double[] remainder = new double[demand.Length], sizes = new double[m];
        for (int p = 0; p < remainder.Length; p++)
        {
            remainder[p] = demand[p] - (saturated?[p] ?? 0);
        }

        for (int j = 0; j < m; j++)
        {
            int p = isDiagonal ? j : j * (m + 1);
            sizes[j] = Math.Abs(demand[p]) + (saturated?[p] ?? 0);
        }

        if (isDiagonal)
        {
            return Enumerable.Range(0, m).Where(j => remainder[j] > PsdCheck.Rounding * sizes[j]).Select(j => potential[j] / remainder[j])
                .DefaultIfEmpty(double.PositiveInfinity).Min();
        }

        return HasDemand(remainder, sizes) ? LeastOverPencil(Square(potential), Square(remainder), sizes) : double.PositiveInfinity;
    }

    private static MatrixView New(int rows, int columns) => new(new double[rows * columns], rows, columns);

    private static MatrixView Scaled(MatrixView matrix, double[] roots)
    {
        MatrixView scaled = New(matrix.Rows, matrix.Rows);
        for (int j = 0; j < roots.Length; j++)
        {
            for (int i = 0; i < roots.Length; i++)
            {
                scaled[i, j] = matrix[i, j] / roots[i] / roots[j];
            }
        }

        return scaled;
    }

    private MatrixView Square(double[] values) => new(values, m, m);

    /// <summary>Whether D has a positive eigenvalue. A zero diagonal entry in a row that is not zero shows one at any scale.</summary>
    private bool HasDemand(double[] remainder, double[] sizes)
    {
        if (Enumerable.Range(0, m).Any(j => sizes[j] == 0 && remainder.AsSpan(j * m, m).IndexOfAnyExcept(0.0) >= 0))
        {
            return true;
        }

        return Largest(Scaled(Square(remainder), Array.ConvertAll(sizes, size => size > 0 ? Math.Sqrt(size) : 1))) > Noise;
    }

    private double LeastOverPencil(MatrixView potential, MatrixView remainder, double[] sizes)
    {
        // N gets a unit diagonal, and D is divided by a number that brings it to the same size.
        (double[] roots, double size) = (new double[m], 0);
        for (int j = 0; j < m; j++)
        {
            roots[j] = Math.Sqrt(potential[j, j]);
            for (int i = 0; i <= j && roots[j] > 0; i++)
            {
                size = roots[i] > 0 ? Math.Max(size, (i == j ? sizes[j] : Math.Abs(remainder[i, j])) / roots[i] / roots[j]) : size;
            }
        }

        size = size > 0 ? size : 1;
        for (int j = 0; j < m; j++)
        {
            if (roots[j] == 0 && sizes[j] == 0 && remainder.Column(j).IndexOfAnyExcept(0.0) >= 0)
            {
                return 0;
            }

            roots[j] = roots[j] > 0 ? roots[j] : sizes[j] > 0 ? Math.Sqrt(sizes[j] / size) : 1;
        }

        double[] values = new double[m];
        MatrixView basis = New(m, m);
        backend.Eigendecompose(Scaled(potential, roots), values, basis);
        double blur = Math.Max(Noise, -10 * values[0]);
        int nulls = values.Count(value => value <= blur);
        MatrixView rotated = Product(basis, Product(Scaled(remainder, Array.ConvertAll(roots, root => root * Math.Sqrt(size))), basis));

        // The null space is known only as well as the gap to the rest of the spectrum allows.
        double tilt = nulls < m ? blur / values[nulls] : 0;
        MatrixView onRange = rotated.Slice(nulls, nulls, m - nulls, m - nulls);
        if (nulls == m || !TryEliminate(rotated.Slice(0, 0, nulls, nulls), rotated.Slice(0, nulls, nulls, m - nulls), onRange, blur + (tilt * tilt)))
        {
            return 0;
        }

        double largest = Largest(Scaled(onRange, Array.ConvertAll(values[nulls..], Math.Sqrt)));
        return largest > 0 ? 1 / (size * largest) : double.PositiveInfinity;
    }

    /// <summary>Maximises D over the null space of N for each vector of the range. False when the maximum is infinite.</summary>
    private bool TryEliminate(MatrixView onNulls, MatrixView across, MatrixView onRange, double noise)
    {
        double[] values = new double[onNulls.Rows];
        MatrixView basis = New(values.Length, values.Length);
        backend.Eigendecompose(onNulls, values, basis);
        MatrixView couplings = Product(across, basis);
        for (int k = 0; k < values.Length; k++)
        {
            var coupling = new VectorView(couplings.Column(k));
            if (values[k] < -noise)
            {
                coupling.AddOuterTo(-1 / values[k], onRange);
            }
            else if (values[k] > noise || coupling.Dot(coupling.Value) > noise * m)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>AᵀB.</summary>
    private MatrixView Product(MatrixView a, MatrixView b)
    {
        MatrixView product = New(a.Columns, b.Columns);
        backend.Multiply(1, a, true, b, false, 0, product);
        return product;
    }

    private double Largest(MatrixView matrix)
    {
        System.Numerics.Tensors.TensorPrimitives.Negate(matrix.Data, matrix.Data);
        return -backend.SmallestEigenpair(matrix, new double[matrix.Rows]);
    }
}
