using System.Numerics.Tensors;
using OnlineSdp.Policies;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// Algorithm 3's witness. N is the potential of the unsaturated variables, X their cover, and D the demand that the saturated ones leave.
/// Lemma 8's minimiser of N•V / D•V serves when it is violated; otherwise the pencil (D, N/ρ + X) gives one that makes progress.
/// </summary>
internal sealed class BoxWitness(MatrixTarget target, Holdings holdings, IBox box, Workspace workspace) : IDisposable
{
    private const int MaxDoublings = 100;

    private readonly SlackMatrix form = new(workspace);
    private readonly DenseMatrix remainder = new(0, 0), potential = new(0, 0), cover = new(0, 0), left = new(0, 0), right = new(0, 0);
    private readonly double[] weights = new double[target.Problem.Variables];
    private Growable<double> product;

    /// <summary>Finds the witness for targetShare · B + ridge · diag(Ax). False when the bounds in force leave no room for that.</summary>
    public bool TryFind(double targetShare, double ridge, ReadOnlySpan<double> coverDiagonal, Span<double> v)
    {
        Form(targetShare, ridge, coverDiagonal);
        if (!TryLargest(1, 0, v))
        {
            return false;
        }

        double demand = Quadratic(remainder, v);
        if (Quadratic(cover, v) < demand)
        {
            return true;
        }

        double rho = Math.Max(box.Sparsity, Quadratic(potential, v) / demand);
        for (int doubling = 0; doubling < MaxDoublings && demand > 0 && TryLargest(rho, 1, v); doubling++, rho *= 2)
        {
            if (Quadratic(remainder, v) >= 2.0 / 3 * ((Quadratic(potential, v) / rho) + Quadratic(cover, v)))
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose()
    {
        foreach (IDisposable owner in (ReadOnlySpan<IDisposable>)[form, remainder, potential, cover, left, right])
        {
            owner.Dispose();
        }
    }

    private void Form(double targetShare, double ridge, ReadOnlySpan<double> coverDiagonal)
    {
        MatrixSet matrices = target.Space.Matrices;
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[remainder, potential, cover, left, right])
        {
            matrix.Resize(matrices.Dimension, matrices.Dimension);
            matrix.View.ClearLower();
        }

        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = holdings.Amounts[i] < box.Cap(i) ? 0 : holdings.Amounts[i];
        }

        form.Write(matrices, weights, target.Sum, new(-1, 0, -targetShare), remainder.View);
        for (int j = 0; j < matrices.Dimension; j++)
        {

            remainder.View[j, j] += ridge * coverDiagonal[j];
        }

        TensorPrimitives.Subtract(holdings.Amounts.Span, weights, weights);
        matrices.AddTo(weights, cover.View, workspace);
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = holdings.Amounts[i] < box.Cap(i) ? box.Cap(i) : 0;
        }

        matrices.AddTo(weights, potential.View, workspace);
    }

    /// <summary>
    /// The top eigenvector of the pencil (D, N/ρ + coverShare · X). Taking D/2ρ from the right-hand matrix keeps the eigenvectors and their order,
    /// and makes it definite whenever the box has room, since D ≺ N then: a singular N needs no case of its own.
    /// </summary>
    private bool TryLargest(double rho, double coverShare, Span<double> v)
    {
        remainder.View.CopyLowerTo(left.View);
        for (int j = 0; j < v.Length; j++)
        {
            Span<double> column = right.View.LowerColumn(j);
            TensorPrimitives.MultiplyAdd(remainder.View.LowerColumn(j), -0.5, potential.View.LowerColumn(j), column);
            TensorPrimitives.Divide(column, rho, column);
            TensorPrimitives.MultiplyAdd(cover.View.LowerColumn(j), coverShare, column, column);
            if (!double.IsFinite(column[0]))
            {
                return false;
            }
        }

        workspace.Tally.Eigenproblems++;
        workspace.Tally.Flops += 8 * Math.Pow(v.Length, 3) / 3;
        return workspace.Backend.TryLargestGeneralisedEigenpair(left.View, right.View, v, out _);
    }

    private double Quadratic(DenseMatrix matrix, ReadOnlySpan<double> v)
    {
        workspace.Backend.MultiplySymmetric(matrix.View, v, product.Take(v.Length));
        return Scans.Dot(v, product.Span);
    }
}
