using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>A dual matrix for each of some demands, in working coordinates: either all as factors, or each as a diagonal.</summary>
internal sealed class HeldDual(int variables)
{
    private Growable<int> owners = new(64);
    private Growable<int> support;

    public bool IsDiagonal { get; private set; }

    /// <summary>The factors, those of B first, or the diagonals.</summary>
    public VectorList Vectors { get; } = new();

    /// <summary>Aᵢ•Y, summed over the demands, or a little more.</summary>
    public double[] Scores { get; } = new double[variables];

    /// <summary>The separate demand that each vector belongs to, or −1 for B.</summary>
    public ReadOnlySpan<int> Owners => owners.Span;

    public void Clear(bool isDiagonal)
    {
        IsDiagonal = isDiagonal;
        Vectors.Clear();
        owners.Truncate(0);
    }

    public void Add(VectorView vector, int owner)
    {
        Vectors.AddCopy(vector);
        owners.Add(owner);
    }

    /// <summary>Adds a matrix that is diagonal or factored.</summary>
    public void Add(SymmetricMatrix y, int owner)
    {
        VectorList vectors = y.StoredFactors ?? new();
        if (IsDiagonal)
        {
            Array.ForEach(y.StoredEntries, entry => vectors.Append(entry.Row, entry.Value));
            vectors.EndVector();
        }
        else
        {
            SmallFactoriser.TryAppend(y.StoredEntries, vectors);
        }

        for (int k = 0; k < vectors.Count; k++)
        {
            Add(vectors[k], owner, y.Dimension);
        }
    }

    /// <summary>Takes the rows of a factor, each on its demand's blocks.</summary>
    public void Set(MatrixView factor, DemandLanes lanes, Blocks blocks)
    {
        Clear(isDiagonal: false);
        for (int lane = 0; lane < lanes.Summed; lane++)
        {
            Span<double> vector = Vectors.AddDense(factor.Columns);
            for (int j = 0; j < vector.Length; j++)
            {
                vector[j] = factor[lane, j];
            }

            owners.Add(-1);
        }

        foreach ((int demand, int first, int count) in lanes.Separate)
        {
            support.Truncate(0);
            foreach (int block in lanes.Blocks(demand))
            {
                support.AddRange(blocks.Coordinates(block));
            }

            support.Span.Sort();
            for (int lane = first; lane < first + count; lane++)
            {
                foreach (int j in support.Span)
                {
                    Vectors.Append(j, factor[lane, j]);
                }

                Vectors.EndVector();
                owners.Add(demand);
            }
        }
    }

    /// <summary>What adding Σ g gᵀ to B adds to the value, or less.</summary>
    public double Gain(VectorList columns)
    {
        double gain = 0;
        for (int k = 0; !IsDiagonal && k < owners.Count && owners[k] < 0 && Vectors[k].IsDense; k++)
        {
            for (int c = 0; c < columns.Count; c++)
            {
                VectorView g = columns[c];
                gain += g.Length > 0 && g.CoordinateAt(g.Length - 1) < Vectors[k].Length ? Math.Pow(g.Dot(Vectors[k].Value), 2) : 0;
            }
        }

        return gain;
    }

    /// <summary>Σ Bₜ•Yₜ, worked out afresh.</summary>
    public double Value(MatrixTarget target)
    {
        (double[] v, double value) = (new double[target.Space.Dimension], 0);
        for (int k = 0; k < owners.Count; k++)
        {
            Vectors[k].AddTo(1, v);
            value += (IsDiagonal, owners[k] < 0) switch
            {
                (true, true) => Scans.Dot(v, target.Sum.Diagonal.Span),
                (true, false) => target.Working(owners[k]).Matrix.DiagonalEntries().Sum(entry => entry.Value * v[entry.Row]),
                (false, true) => target.Sum.Quadratic(v),
                (false, false) => target.Working(owners[k]).Matrix.Quadratic(v),
            };
            Vectors[k].AddTo(-1, v);
        }

        return value;
    }

    /// <summary>A multiple of each demand's matrix, with B's first even if it has none.</summary>
    public IEnumerable<(int Owner, SymmetricMatrix Matrix)> Parts(int dimension, double multiple)
    {
        ILookup<int, int> owned = Enumerable.Range(0, owners.Count).ToLookup(k => owners[k]);
        return owned.Select(group => group.Key).Append(-1).Distinct().Order().Select(owner => (owner, Part(owned[owner], dimension).Times(multiple)));
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(IsDiagonal);
        writer.WriteVectors(Vectors);
        foreach (int owner in Owners)
        {
            writer.Write(owner + 1);
        }

        writer.WriteVector(Scores);
    }

    public void Read(BinaryReader reader, int dimension, int demands)
    {
        Clear(reader.ReadBoolean());
        var saved = new VectorList();
        reader.ReadVectors(saved, dimension);
        for (int k = 0; k < saved.Count; k++)
        {
            BinaryIO.Require(!IsDiagonal || Array.TrueForAll(saved[k].Value.ToArray(), value => value > 0), "the dual");
            Add(saved[k], reader.ReadIndex(demands + 1) - 1, dimension);
        }

        reader.ReadVector(Scores);
    }

    /// <summary>B's factors are held dense, so that their product with an arrival is quick.</summary>
    private void Add(VectorView vector, int owner, int dimension)
    {
        if (owner >= 0 || IsDiagonal || (vector.Length <= 1 && dimension > 1))
        {
            Add(vector, owner);
            return;
        }

        Span<double> dense = Vectors.AddDense(dimension);
        dense.Clear();
        vector.AddTo(1, dense);
        owners.Add(owner);
    }

    private SymmetricMatrix Part(IEnumerable<int> members, int dimension)
    {
        var factors = new VectorList();
        Growable<MatrixEntry> diagonal = default;
        foreach (int k in members)
        {
            factors.AppendEntries(Vectors[k]);
            factors.EndVector();
        }

        for (int p = 0; IsDiagonal && factors.Count > 0 && p < factors[0].Length; p++)
        {
            diagonal.Add(new(factors[0].Index[p], factors[0].Index[p], factors[0].Value[p]));
        }

        return IsDiagonal || factors.Count == 0 ? SymmetricMatrix.FromEntries(dimension, [.. diagonal.Span])
            : SymmetricMatrix.FromFactors(dimension, factors);
    }
}
