using OnlineSdp.Frames;

namespace OnlineSdp.Targets;

/// <summary>
/// A <see cref="WorkingSpace"/> in a checkpoint. The frame is saved and not chosen again, because the target and the dual are held in it.
/// </summary>
internal static class SpaceRecord
{
    public static void Write(BinaryWriter writer, WorkingSpace space, CoveringProblem original)
    {
        (CoveringProblem problem, Frame frame) = (space.Problem, space.Frame);
        writer.Write(problem.Dimension);
        writer.Write(problem.IsRounded);
        for (int i = 0; problem.Dimension > original.Dimension && i < problem.Variables; i++)
        {
            writer.WriteMatrix(problem.Matrices, i);
        }

        writer.WriteVector(space.Units);
        writer.Write(frame.NullError);
        writer.Write(frame.Axes.Length);
        Array.ForEach(frame.Axes, axis => Write(writer, axis));
        foreach (NullAxis direction in frame.Nulls)
        {
            Write(writer, direction.Axis);
            writer.WriteEach(direction.Length, direction.Residue);
            writer.Write(direction.IsCoarse);
        }
    }

    public static WorkingSpace Read(BinaryReader reader, CoveringProblem original)
    {
        int m = reader.ReadCount(Limits.MaxDimension);
        bool isRounded = reader.ReadBoolean();
        BinaryIO.Require(m >= original.Dimension, "the dimension");
        MatrixSet matrices = m == original.Dimension ? original.Matrices : ReadMatrices(reader, m, original.Variables);
        double[] units = reader.ReadAmounts(original.Variables);
        double nullError = reader.ReadAmount();
        var axes = new Axis[reader.ReadCount(m)];
        var nulls = new NullAxis[m - axes.Length];
        for (int k = 0; k < axes.Length; k++)
        {
            axes[k] = ReadAxis(reader, m);
        }

        for (int k = 0; k < nulls.Length; k++)
        {
            nulls[k] = new(ReadAxis(reader, m), reader.ReadAmount(), reader.ReadAmount(), reader.ReadBoolean());
        }

        int[] plain = [.. axes.Where(axis => axis.Combination is null).Select(axis => axis.Coordinate)];
        bool isBasis = axes.Concat(nulls.Select(direction => direction.Axis)).DistinctBy(axis => axis.Coordinate).Count() == m;
        BinaryIO.Require(isBasis && plain.SequenceEqual(plain.Order()), "the frame");
        return new WorkingSpace(original.WithMatrices(matrices, isRounded || original.IsRounded), new Frame(m, axes, nulls, nullError), units);
    }

    public static MatrixSet ReadMatrices(BinaryReader reader, int dimension, int count)
    {
        var builder = new MatrixSetBuilder(dimension);
        try
        {
            while (builder.Count < count)
            {
                builder.Add(reader.ReadMatrix(dimension));
            }
        }
        catch (CoveringInputException refusal)
        {
            throw new InvalidDataException($"a matrix is refused ({refusal.Message})", refusal);
        }

        return builder.Build();
    }

    private static void Write(BinaryWriter writer, Axis axis)
    {
        writer.Write(axis.Coordinate);
        writer.Write(axis.Combination?.Length ?? 0);
        if (axis.Combination is not null)
        {
            writer.WriteVector(axis.Combination);
            writer.Write(axis.Support is not null);
            Array.ForEach(axis.Support ?? [], writer.Write);
        }
    }

    private static Axis ReadAxis(BinaryReader reader, int dimension)
    {
        (int coordinate, int length) = (reader.ReadIndex(dimension), reader.ReadIndex(dimension + 1));
        double[]? combination = length == 0 ? null : reader.ReadVector(length);
        int[]? support =
            length > 0 && reader.Version() >= 2 && reader.ReadBoolean() ? Array.ConvertAll(combination!, _ => reader.ReadIndex(dimension)) : null;
        BinaryIO.Require(support is null || support.Zip(support.Skip(1)).All(pair => pair.First < pair.Second), "an axis");
        return new Axis(coordinate, combination, support);
    }
}
