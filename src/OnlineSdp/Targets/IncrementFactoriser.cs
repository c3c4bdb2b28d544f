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

    /// <summary>
    /// A sparse increment on at most this many coordinates gets the pivoted factorisation, which finds its rank, unless it is a sum of edges.
    /// </summary>
    public const int LargestDense = 128;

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
        new(Invariant($"The target does not dominate the one before: entry ({coordinate}, {coordinate}) falls from {before} to {after}. ")
            + $"A target may only grow{PsdCheck.Remedy(tolerance => after >= (1 - tolerance) * before)}.")
        { Coordinate = coordinate };

    /// <param name="matrix">An increment, or a new target.</param>
    /// <param name="before">The target that it replaces, if it is one.</param>
    /// <param name="isSparse">Whether the columns should be as sparse as the matrix allows.</param>
    /// <param name="subject">What the matrix is called in a refusal.</param>
    public void Factor(SymmetricMatrix matrix, TargetSum? before, bool isSparse, string subject)
    {
        Columns.Clear();
        Residual = PsdCheck.Rounding;
        before = before is { IsPositive: true } ? before : null;
        SymmetricMatrix whole = matrix.Form != MatrixForm.Factored ? matrix : MultiplyOut(matrix, isSparse);
        if (before is null && whole.Form != MatrixForm.Dense && (!isSparse || whole.StoredEntries.Length < 4)
            && SmallFactoriser.TryAppend(whole.StoredEntries, Columns))
        {
            return;
        }

        support = PsdCheck.Support(whole, subject);
        for (int j = 0; j < before?.Dimension; j++)
        {
            if (before.Diagonal[j] > 0 && Array.BinarySearch(support, j) < 0)
            {
                throw Shrinks(j, before.Diagonal[j], 0);
            }
        }

        subject = before is null ? subject : "The target does not dominate the one before, as their difference";
        if (isSparse && SparseColumns.TryAppend(whole, before?.ToMatrix(), support, tolerance, Columns, workspace) is { } residual)
        {
            Residual = residual;
        }
        else if (isSparse && support.Length > LargestDense)
        {
            throw SparseColumns.Explain(whole, before?.ToMatrix(), support, subject, workspace);
        }
        else
        {
            FactorDense(whole, before, subject);
        }
    }

    public void Dispose() => work.Dispose();

    private SymmetricMatrix MultiplyOut(SymmetricMatrix factored, bool isSparse)
    {
        using SumMatrix whole = new SumKind(isSparse, workspace).Create(factored.Dimension);
        whole.Add(factored, 1);
        return whole.ToMatrix();
    }

    private void FactorDense(SymmetricMatrix matrix, TargetSum? before, string subject)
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
                throw PsdCheck.Explain(() => Scaled(matrix, before), rowSums, support, subject, workspace.Backend);
            }

            // Pivots near the size of the rounding would divide noise by noise.
            Pivot(Scaled(matrix, before), Math.Max(10 * tolerance, 1e-10));
            Residual = double.PositiveInfinity;
        }

        for (int k = 0; k < local.Count; k++)
        {
            double[] column = [.. local[k].Value];
            System.Numerics.Tensors.TensorPrimitives.Multiply(column, roots, column);
            Columns.Add(new VectorView(size == matrix.Dimension ? [] : support, column));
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
        workspace.BeginSum(scaled);
        for (int k = 0; k < local.Count; k++)
        {
            workspace.AddToSum(local[k], -1, scaled);
        }

        workspace.EndSum(scaled);
        double[] ones = new double[scaled.Rows], sums = new double[scaled.Rows];
        Array.Fill(ones, 1);
        PsdCheck.Equilibrate(scaled, ones, sums);
        return PsdCheck.Rounding + System.Numerics.Tensors.TensorPrimitives.Max<double>(sums);
    }
}
