using OnlineSdp.Applications;

namespace OnlineSdp;

/// <summary>The sparsity of a covering problem with bounds. Algorithm 3's cost is within a factor of O(log F*) of the optimum.</summary>
public static class Sparsity
{
    /// <summary>The most variables that <see cref="Enumerate"/> takes.</summary>
    private const int MaxVariables = 20;

    /// <summary>The infimum of N•V / D•V over V ⪰ 0 with D•V above 0, which is the ratio of the paper's Lemma 8.</summary>
    /// <param name="potential">N, the cover that is still to be had. It is positive semidefinite and may be singular.</param>
    /// <param name="remainder">D, the demand that is still to be covered. It may be indefinite.</param>
    /// <param name="backend">The library for the eigenproblems.</param>
    /// <returns>Infinity when D ⪯ 0, and 0 when no multiple of N covers D.</returns>
    /// <exception cref="CoveringInputException">The dimensions differ or are past a limit, or N is not positive semidefinite.</exception>
    public static double Ratio(SymmetricMatrix potential, SymmetricMatrix remainder, Backend backend = Backend.Auto)
    {
        ArgumentNullException.ThrowIfNull(potential);
        InputChecks.RequireSameDimension(remainder, potential.Dimension);
        using IBackend kernels = Backends.Create(backend, null);
        new PsdCheck(kernels, CoveringProblem.DefaultTolerance).Require(potential, "The potential");
        var ratio = new CoverRatio(potential.Dimension, potential.IsDiagonal() && remainder.IsDiagonal(), kernels);
        return ratio.Least(ratio.Values(potential), ratio.Values(remainder));
    }

    /// <summary>
    /// F*: the largest finite <see cref="Ratio"/> over all targets B and all sets S of saturated variables, with N = Σ uᵢAᵢ outside S and
    /// D = B − Σ uᵢAᵢ inside it. It tries all 2ⁿ sets, so n is at most 20. A variable with no bound counts as bounded by 1.
    /// </summary>
    /// <param name="problem">The variables.</param>
    /// <param name="targets">The whole target after each step.</param>
    /// <param name="backend">The library for the eigenproblems.</param>
    /// <param name="cancellation">Stops the enumeration.</param>
    /// <returns>0 when there is nothing to cover.</returns>
    /// <exception cref="CoveringInputException">There are too many variables, or a target has another dimension.</exception>
    /// <exception cref="OperationCanceledException">The enumeration was cancelled.</exception>
    public static double Enumerate(
        CoveringProblem problem, IEnumerable<SymmetricMatrix> targets, Backend backend = Backend.Auto, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(targets);
        if (problem.Variables > MaxVariables)
        {
            throw new CoveringInputException(
                $"Enumerating the sets of {problem.Variables} variables is past the limit of {MaxVariables}. "
                + "The paper policy's statistics give its running sparsity.");
        }

        using IBackend kernels = Backends.Create(backend, null);
        double largest = 0;
        foreach (SymmetricMatrix target in targets)
        {
            InputChecks.RequireSameDimension(target, problem.Dimension);
            var ratio = new CoverRatio(problem.Dimension, problem.Matrices.IsDiagonal
                && target.IsDiagonal(), kernels, spareMatrices: 3 * problem.Variables);
            double[] demand = ratio.Values(target), none = new double[demand.Length];
            double[][] matrices =
                [.. Enumerable.Range(0, problem.Variables).Select(i => Whole(ratio.Values(problem.Matrix(i)), problem.UpperArray[i]))];
            largest = Math.Max(largest, Visit(0, none, none));

            // Both sums are built by additions alone, so that a matrix which has left one leaves no rounding error behind in it.
            double Visit(int next, double[] potential, double[] saturated)
            {
                cancellation.ThrowIfCancellationRequested();
                if (next < matrices.Length)
                {
                    return Math.Max(Visit(next + 1, Sum(potential, matrices[next]), saturated),
                        Visit(next + 1, potential, Sum(saturated, matrices[next])));
                }

                return ratio.Least(potential, demand, saturated) is var least && double.IsFinite(least) ? least : 0;
            }
        }

        return largest;
    }

    private static double[] Whole(double[] matrix, double upper) =>
        double.IsFinite(upper) ? Array.ConvertAll(matrix, entry => upper * entry) : matrix;

    private static double[] Sum(double[] left, double[] right)
    {
        double[] sum = new double[left.Length];
        System.Numerics.Tensors.TensorPrimitives.Add(left, right, sum);
        return sum;
    }
}
