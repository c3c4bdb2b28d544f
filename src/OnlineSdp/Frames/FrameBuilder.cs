namespace OnlineSdp.Frames;

/// <summary>Chooses the frame for a set of matrices, and extends it when they grow.</summary>
/// <param name="threshold">A coordinate that keeps less than this share of its squared length, once the others are taken out, is replaced.</param>
/// <param name="tolerance">The relative error of the data's entries.</param>
/// <param name="workspace">The solver's.</param>
internal sealed class FrameBuilder(double threshold, double tolerance, Workspace workspace)
{
    public const double DefaultThreshold = 1e-5;

    /// <summary>
    /// The threshold for a large sparse block. Its pivots are small by nature, and every replaced axis would give each of its matrices another entry.
    /// </summary>
    private const double SparseThreshold = 1e-9;

    /// <summary>The factor of the balanced sum in the latest frame, kept from one growth to the next.</summary>
    private GrowingCholesky? gram;

    /// <summary>The frame for the variables with a positive unit.</summary>
    /// <param name="matrices">The matrices.</param>
    /// <param name="units">Balanced weights. They alone decide which directions are null, so costs cannot make a problem infeasible.</param>
    /// <param name="likely">Weights in the proportions that solutions will have, for which the frame should be well conditioned too.</param>
    /// <param name="scale">The diagonal of a larger sum whose rounding error the balanced one has.</param>
    public Frame Build(MatrixSet matrices, double[] units, double[]? likely = null, double[]? scale = null)
    {
        Frame frame = Orthogonalise(matrices, units, scale ?? matrices.Diagonal(units), mayDrop: true);
        if (likely is null || matrices.IsDiagonal)
        {
            return frame;
        }

        double[] diagonal = matrices.Diagonal(likely);
        Array.ForEach(frame.Nulls, direction => diagonal[direction.Axis.Coordinate] = 0);
        Frame second = Orthogonalise(matrices, likely, diagonal, mayDrop: false);
        return second.Axes.Length == frame.Axes.Length ? new Frame(frame.Dimension, second.Axes, frame.Nulls, frame.NullError) : frame;
    }

    /// <summary>Forgets the factor kept for growth, after the units changed or a growth was undone.</summary>
    public void Forget() => gram = null;

    /// <summary>The frame with the last coordinate of the grown matrices added. The old axes stay as they are.</summary>
    public Frame Extend(Frame frame, MatrixSet working, MatrixSet grown, double[] units)
    {
        int coordinate = frame.Dimension;
        List<Axis> axes = [.. frame.Axes];
        bool isSparse = SumKind.SuitsSparse(working, workspace);
        gram = isSparse || gram is null ? Factor(working, units, isSparse) : gram;
        var orthogonaliser = new Orthogonaliser(grown, units, grown.Diagonal(units), tolerance, workspace, axes, gram);
        NullAxis? dropped =
            orthogonaliser.TryAddPlain(coordinate, Threshold(isSparse, coordinate)) ? null : orthogonaliser.AddRemainder(coordinate, mayDrop: true);
        double nullError = Math.Max(frame.NullError, NullError(grown, Math.Max(orthogonaliser.LeastPivot, threshold), orthogonaliser.LeastPivot));
        gram = isSparse ? null : gram;
        return new Frame(coordinate + 1, [.. axes], dropped is { } direction ? [.. frame.Nulls, direction] : frame.Nulls, nullError);
    }

    private static double NullError(MatrixSet matrices, double leastPlainPivot, double leastPivot) =>
        (matrices.HasOffDiagonalEntries ? 1e-22 + (1e-29 / leastPivot) : 1e-26) / leastPlainPivot;

    /// <summary>The coordinate with the largest part in a direction, if that is far above the part of its own.</summary>
    private static int? Heaviest(Axis axis, double[] diagonal)
    {
        int heaviest = Enumerable.Range(0, axis.Combination?.Length ?? 0).Append(axis.Coordinate).MaxBy(j => axis[j] * axis[j] * diagonal[j]);
        return axis[heaviest] * axis[heaviest] * diagonal[heaviest] > 30 * diagonal[axis.Coordinate] ? heaviest : null;
    }

    private double Threshold(bool isSparse, int dimension) => isSparse && dimension > 100 ? SparseThreshold : threshold;

