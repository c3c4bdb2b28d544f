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
    private readonly DenseSum remainder = new(workspace), potential = new(workspace), cover = new(workspace), left = new(workspace), right =
        new(workspace);
    private readonly double[] weights = new double[target.Problem.Variables];
    private Growable<double> product;

    /// <summary>Finds the witness for targetShare · B + ridge · diag(Ax). False when the bounds in force leave no room for that.</summary>
    public bool TryFind(TargetSum sum, double targetShare, double ridge, ReadOnlySpan<double> coverDiagonal, Span<double> v)
    {
        Form(sum, targetShare, ridge, coverDiagonal);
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

    private void Form(TargetSum sum, double targetShare, double ridge, ReadOnlySpan<double> coverDiagonal)
    {
        MatrixSet matrices = target.Space.Matrices;
        cover.Clear(matrices.Dimension);
        potential.Clear(matrices.Dimension);

        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = holdings.Amounts[i] < box.Cap(i) ? 0 : holdings.Amounts[i];
        }

        form.Write(matrices, weights, sum, new(-1, 0, -targetShare), remainder);
        for (int j = 0; j < matrices.Dimension; j++)
        {

            remainder.Diagonal(j) += ridge * coverDiagonal[j];
        }

        TensorPrimitives.Subtract(holdings.Amounts.Span, weights, weights);
        cover.Add(matrices, weights);
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = holdings.Amounts[i] < box.Cap(i) ? box.Cap(i) : 0;
        }

        potential.Add(matrices, weights);
    }

    /// <summary>
    /// The top eigenvector of the pencil (D, N/ρ + coverShare · X). Taking D/2ρ from the right-hand matrix keeps the eigenvectors and their order,
    /// and makes it definite whenever the box has room, since D ≺ N then: a singular N needs no case of its own.
    /// </summary>
    private bool TryLargest(double rho, double coverShare, Span<double> v)
    {
        left.Clear(v.Length);
        left.Add(remainder, 1);
        right.Clear(v.Length);
        right.Add(potential, 1 / rho);
        right.Add(remainder, -0.5 / rho);
        right.Add(cover, coverShare);
        return left.TryLargestRatio(right, v, out _);
    }

    private double Quadratic(DenseSum matrix, ReadOnlySpan<double> v)
    {
        matrix.Multiply(v, product.Take(v.Length));
        return Scans.Dot(v, product.Span);
    }
}
