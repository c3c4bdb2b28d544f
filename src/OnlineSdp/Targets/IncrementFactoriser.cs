using static System.FormattableString;

namespace OnlineSdp.Targets;

/// <summary>
/// Turns an increment given by its entries, or the difference between two targets, into columns g with Σ g gᵀ close to it.
/// The factorisation is also the proof that it is PSD. For rank r it takes O(m²r).
/// </summary>
internal sealed class IncrementFactoriser(Workspace workspace, double tolerance) : IDisposable
{
    private const double LeastPivot = 10 * PsdCheck.Rounding;
    private const int KeptSize = 1024;

    private readonly VectorList local = new();
    private DenseMatrix work = new(0, 0);
    private int[] support = [];
    private double[] roots = [];
    private double[] rowSums = [];

    public VectorList Columns { get; } = new();

    /// <summary>The columns miss the increment by at most this multiple of the target's diagonal.</summary>
    public double Residual { get; private set; }

    /// <summary>Whether the increment is PSD only by the tolerance.</summary>
    public bool IsRounded => double.IsInfinity(Residual);

    public static CoveringInputException Shrinks(int coordinate, double before, double after) =>
        new(Invariant($"The target does not dominate the one before: entry ({coordinate}, {coordinate}) falls from {before} to {after}. A target may only grow."))
        { Coordinate = coordinate };

    public void FactorIncrement(SymmetricMatrix increment)
    {
        Columns.Clear();
        Residual = PsdCheck.Rounding;
        if (increment.Form == MatrixForm.Dense || !SmallFactoriser.TryAppend(increment.StoredEntries, Columns))
        {
            support = PsdCheck.Support(increment, "The increment");
            Factor(increment, null, "The increment");
        }
    }

    public void FactorDifference(SymmetricMatrix target, TargetSum before)
    {
        Columns.Clear();
        SymmetricMatrix whole = target.Form == MatrixForm.Factored ? MultiplyOut(target) : target;
        support = PsdCheck.Support(whole, "The target");
        double[] diagonal = new double[target.Dimension];
        whole.AddDiagonalTo(diagonal);
        for (int j = 0; j < diagonal.Length; j++)
        {
            if (diagonal[j] == 0 && before.Diagonal[j] > 0)
            {
                throw Shrinks(j, before.Diagonal[j], 0);
            }
        }

        bool first = before.Diagonal.IndexOfAnyExcept(0.0) < 0;
        Factor(whole, first ? null : before, first ? "The target" : "The target does not dominate the one before, as their difference");
    }

    public void Dispose() => work.Dispose();

    private SymmetricMatrix MultiplyOut(SymmetricMatrix factored)
    {
        work.Resize(factored.Dimension, factored.Dimension);
        work.View.ClearLower();
        workspace.AddSum(factored.StoredFactors!, 1, work.View);
        return MatrixOperations.FromLower(work.View);
    }

    private void Factor(SymmetricMatrix matrix, TargetSum? before, string subject)
    {
        int size = support.Length;
        work.Resize(size, size);
        (roots, rowSums) = (new double[size], new double[size]);
        Residual = PsdCheck.Rounding;
        if (Pivot(Scaled(matrix, before), LeastPivot) < size)
        {
            Residual = Miss(Scaled(matrix, before));
        }

        if (!(Residual <= 10 * LeastPivot * size))
        {
            if (!PsdCheck.PassesWithShift(Scaled(matrix, before), rowSums, Math.Max(tolerance, PsdCheck.Rounding), workspace.Backend))
            {
                throw PsdCheck.Explain(Scaled(matrix, before), support, subject, workspace.Backend);
            }

            // Pivots near the size of the rounding would divide noise by noise.
            Pivot(Scaled(matrix, before), Math.Max(10 * tolerance, 1e-10));
            Residual = double.PositiveInfinity;
        }

        double[] column = new double[matrix.Dimension];
        for (int k = 0; k < local.Count; k++)
        {
            for (int i = 0; i < size; i++)
            {
                column[support[i]] = local[k].Value[i] * roots[i];
            }

            Columns.Add(new VectorView(column));
        }

        if (size > KeptSize)
        {
            work.Dispose();
            work = new(0, 0);
        }
    }

    /// <summary>The increment on its support, scaled by the diagonal of the matrix as given, since that is what was rounded.</summary>
    private MatrixView Scaled(SymmetricMatrix matrix, TargetSum? before)
    {
        MatrixView view = work.View;
        PsdCheck.Gather(matrix, support, view);
        for (int j = 0; j < roots.Length; j++)
        {
            roots[j] = Math.Sqrt(view[j, j]);
        }

        PsdCheck.Equilibrate(view, roots, rowSums);
        before?.Flush();
        for (int j = 0; before is not null && j < roots.Length; j++)
        {
            Span<double> column = view.Column(j);
            for (int i = j; i < roots.Length; i++)
            {
                column[i] -= before[support[i], support[j]] / (roots[i] * roots[j]);
            }
        }

        return view;
    }

    private int Pivot(MatrixView scaled, double leastPivot)
    {
        int[] order = new int[scaled.Rows];
        int rank = workspace.Backend.PivotedCholesky(scaled, leastPivot, order);
        local.Clear();
        for (int k = 0; k < rank; k++)
        {
            Span<double> column = local.AddDense(order.Length);
            for (int i = 0; i < order.Length; i++)
            {
                column[order[i]] = i < k ? 0 : scaled[i, k];
            }
        }

        return rank;
    }

    /// <summary>The largest row sum of the increment less its columns.</summary>
    private double Miss(MatrixView scaled)
    {
        workspace.AddSum(local, -1, scaled);
        double[] ones = new double[scaled.Rows], sums = new double[scaled.Rows];
        Array.Fill(ones, 1);
        PsdCheck.Equilibrate(scaled, ones, sums);
        return PsdCheck.Rounding + System.Numerics.Tensors.TensorPrimitives.Max<double>(sums);
    }
}
