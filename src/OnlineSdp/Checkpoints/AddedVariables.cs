using System.Text;
using OnlineSdp.Targets;

namespace OnlineSdp.Checkpoints;

/// <summary>
/// The variables that a solver gained between steps, in a checkpoint. If it had grown by then, the first ones are saved too, as they were then.
/// </summary>
internal static class AddedVariables
{
    public static void Write(BinaryWriter writer, CoveringProblem first, CoveringProblem all)
    {
        writer.Write(all.Variables - first.Variables);
        if (all.Variables == first.Variables)
        {
            return;
        }

        writer.Write(all.Dimension);
        writer.Write(all.IsRounded);
        for (int i = all.Dimension == first.Dimension ? first.Variables : 0; i < all.Variables; i++)
        {
            writer.WriteMatrix(all.Matrices, i);
        }

        for (int i = first.Variables; i < all.Variables; i++)
        {
            byte[] name = Encoding.UTF8.GetBytes(all.Name(i) ?? "");
            writer.WriteEach(all.Costs[i], all.UpperBounds[i], all.Owned[i]);
            writer.Write(all.Name(i) is null ? 0 : name.Length + 1);
            writer.Write(name);
        }
    }

    /// <summary>Returns all the variables. Their matrices were accepted when they came, and are not tested again.</summary>
    public static CoveringProblem Read(BinaryReader reader, CoveringProblem first)
    {
        int count = reader.Version() < 2 ? 0 : reader.ReadCount(Limits.MaxVariables - first.Variables);
        if (count == 0)
        {
            return first;
        }

        (int m, bool isRounded) = (reader.ReadIndex(Limits.MaxDimension + 1), reader.ReadBoolean());
        BinaryIO.Require(m >= first.Dimension && m - first.Dimension <= reader.BaseStream.Length, "the dimension");
        MatrixSet grown = m == first.Dimension ? first.Matrices : SpaceRecord.ReadMatrices(reader, m, first.Variables);
        MatrixSet added = SpaceRecord.ReadMatrices(reader, m, count);
        (double[] costs, double[] upper, double[] owned, var names) = (new double[count], new double[count], new double[count], new string?[count]);
        for (int i = 0; i < count; i++)
        {
            (costs[i], upper[i], owned[i], int length) =
                (reader.ReadAmount(1e100), reader.ReadDouble(), reader.ReadAmount(1e100), reader.ReadCount());
            BinaryIO.Require(owned[i] <= upper[i], "a bound");
            names[i] = length == 0 ? null : Encoding.UTF8.GetString(reader.ReadBytes(length - 1));
        }

        return first.WithMatrices(grown, first.IsRounded).Concat(new(added, costs, upper, names, first.Tolerance, isRounded, owned));
    }
}
