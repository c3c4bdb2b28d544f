using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;

namespace OnlineSdp.Frames;

/// <summary>Chooses the frame for a set of matrices, and extends it when they grow.</summary>
/// <param name="threshold">A coordinate that keeps less than this share of its squared length, once the others are taken out, is replaced.</param>
/// <param name="tolerance">The relative error of the data's entries.</param>
/// <param name="workspace">The solver's.</param>
internal sealed class FrameBuilder(double threshold, double tolerance, Workspace workspace)
{
    public const double DefaultThreshold = 1e-5;

    /// <summary>The factor of the balanced sum in the latest frame, kept from one growth to the next.</summary>
    private GrowingCholesky? gram;

    /// <summary>The frame for the variables with a positive unit.</summary>
    /// <param name="matrices">The matrices.</param>
    /// <param name="units">Balanced weights. They alone decide which directions are null, so costs cannot make a problem infeasible.</param>
    /// <param name="likely">Weights in the proportions that solutions will have, for which the frame should be well conditioned too.</param>
    /// <param name="scale">The diagonal of a larger sum whose rounding error the balanced one has.</param>
    public Frame Build(MatrixSet matrices, double[] units, double[]? likely = null, double[]? scale = null)
    {
        int[] all = [.. Enumerable.Range(0, matrices.Dimension)];
        Frame frame = Orthogonalise(matrices, units, all, mayDrop: true, scale);
        if (likely is null || matrices.IsDiagonal)
        {
            return frame;
        }

        Frame second = Orthogonalise(matrices, likely, Array.ConvertAll(frame.Axes, axis => axis.Coordinate), mayDrop: false);
        return second.Axes.Length == frame.Axes.Length ? new Frame(frame.Dimension, second.Axes, frame.Nulls, frame.Blur) : frame;
    }

    /// <summary>Forgets the factor kept for growth, after the units changed or a growth was undone.</summary>
    public void Forget() => gram = null;

    /// <summary>The frame with the last coordinate of the grown matrices added. The old axes stay as they are.</summary>
    public Frame Extend(Frame frame, MatrixSet working, MatrixSet grown, double[] units)
    {
        int coordinate = frame.Dimension;
        List<Axis> axes = [.. frame.Axes];
        gram ??= Factor(working, units);
        var orthogonaliser = new Orthogonaliser(grown, units, grown.Diagonal(units), tolerance, workspace, axes, gram);
        NullAxis? dropped = orthogonaliser.TryAddPlain(coordinate, threshold) ? null : orthogonaliser.AddRemainder(coordinate, mayDrop: true);
        double blur = Math.Max(frame.Blur, Blur(grown, Math.Max(orthogonaliser.LeastPivot, threshold), orthogonaliser.LeastPivot));
        return new Frame(coordinate + 1, [.. axes], dropped is { } direction ? [.. frame.Nulls, direction] : frame.Nulls, blur);
    }

    private static double Blur(MatrixSet matrices, double leastPlainPivot, double leastPivot) =>
        (matrices.HasOffDiagonalEntries ? 1e-22 + (1e-29 / leastPivot) : 1e-26) / leastPlainPivot;

    private Frame Orthogonalise(MatrixSet matrices, double[] weights, int[] coordinates, bool mayDrop, double[]? diagonal = null)
    {
        int m = matrices.Dimension;
        diagonal ??= matrices.Diagonal(weights);
        int[] used = Array.FindAll(coordinates, j => diagonal[j] > 0);
        List<NullAxis> nulls = [.. Array.ConvertAll(Array.FindAll(coordinates, j => !(diagonal[j] > 0)), j => new NullAxis(new Axis(j)))];
        if (matrices.IsDiagonal)
        {
            return new Frame(m, Array.ConvertAll(used, j => new Axis(j)), [.. nulls], 0);
        }

        double[] roots = new double[m];
        Array.Fill(roots, double.PositiveInfinity);
        Array.ForEach(used, j => roots[j] = Math.Sqrt(diagonal[j]));
        using DenseMatrix sum = ScaledSum(matrices, weights, roots);
        int[] order = new int[m];
        int rank = workspace.Backend.PivotedCholesky(sum.View, 1e-15, order), plain = 0;
        double leastPlain = 1;
        for (; plain < rank && sum.View[plain, plain] * sum.View[plain, plain] > threshold; plain++)
        {
            leastPlain = sum.View[plain, plain] * sum.View[plain, plain];
        }

        List<Axis> axes = [.. Array.ConvertAll(order[..plain], j => new Axis(j))];
        double least = leastPlain;
        if (plain < used.Length)
        {
            var factor = GrowingCholesky.From(sum.View, Array.ConvertAll(order[..plain], j => roots[j]));
            var orthogonaliser = new Orthogonaliser(matrices, weights, diagonal, tolerance, workspace, axes, factor);
            foreach (int coordinate in Array.FindAll(order[plain..], j => double.IsFinite(roots[j])))
            {
                if (orthogonaliser.AddRemainder(coordinate, mayDrop) is { } dropped)
                {
                    nulls.Add(dropped);
                }
            }

            least = Math.Min(least, orthogonaliser.LeastPivot);
        }

        Axis[] sorted = [.. axes];
        Array.Sort(order, sorted, 0, plain);
        return new Frame(m, sorted, [.. nulls], Blur(matrices, leastPlain, least));
    }

    private DenseMatrix ScaledSum(MatrixSet matrices, double[] weights, double[] roots)
    {
        var sum = new DenseMatrix(roots.Length, roots.Length);
        matrices.AddTo(weights, sum.View, workspace);
        PsdCheck.Equilibrate(sum.View, roots, new double[roots.Length]);
        return sum;
    }

    private GrowingCholesky Factor(MatrixSet working, double[] units)
    {
        double[] roots = Array.ConvertAll(working.Diagonal(units), entry => entry > 0 ? Math.Sqrt(entry) : 1);
        for (double shift = 0; shift < 1e3; shift = Math.Max(100 * shift, 1e-15))
        {
            using DenseMatrix sum = ScaledSum(working, units, roots);
            for (int j = 0; j < roots.Length; j++)
            {
                sum.View[j, j] += shift;
            }

            if (workspace.Backend.TryCholesky(sum.View))
            {
                return GrowingCholesky.From(sum.View, roots);
            }
        }

        throw new PrecisionException("The matrices are too near to singular for double precision to extend them by a dimension.");
    }
}
