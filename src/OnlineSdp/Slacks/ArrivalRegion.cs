namespace OnlineSdp.Slacks;

/// <summary>The blocks that an arrival reaches, and the slack's inverse on them. Small ones are <i>local</i>: they get a dense block of it.</summary>
internal sealed class ArrivalRegion(Workspace workspace)
{
    private readonly VectorList units = new();
    private MatrixSet matrices = null!;
    private KeptInverse inverse = null!;
    private Growable<int> blocks = new(Blocks.LargestLocal);
    private Growable<int> variables = new(256);
    private Growable<int> coordinates = new(Blocks.LargestLocal);
    private AlignedScratch block, scratch;

    public int BlockCount => blocks.Count;

    public int Dimension { get; private set; }

    public bool IsLocal { get; private set; }

    public ReadOnlySpan<int> Variables => blocks.Count == 1 ? matrices.Blocks.Variables(blocks[0]) : variables.Span;

    public void Begin(MatrixSet all, VectorList arrival, KeptInverse kept)
    {
        (matrices, inverse, Dimension) = (all, kept, 0);
        all.Blocks.Reached(arrival, 0, 1, ref blocks);
        variables.Truncate(0);
        coordinates.Truncate(0);
        block.Take(0);
        foreach (int b in blocks.Span)
        {
            Dimension += all.Blocks.Coordinates(b).Length;
            variables.AddRange(blocks.Count == 1 ? default : all.Blocks.Variables(b));
            coordinates.AddRange(Dimension <= Blocks.LargestLocal ? all.Blocks.Coordinates(b) : default);
        }

        IsLocal = Dimension <= Blocks.LargestLocal && (Dimension < all.Dimension || kept is not BlockedInverse);
        coordinates.Span.Sort();
    }

    /// <summary>S⁻¹ on the coordinates of a region that is small, in ascending order.</summary>
    public MatrixView Inverse()
    {
        if (block.Span.IsEmpty)
        {
            units.Clear();
            foreach (int j in coordinates.Span)
            {
                units.Append(j, 1);
                units.EndVector();
            }

            inverse.Gram(units, block.Take(Dimension, Dimension));
        }

        return new MatrixView(block.Span, Dimension, Dimension);
    }

    /// <summary>Clears a vector of the whole dimension, as far as <see cref="Solve"/> reads it.</summary>
    public void Clear(Span<double> vector)
    {
        (IsLocal ? default : vector).Clear();
        foreach (int j in IsLocal ? coordinates.Span : default)
        {
            vector[j] = 0;
        }
    }

    /// <summary>v = S⁻¹b, on the region at least.</summary>
    public void Solve(ReadOnlySpan<double> b, Span<double> v)
    {
        if (!IsLocal)
        {
            inverse.Probe(new VectorView(b));
            inverse.Solve(v);
            return;
        }

        MatrixView k = Inverse();
        ReadOnlySpan<double> local = Restrict(b).Value;
        for (int p = 0; p < Dimension; p++)
        {
            v[coordinates[p]] = Scans.Dot(k.Column(p), local);
        }
    }

    /// <summary>A vector's values on a local region, in a view that the next call changes.</summary>
    public VectorView Restrict(ReadOnlySpan<double> vector)
    {
        Span<double> values = scratch.Take(Dimension);
        for (int p = 0; p < Dimension; p++)
        {
            values[p] = vector[coordinates[p]];
        }

        return new(coordinates.Span, values);
    }

    /// <summary>Uᵀ S⁻¹ U, for vectors within the region.</summary>
    public void Gram(VectorList vectors, MatrixView gram)
    {
        if (!IsLocal)
        {
            inverse.Gram(vectors, gram);
            return;
        }

        MatrixView k = Inverse(), both = scratch.Take(Dimension, 2 * vectors.Count);
        MatrixView given = both.FirstColumns(vectors.Count), solved = both.Slice(0, vectors.Count, Dimension, vectors.Count);
        given.Clear();
        for (int c = 0; c < vectors.Count; c++)
        {
            VectorView g = vectors[c];
            for (int p = 0, at = 0; p < g.Length; p++)
            {
                for (; g.Value[p] != 0 && coordinates[at] < g.CoordinateAt(p); at++)
                {
                }

                given[at, c] += g.Value[p];
            }
        }

        workspace.Backend.Multiply(1, k, false, given, false, 0, solved);
        workspace.Backend.Multiply(1, given, true, solved, false, 0, gram);
        workspace.Tally.AddDense(2.0 * vectors.Count * (Dimension + 16) * (Dimension + vectors.Count));
    }
}
