using System.Numerics.Tensors;

namespace OnlineSdp.Frames;

/// <summary>The coordinates that can serve as axes as they are, because each keeps enough of its length once the others are taken out.</summary>
/// <param name="Kept">Those coordinates, in ascending order.</param>
/// <param name="Rest">The others that are not empty.</param>
/// <param name="InGram">The coordinate of each row of the factor.</param>
/// <param name="Gram">The factor of the sum on the kept coordinates. Null if there is no rest.</param>
/// <param name="LeastPivot">The least share of its squared length that a kept coordinate has left.</param>
internal sealed record PlainAxes(int[] Kept, int[] Rest, int[] InGram, GrowingCholesky? Gram, double LeastPivot)
{
    /// <summary>
    /// Chooses among the coordinates whose entry in the diagonal is positive. A sparse sum keeps none that is barred. It spoils the sum.
    /// </summary>
    public static PlainAxes Choose(SumMatrix sum, double[] diagonal, double threshold, int[] barred, Workspace workspace) => sum is DenseSum dense
        ? ByPivoting(dense.Matrix.View, diagonal, threshold, workspace)
        : InFixedOrder((SparseSum)sum, diagonal, threshold, barred);

    private static PlainAxes ByPivoting(MatrixView sum, double[] diagonal, double threshold, Workspace workspace)
    {
        double[] roots = Array.ConvertAll(diagonal, entry => entry > 0 ? Math.Sqrt(entry) : double.PositiveInfinity);
        PsdCheck.Equilibrate(sum, roots, new double[roots.Length]);
        int[] order = new int[roots.Length];
        (int rank, int count, double least) = (workspace.Backend.PivotedCholesky(sum, 1e-15, order), 0, 1);
        for (; count < rank && sum[count, count] * sum[count, count] > threshold; count++)
        {
            least = sum[count, count] * sum[count, count];
        }

        (int[] kept, int[] rest) = (order[..count], Array.FindAll(order[count..], j => diagonal[j] > 0));
        return new([.. kept.Order()], rest, kept, rest.Length == 0 ? null : GrowingCholesky.From(sum, Array.ConvertAll(kept, j => roots[j])), least);
    }

    /// <summary>
    /// A sparse factor cannot pivot. It drops each coordinate whose pivot is small, but a direction can be nearly null with no small pivot.
    /// Inverse iteration finds such a one, and its largest coordinate is dropped too.
    /// </summary>
    private static PlainAxes InFixedOrder(SparseSum sum, double[] diagonal, double threshold, int[] barred)
    {
        Array.ForEach(barred, sum.Remove);
        int m = diagonal.Length;
        for (int j = 0; j < m; j++)
        {
            if (!(diagonal[j] > 0) && sum.Diagonal(j) != 0)
            {
                sum.Remove(j);
            }
        }

        double[] roots = Array.ConvertAll(diagonal, entry => Math.Sqrt(Math.Max(entry, 0))), z = new double[m];
        var noise = default(Noise);
        while (true)
        {
            sum.Factor.TryFactor(sum, threshold, diagonal);
            double growth = 0;
            z = Array.ConvertAll(z, _ => noise.Next());
            for (int iteration = 0; iteration < 3 && TensorPrimitives.Norm<double>(z) is > 0 and double length; iteration++)
            {
                TensorPrimitives.Multiply(z, roots, z);
                sum.Solve(z);
                TensorPrimitives.Multiply(z, roots, z);
                growth = TensorPrimitives.Norm<double>(z) / length;
            }

            if (!(growth * threshold > Math.Min(m, 1e4)))
            {
                break;
            }

            sum.Remove(TensorPrimitives.IndexOfMaxMagnitude<double>(z));
        }

        int[] all = [.. Enumerable.Range(0, m)];
        double Pivot(int j) => sum.Factor.Pivots[sum.Factor.Plan.Places[j]];
        int[] kept = Array.FindAll(all, j => double.IsFinite(Pivot(j)));
        int[] rest = Array.FindAll(all, j => diagonal[j] > 0 && !double.IsFinite(Pivot(j)));
        return new(kept, rest, all, GrowingCholesky.After(sum), kept.Select(j => Pivot(j) / diagonal[j]).DefaultIfEmpty(1).Min());
    }
}
