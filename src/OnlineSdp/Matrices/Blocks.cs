namespace OnlineSdp.Matrices;

/// <summary>The finest split of the coordinates for which every matrix lies within one part, so that Ax is block diagonal. Immutable.</summary>
internal sealed class Blocks : IShared
{
    /// <summary>Up to this many coordinates, a purchase is worked out on a dense block of the slack's inverse, with no pass over the rest.</summary>
    public const int LargestLocal = 128;

    private readonly int[] ofCoordinate;
    private readonly Groups coordinates;
    private readonly Groups variables;

    /// <param name="matrices">The matrices.</param>
    /// <param name="weights">If given, only the variables with a positive one count.</param>
    public Blocks(MatrixSet matrices, ReadOnlySpan<double> weights = default)
    {
        var parts = new Partition(matrices.Dimension);
        int[] ofVariable = new int[matrices.Count];
        for (int i = 0; i < ofVariable.Length; i++)
        {
            ofVariable[i] = weights.IsEmpty || weights[i] > 0 ? Join(matrices, i, parts) : -1;
        }

        (ofCoordinate, Count) = (parts.Labels(), parts.Count);
        for (int i = 0; i < ofVariable.Length; i++)
        {
            ofVariable[i] = ofVariable[i] < 0 ? -1 : ofCoordinate[ofVariable[i]];
        }

        (coordinates, variables, OfVariable) = (new(ofCoordinate, Count), new(ofVariable, Count), ofVariable);
        for (int block = 0; block < Count; block++)
        {
            Largest = Math.Max(Largest, coordinates[block].Length);
        }
    }

    public int Count { get; }

    /// <summary>The most coordinates in a block.</summary>
    public int Largest { get; }

    /// <summary>The block of each variable; −1 for a zero matrix.</summary>
    public int[] OfVariable { get; }

    public int Of(int coordinate) => ofCoordinate[coordinate];

    public ReadOnlySpan<int> Coordinates(int block) => coordinates[block];

    public ReadOnlySpan<int> Variables(int block) => variables[block];

    /// <summary>Lists the blocks that some vectors reach, in ascending order.</summary>
    public void Reached(VectorList vectors, int first, int end, ref Growable<int> blocks)
    {
        blocks.Truncate(0);
        for (int k = first; k < end && !(Count == 1 && blocks.Count == 1); k++)
        {
            VectorView g = vectors[k];
            for (int p = 0; p < g.Length; p++)
            {
                if (g.Value[p] != 0 && Of(g.CoordinateAt(p)) is var block && (blocks.Count == 0 || blocks[blocks.Count - 1] != block))
                {
                    blocks.Add(block);
                }
            }
        }

        blocks.Span.Sort();
        int distinct = 0;
        foreach (int block in blocks.Span)
        {
            if (distinct == 0 || blocks[distinct - 1] != block)
            {
                blocks[distinct++] = block;
            }
        }

        blocks.Truncate(distinct);
    }

    /// <summary>Joins a matrix's coordinates, and returns one of them or −1.</summary>
    private static int Join(MatrixSet matrices, int variable, Partition parts)
    {
        int first = -1;
        for (int k = 0; matrices.IsFactored(variable) && k < matrices.Items(variable); k++)
        {
            VectorView g = matrices.Factor(variable, k);
            for (int p = 0; p < g.Length && (first < 0 || parts.Count > 1); p++)
            {
                first = g.Value[p] == 0 ? first : parts.Join(first, g.CoordinateAt(p));
            }
        }

        for (int j = 0; matrices.IsPacked(variable) && j < matrices.Dimension && (first < 0 || parts.Count > 1); j++)
        {
            first = matrices.Packed(variable)[PackedStore.Length(j) + j] == 0 ? first : parts.Join(first, j);
        }

        foreach (MatrixEntry entry in matrices.StoredEntries(variable))
        {
            first = parts.Join(parts.Join(first, entry.Row), entry.Column);
        }

        return first;
    }
}
