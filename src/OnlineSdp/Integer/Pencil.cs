using System.Numerics.Tensors;
using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>The pencils (Aᵢ, B) on the range of B, taken in the coordinates where the scale of B's rounding is 1.</summary>
internal sealed class Pencil : IDisposable
{
    /// <summary>A pivot of the scaled B below this is taken for zero.</summary>
    private const double NullPivot = 1e-12;

    private readonly Workspace workspace;

    /// <summary>W, whose columns span the range and have WᵀBW = I. The eigenvalues wanted are those of WᵀAᵢW.</summary>
    private readonly DenseMatrix basis;
    private readonly VectorList factors = new();
    private AlignedScratch first, second, third;

    public Pencil(TargetSum target, double[] scale, Workspace workspace)
    {
        this.workspace = workspace;
        int m = target.Dimension;
        double[] roots = Array.ConvertAll(scale, entry => entry > 0 ? Math.Sqrt(entry) : double.PositiveInfinity);
        int[] order = new int[m];
        using var sum = new DenseSum(workspace);
        sum.Resize(m);
        target.AddTo(1, sum);
        DenseMatrix factor = sum.Matrix;
        PsdCheck.Equilibrate(factor.View, roots, new double[m]);
        Rank = workspace.Backend.PivotedCholesky(factor.View, NullPivot, order);
        using DenseMatrix inverse = PseudoInverse(factor.View.FirstColumns(Rank), workspace.Backend);
        basis = new DenseMatrix(m, Rank);
        MatrixView from = inverse.View, to = basis.View;
        for (int j = 0; j < m; j++)
        {
            for (int k = 0; k < Rank; k++)
            {
                to[order[j], k] = from[k, j] / roots[order[j]];
            }
        }
    }

    public int Rank { get; }

    /// <summary>The largest eigenvalue over the variables that can be bought, or <paramref name="known"/> if that is larger.</summary>
    public double Largest(WorkingSpace space, double known)
    {
        // A trace bounds the eigenvalue, and is the eigenvalue at rank one. Few matrices need more than that.
        double[] traces = new double[space.Matrices.Count], scores = new double[traces.Length];
        for (int k = 0; k < Rank; k++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            space.Matrices.Scores(basis.View.Column(k), scores, workspace);
            TensorPrimitives.Add(traces, scores, traces);
        }

        int[] variables = [.. Enumerable.Range(0, traces.Length)];
        Array.Sort(traces, variables);
        for (int p = traces.Length - 1; p >= 0 && traces[p] > known; p--)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            if (space.Units[variables[p]] > 0)
            {
                known = double.IsFinite(traces[p]) ? Largest(Whitened(space.Matrices, variables[p]), known) : traces[p];
            }
        }

        return known;
    }

    public void Dispose() => basis.Dispose();

    /// <summary>For a pivoted factor [L; K] = T L with T = [I; K L⁻¹], this is L⁻¹ (TᵀT)⁻¹ Tᵀ. Pivoting keeps T well conditioned.</summary>
    private static DenseMatrix PseudoInverse(MatrixView factor, IBackend backend)
    {
        (int m, int rank) = (factor.Rows, factor.Columns);
        var inverse = new DenseMatrix(rank, m);
        MatrixView t = inverse.View, leading = factor.Slice(0, 0, rank, rank);
        for (int k = 0; k < rank; k++)
        {
            t[k, k] = 1;
            for (int j = rank; j < m; j++)
            {
                t[k, j] = factor[j, k];
            }
        }

        if (rank < m)
        {
            using var gram = new DenseMatrix(rank, rank);
            backend.SolveTriangular(leading, transpose: true, t.Slice(0, rank, rank, m - rank));
            backend.UpdateLower(1, t, t, gram.View);
            if (backend.TryCholesky(gram.View))
            {
                backend.SolveTriangular(gram.View, transpose: false, t);
                backend.SolveTriangular(gram.View, transpose: true, t);
            }
        }

        backend.SolveTriangular(leading, transpose: false, t);
        return inverse;
    }

    private static MatrixView Scratch(ref AlignedScratch buffer, int rows, int columns)
    {
        buffer.Take(rows * columns).Clear();
        return new MatrixView(buffer.Span, rows, columns);
    }

    /// <summary>WᵀAᵢW, or a smaller matrix with the same largest eigenvalue.</summary>
    private MatrixView Whitened(MatrixSet matrices, int variable)
    {
        (IBackend backend, int m) = (workspace.Backend, matrices.Dimension);
        factors.Clear();
        bool isThin = matrices.TryAppendFactors(variable, factors) && factors.Count <= m;
        MatrixView given = Scratch(ref first, m, isThin ? factors.Count : m), half = Scratch(ref second, Rank, given.Columns);
        for (int k = 0; isThin && k < factors.Count; k++)
        {
            factors[k].AddTo(1, given.Column(k));
        }

        if (!isThin)
        {
            matrices.Matrix(variable).ToArray().CopyTo(given.Data);
        }

        backend.Multiply(1, basis.View, true, given, false, 0, half);
        MatrixView whole = Scratch(ref third, isThin ? factors.Count : Rank, isThin ? factors.Count : Rank);
        backend.Multiply(1, half, isThin, isThin ? half : basis.View, false, 0, whole);
        return whole;
    }

    private double Largest(MatrixView matrix, double known)
    {
        MatrixView copy = Scratch(ref first, matrix.Rows, matrix.Rows);
        TensorPrimitives.Negate(matrix.Data, matrix.Data);
        matrix.CopyLowerTo(copy);
        for (int j = 0; j < copy.Rows; j++)
        {
            copy[j, j] += known * (1 + 1e-12);
        }

        return workspace.Backend.TryCholesky(copy) ? known : Math.Max(known, -workspace.Backend.SmallestEigenpair(matrix, second.Take(matrix.Rows)));
    }
}
