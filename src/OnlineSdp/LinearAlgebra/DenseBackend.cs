using System.Runtime.CompilerServices;
using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>The one implementation of <see cref="IBackend"/>: it checks shapes, pins memory and settles empty cases for every library.</summary>
internal sealed unsafe class DenseBackend(Kernels kernels, int threads, VectorKernels? vectorKernels = null) : IBackend, IShared
{
    private readonly Level2 level2 = new(vectorKernels ?? VectorKernels.Best, threads);
    private readonly Level3 level3 = new(kernels, threads);
    private Eigensolver? eigensolver;

    public Backend Kind => level3.Kernels.Kind;

    private Eigensolver Eigensolver => eigensolver ??= level3.Kernels.CreateEigensolver(level3);

    public void MultiplyVector(MatrixView a, bool transpose, ReadOnlySpan<double> x, double beta, Span<double> y)
    {
        Require(x.Length >= (transpose ? a.Rows : a.Columns) && y.Length >= (transpose ? a.Columns : a.Rows));
        fixed (double* pa = a.Data, px = x, py = y)
        {
            level2.Multiply(new PinnedView(pa, a).TransposedIf(transpose), px, beta, py);
        }
    }

    public void MultiplySymmetric(MatrixView a, ReadOnlySpan<double> x, Span<double> y)
    {
        Require(a.Rows == a.Columns && x.Length >= a.Rows && y.Length >= a.Rows);
        fixed (double* pa = a.Data, px = x, py = y)
        {
            level2.MultiplySymmetric(new PinnedView(pa, a), px, py);
        }
    }

    public void Multiply(double alpha, MatrixView a, bool transposeA, MatrixView b, bool transposeB, double beta, MatrixView c)
    {
        fixed (double* pa = a.Data, pb = b.Data, pc = c.Data)
        {
            (PinnedView left, PinnedView right) = (new PinnedView(pa, a).TransposedIf(transposeA), new PinnedView(pb, b).TransposedIf(transposeB));
            Require(left.Rows == c.Rows && right.Columns == c.Columns && left.Columns == right.Rows);
            if (c.Rows == 0 || c.Columns == 0)
            {
                return;
            }

            if (left.Columns == 0)
            {
                for (int j = 0; j < c.Columns; j++)
                {
                    MultiplyVector(c.FirstColumns(0), false, [], beta, c.Column(j));
                }

                return;
            }

            level3.Multiply(alpha, left, right, beta, new PinnedView(pc, c));
        }
    }

    public void UpdateLower(double alpha, MatrixView a, MatrixView b, MatrixView c)
    {
        Require(c.Rows == c.Columns && a.Rows == c.Rows && b.Rows == c.Rows && a.Columns == b.Columns);
        fixed (double* pa = a.Data, pb = b.Data, pc = c.Data)
        {
            if (!a.Data.IsEmpty)
            {
                level3.UpdateLower(alpha, new PinnedView(pa, a), new PinnedView(pb, b).Transposed, new PinnedView(pc, c));
            }
        }
    }

    public void SolveTriangular(MatrixView l, bool transpose, MatrixView b, bool byRows = false)
    {
        Require(l.Rows == l.Columns && (byRows ? b.Columns : b.Rows) == l.Rows);
        fixed (double* pl = l.Data, pb = b.Data)
        {
            if (b.Columns == 1 && !byRows)
            {
                level2.SolveTriangular(new PinnedView(pl, l).TransposedIf(transpose), pb);
            }
            else if (!b.Data.IsEmpty)
            {
                level3.SolveTriangular(new PinnedView(pl, l).TransposedIf(transpose), new PinnedView(pb, b).TransposedIf(byRows));
            }
        }
    }

    public void Mirror(MatrixView a)
    {
        Require(a.Rows == a.Columns);
        fixed (double* pa = a.Data)
        {
            level3.Mirror(new PinnedView(pa, a));
        }
    }

    public bool TryCholesky(MatrixView a)
    {
        Require(a.Rows == a.Columns);
        fixed (double* pa = a.Data)
        {
            return a.Rows == 0 || Cholesky.TryFactor(level3, new PinnedView(pa, a));
        }
    }

    public void InvertFromCholesky(MatrixView l)
    {
        Require(l.Rows == l.Columns);
        fixed (double* pl = l.Data)
        {
            if (l.Rows > 0)
            {
                Cholesky.Invert(level3, new PinnedView(pl, l));
            }
        }
    }

    public int PivotedCholesky(MatrixView a, double tolerance, Span<int> order)
    {
        Require(a.Rows == a.Columns && order.Length >= a.Rows);
        fixed (double* pa = a.Data)
        {
            return LinearAlgebra.PivotedCholesky.Factor(level3, new PinnedView(pa, a), tolerance, order);
        }
    }

    public double SmallestEigenpair(MatrixView a, Span<double> vector)
    {
        Require(a.Rows == a.Columns && vector.Length >= a.Rows);
        fixed (double* pa = a.Data)
        {
            return a.Rows == 0 ? double.PositiveInfinity : Eigensolver.Smallest(new PinnedView(pa, a), vector[..a.Rows]);
        }
    }

    public bool TryLargestGeneralisedEigenpair(MatrixView a, MatrixView b, Span<double> vector, out double value)
    {
        Require(a.Rows == a.Columns && b.Rows == a.Rows && b.Columns == a.Rows && vector.Length >= a.Rows);
        value = double.NegativeInfinity;
        fixed (double* pa = a.Data, pb = b.Data)
        {
            return a.Rows == 0 || Eigensolver.TryLargest(new PinnedView(pa, a), new PinnedView(pb, b), vector[..a.Rows], out value);
        }
    }

    public void Eigendecompose(MatrixView a, Span<double> values, MatrixView vectors)
    {
        Require(a.Rows == a.Columns && vectors.Rows == a.Rows && vectors.Columns == a.Rows && values.Length >= a.Rows);
        fixed (double* pa = a.Data, pv = vectors.Data)
        {
            if (a.Rows > 0)
            {
                Eigensolver.Decompose(new PinnedView(pa, a), values[..a.Rows], new PinnedView(pv, vectors));
            }
        }
    }

    public void Dispose()
    {
        level2.Dispose();
        eigensolver?.Dispose();
    }

    // Past this point a wrong shape would corrupt memory, or make LAPACK end the process.
    private static void Require(bool shapesAgree, [CallerMemberName] string operation = "")
    {
        if (!shapesAgree)
        {
            throw new ArgumentException($"The shapes given to {operation} do not agree.");
        }
    }
}
