using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.Tests.Oracle;

/// <summary>An immutable symmetric matrix in exact arithmetic.</summary>
internal sealed class ExactMatrix
{
    private readonly Dyadic[][] lower;

    public ExactMatrix(int order, Func<int, int, Dyadic> entry)
    {
        lower = new Dyadic[order][];
        for (int i = 0; i < order; i++)
        {
            lower[i] = new Dyadic[i + 1];
            for (int j = 0; j <= i; j++)
            {
                lower[i][j] = entry(i, j);
            }
        }
    }

    public int Order => lower.Length;

    /// <summary>Zero past the order, so that a matrix can be compared with one that has grown.</summary>
    public Dyadic this[int i, int j] => Math.Max(i, j) < Order ? lower[Math.Max(i, j)][Math.Min(i, j)] : default;

    public static ExactMatrix Zero(int order) => new(order, (_, _) => default);

    public static ExactMatrix OfFactors(int order, IEnumerable<double[]> factors) =>
        factors.Select(g => Array.ConvertAll(g, value => (Dyadic)value))
            .Aggregate(Zero(order), (sum, g) => new(order, (i, j) => sum[i, j] + (g[i] * g[j])));

    /// <summary>Reads a result of the solver, by its factors where it has them.</summary>
    public static ExactMatrix Of(SymmetricMatrix matrix)
    {
        int m = matrix.Dimension;
        if (matrix.Form != MatrixForm.Factored)
        {
            double[] values = matrix.ToArray();
            return new(m, (i, j) => values[(i * m) + j]);
        }

        return OfFactors(m, matrix.Factors().Select(factor =>
        {
            double[] g = new double[m];
            for (int p = 0; p < factor.Index.Length; p++)
            {
                g[factor.Index.Span[p]] = factor.Value.Span[p];
            }

            return g;
        }));
    }

    public ExactMatrix Plus(Dyadic weight, ExactMatrix other) => new(Order, (i, j) => this[i, j] + (weight * other[i, j]));

    public ExactMatrix PlusDiagonal(Dyadic weight, ExactMatrix other) =>
        new(Order, (i, j) => i == j ? this[i, i] + (weight * other[i, i]) : this[i, j]);

    public ExactMatrix Bordered(double[] row) => new(Order + 1, (i, j) => i < Order ? this[i, j] : row[j]);

    public double Inner(ExactMatrix other)
    {
        Dyadic diagonal = default, rest = default;
        for (int i = 0; i < Order; i++)
        {
            diagonal += this[i, i] * other[i, i];
            for (int j = 0; j < i; j++)
            {
                rest += this[i, j] * other[i, j];
            }
        }

        return (double)(diagonal + rest + rest);
    }

    /// <summary>
    /// The most that the terms of the inner product of two PSD matrices can sum to in size, which is the scale of its rounding error.
    /// </summary>
    public double InnerScale(ExactMatrix other) =>
        Math.Pow(Enumerable.Range(0, Order).Sum(j => Math.Sqrt(Math.Abs((double)this[j, j] * (double)other[j, j]))), 2);

    public Matrix<double> Rounded() => Matrix<double>.Build.Dense(Order, Order, (i, j) => (double)this[i, j]);

    public bool IsSemidefinite()
    {
        int[] used = [.. Enumerable.Range(0, Order).Where(i => Enumerable.Range(0, Order).Any(j => this[i, j].Sign != 0))];
        if (used.Length == 0 || used.Any(j => this[j, j].Sign <= 0))
        {
            return used.Length == 0;
        }

        // An eigenvalue that is far from zero has the sign that floating point gives it.
        double[] roots = Array.ConvertAll(used, j => Math.Sqrt((double)this[j, j]));
        if (roots.Min() < 1e-140)
        {
            return IsSemidefiniteByElimination();
        }

        Matrix<double> scaled =
            Matrix<double>.Build.Dense(used.Length, used.Length, (i, j) => (double)this[used[i], used[j]] / (roots[i] * roots[j]));
        double least = scaled.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        return Math.Abs(least) > 2e-15 * used.Length * used.Length ? least > 0 : IsSemidefiniteByElimination();
    }

    /// <summary>Bareiss's elimination in integers: every pivot is a principal minor, and a zero one must have a zero column.</summary>
    public bool IsSemidefiniteByElimination()
    {
        int exponent = lower.SelectMany(row => row).Select(value => value.Exponent).DefaultIfEmpty().Min();
        BigInteger[][] a = Array.ConvertAll(lower, row => Array.ConvertAll(row, value => value.InUnitsOf(exponent)));
        BigInteger previous = 1;
        for (int k = 0; k < Order; k++)
        {
            if (a[k][k].Sign < 0 || (a[k][k].IsZero && a[k..].Any(row => !row[k].IsZero)))
            {
                return false;
            }

            for (int i = k + 1; i < Order && !a[k][k].IsZero; i++)
            {
                for (int j = k + 1; j <= i; j++)
                {
                    a[i][j] = ((a[k][k] * a[i][j]) - (a[i][k] * a[j][k])) / previous;
                }
            }

            previous = a[k][k].IsZero ? previous : a[k][k];
        }

        return true;
    }
}
