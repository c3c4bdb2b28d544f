using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>Estimates from below the largest eigenvalue of each demand against Ax, by Lanczos's method on F⁻¹ B F⁻ᵀ for a factor F of Ax.</summary>
internal sealed class LoadEstimate(MatrixTarget target, Workspace workspace) : IDisposable
{
    private const int MostSteps = 24;

    private readonly SumMatrix cover = target.Sum.Kind.Create();
    private readonly double[] separate = new double[target.Separate.Count];
    private readonly double[] direction = new double[target.Space.Dimension], scratch = new double[target.Space.Dimension];
    private readonly VectorList solved = new();
    private AlignedScratch basis, small;
    private Noise noise;

    /// <summary>B's load.</summary>
    public double OfSum { get; private set; }

    /// <summary>B v for the direction v that sets it, with vᵀ(Ax)v = 1.</summary>
    public double[] Product { get; } = new double[target.Space.Dimension];

    /// <summary>The separate demand with the largest load, or −1 if B's is larger.</summary>
    public int Worst { get; private set; } = -1;

    /// <summary>A separate demand's load, or 0 before it is measured.</summary>
    public double Of(int demand) => separate[demand];

    /// <summary>The largest load, which is infinite if Ax cannot be factored.</summary>
    public double Measure(ReadOnlySpan<double> x)
    {
        if (!cover.TryFactorCover(target.Space.Matrices, x))
        {
            return double.PositiveInfinity;
        }

        (double largest, Worst) = (0, -1);
        for (int demand = 0; demand < separate.Length; demand++)
        {
            separate[demand] = target.Working(demand).Columns is { Count: 1 } columns ? Quadratic(columns[0]) : Lanczos(demand, default);
            (largest, Worst) = separate[demand] > largest ? (separate[demand], demand) : (largest, Worst);
        }

        OfSum = target.Sum.IsPositive ? Lanczos(-1, Product) : 0;
        Worst = OfSum >= largest ? -1 : Worst;
        return double.IsNaN(OfSum) ? double.PositiveInfinity : Math.Max(largest, OfSum);
    }

    /// <summary>What <see cref="Product"/> is for B, for a separate demand at the x that was measured last.</summary>
    public double[] ProductOf(int demand)
    {
        double[] product = new double[direction.Length];
        Lanczos(demand, product);
        return product;
    }

    public void Dispose() => cover.Dispose();

    private double Quadratic(VectorView g)
    {
        solved.Clear();
        cover.Forward(g, solved);
        return Scans.Dot(solved[0].Value, solved[0].Value);
    }

    private void Multiply(int demand, Span<double> v, Span<double> product)
    {
        if (demand < 0)
        {
            target.Sum.MultiplyCommitted(v, product);
            return;
        }

        product.Clear();
        target.Working(demand).Matrix.AddProduct(new MatrixView(v, 1, v.Length), new MatrixView(product, 1, v.Length));
    }

    /// <summary>For B it starts from the last direction, with some noise.</summary>
    private double Lanczos(int demand, Span<double> product)
    {
        int m = direction.Length, steps = Math.Min(m, demand < 0 ? MostSteps : Math.Min(MostSteps, target.Working(demand).Columns.Count + 1)), size =
            0;
        MatrixView vectors = basis.Take(m, steps + 1), tridiagonal = small.Take(steps, steps + 1);
        Span<double> first = vectors.Column(0);
        Product.CopyTo(first);
        cover.Forward(first);
        double weight =
            demand < 0 && Scans.Dot(first, first) is > 0 and < double.PositiveInfinity and double squares ? 3 * Math.Sqrt(m / squares) : 0;
        foreach (ref double value in first)
        {
            value = (weight > 0 ? weight * value : 0) + noise.Next();
        }

        tridiagonal.Clear();
        for (double length = Math.Sqrt(Scans.Dot(first, first)), largest = 0; size < steps && length > 1e-7 * largest; size++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Span<double> own = vectors.Column(size), next = vectors.Column(size + 1);
            Scans.Scale(1 / length, own);
            own.CopyTo(scratch);
            cover.Backward(scratch);
            Multiply(demand, scratch, next);
            cover.Forward(next);
            if (size > 0)
            {
                tridiagonal[size, size - 1] = -length;
                Scans.AddMultiple(-length, vectors.Column(size - 1), next);
            }

            double entry = Scans.Dot(own, next);
            Scans.AddMultiple(-entry, own, next);
            (tridiagonal[size, size], largest, length) = (-entry, Math.Max(largest, entry), Math.Sqrt(Scans.Dot(next, next)));
        }

        if (!double.IsFinite(Scans.Dot(tridiagonal.Data, tridiagonal.Data)))
        {
            return double.PositiveInfinity;
        }

        Span<double> mix = tridiagonal.Column(steps)[..size];
        double load = -workspace.Backend.SmallestEigenpair(tridiagonal.Slice(0, 0, size, size), mix);
        if (!product.IsEmpty)
        {
            workspace.Backend.MultiplyVector(vectors.FirstColumns(size), transpose: false, mix, 0, direction);
            cover.Backward(direction);
            Multiply(demand, direction, product);
        }

        return Math.Max(load, 0);
    }
}