    /// <summary>The frame on the coordinates whose entry in the diagonal is positive, found block by block.</summary>
    private Frame Orthogonalise(MatrixSet matrices, double[] weights, double[] diagonal, bool mayDrop)
    {
        Blocks? blocks = matrices.IsDiagonal ? null : Array.IndexOf(weights, 0) < 0 ? matrices.Blocks : new Blocks(matrices, weights);
        if (blocks is not null && blocks.Largest + blocks.Count - 1 == matrices.Dimension && 2 * blocks.Largest > matrices.Dimension)
        {
            return OrthogonaliseWhole(matrices, weights, diagonal, mayDrop);
        }

        (List<Axis> replaced, List<NullAxis> nulls, double nullError) = ([], [], 0);
        bool[] isTaken = new bool[matrices.Dimension];
        for (int block = 0; block < blocks?.Count; block++)
        {
            if (blocks.Coordinates(block).Length > 1)
            {
                (int[] support, int[] variables) = ([.. blocks.Coordinates(block)], [.. blocks.Variables(block)]);
                MatrixSet part = matrices.Restricted(variables, support);
                Frame own =
                    OrthogonaliseWhole(part, Array.ConvertAll(variables, i => weights[i]), Array.ConvertAll(support, j => diagonal[j]), mayDrop);
                Axis Outside(Axis axis) => new(support[axis.Coordinate], axis.Combination, axis.Combination is null ? null : support);
                replaced.AddRange(own.Axes.Where(axis => axis.Combination is not null).Select(Outside));
                nulls.AddRange(own.Nulls.Select(direction => direction with { Axis = Outside(direction.Axis) }));
                nullError = Math.Max(nullError, own.NullError);
            }
        }

        replaced.ForEach(axis => isTaken[axis.Coordinate] = true);
        nulls.ForEach(direction => isTaken[direction.Axis.Coordinate] = true);
        List<Axis> plain = new(matrices.Dimension);
        for (int j = 0; j < isTaken.Length; j++)
        {
            if (!isTaken[j] && diagonal[j] > 0)
            {
                plain.Add(new(j));
            }
            else if (!isTaken[j])
            {
                nulls.Add(new(new(j)));
            }
        }

        return new Frame(matrices.Dimension, [.. plain, .. replaced], [.. nulls], nullError);
    }

    private Frame OrthogonaliseWhole(MatrixSet matrices, double[] weights, double[] diagonal, bool mayDrop, int[]? barred = null)
    {
        bool isSparse = SumKind.SuitsSparse(matrices, workspace);
        using SumMatrix sum = new SumKind(isSparse, workspace).Create(matrices.Dimension);
        sum.Add(matrices, weights);
        PlainAxes plain = PlainAxes.Choose(sum, diagonal, Threshold(isSparse, matrices.Dimension), barred ?? [], workspace);
        List<NullAxis> nulls = [.. Enumerable.Range(0, diagonal.Length).Where(j => !(diagonal[j] > 0)).Select(j => new NullAxis(new Axis(j)))];
        List<Axis> axes = [.. plain.InGram.Select(j => new Axis(j))];
        double least = plain.LeastPivot;
        if (plain.Rest.Length > 0)
        {
            var orthogonaliser = new Orthogonaliser(matrices, weights, diagonal, tolerance, workspace, axes, plain.Gram!);
            nulls.AddRange(plain.Rest.Select(coordinate => orthogonaliser.AddRemainder(coordinate, mayDrop)).OfType<NullAxis>());
            least = Math.Min(least, orthogonaliser.LeastPivot);
        }

        // A fixed order may drop a coordinate that has little part in its null direction, which magnifies the data's rounding along the others.
        if (isSparse && barred is null && nulls.Select(direction =>
            Heaviest(direction.Axis, diagonal)).OfType<int>().ToArray() is { Length: > 0 } better)
        {
            return OrthogonaliseWhole(matrices, weights, diagonal, mayDrop, better);
        }

        Axis[] all = [.. plain.Kept.Select(j => new Axis(j)), .. axes.Skip(plain.InGram.Length)];
        return new Frame(diagonal.Length, all, [.. nulls], NullError(matrices, plain.LeastPivot, least));
    }

    private GrowingCholesky Factor(MatrixSet working, double[] units, bool isSparse)
    {
        double[] diagonal = working.Diagonal(units);
        SumMatrix sum = new SumKind(isSparse, workspace).Create();
        for (double shift = 0; shift < 1e3; shift = Math.Max(100 * shift, 1e-15))
        {
            sum.Clear(diagonal.Length);
            sum.Add(working, units);
            for (int j = 0; j < diagonal.Length; j++)
            {
                sum.Diagonal(j) += shift * (diagonal[j] > 0 ? diagonal[j] : 1);
            }

            if (sum.TryFactor())
            {
                return GrowingCholesky.After(sum);
            }
        }

        throw new PrecisionException("The matrices are too near to singular for double precision to extend them by a dimension.");
    }
}
