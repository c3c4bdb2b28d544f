namespace OnlineSdp.Checkpoints;

/// <summary>The variables that a solver gained between steps, in a checkpoint. If it had grown by then, the first ones are saved too, as they were then.</summary>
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
            byte[] name = System.Text.Encoding.UTF8.GetBytes(all.Name(i) ?? "");
            writer.WriteEach(all.Costs[i], all.UpperBounds[i], all.Owned[i]);
            writer.Write(all.Name(i) is null ? 0 : name.Length + 1);
            writer.Write(name);
        }
    }

    /// <summary>Returns all the variables.</summary>
    public static CoveringProblem Read(BinaryReader reader, CoveringProblem first)
    {
        int count = reader.Version() < 2 ? 0 : reader.ReadCount(Limits.MaxVariables - first.Variables);
        if (count == 0)
        {
            return first;
        }

        (int m, bool isRounded) = (reader.ReadIndex(Limits.MaxDimension + 1), reader.ReadBoolean());
        BinaryIO.Require(m >= first.Dimension && m - first.Dimension <= reader.BaseStream.Length, "the dimension");
        try
        {
            MatrixSet grown = m == first.Dimension ? first.Matrices : Targets.SpaceRecord.ReadMatrices(reader, m, first.Variables);
            var added = new CoveringProblemBuilder(m, first.Tolerance, first.Variables);
            foreach (SymmetricMatrix matrix in Enumerable.Range(0, count).Select(_ => reader.ReadMatrix(m)).ToArray())
            {
                (double cost, double upper, double owned, int length) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadCount());
                added.AddOwned(matrix, cost, upper, length == 0 ? null : System.Text.Encoding.UTF8.GetString(reader.ReadBytes(length - 1)), owned);
            }

            return first.WithMatrices(grown, isRounded || first.IsRounded).Concat(added.Build());
        }
        catch (CoveringInputException refusal)
        {
            throw new InvalidDataException($"an added variable is refused ({refusal.Message})", refusal);
        }
    }
}
