using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace OnlineSdp;

/// <summary>The matrices that must each be covered by themselves, as they were given. One that repeats an earlier one is not kept again.</summary>
internal sealed class SeparateDemands : ITransactional, ICopiesItself
{
    private readonly List<(SymmetricMatrix Matrix, long Step, UInt128 Hash)> demands = [];
    private readonly HashSet<UInt128> hashes = [];
    private readonly XxHash128 hash = new();

    public int Count => demands.Count;

    /// <summary>The number of demands before the staged step.</summary>
    public int Committed { get; private set; }

    /// <summary>The steps of every kind that have been accepted, for the owner to set.</summary>
    public long Steps { get; set; }

    /// <summary>A demand, in a dimension that may have grown since.</summary>
    public SymmetricMatrix Matrix(int demand, int dimension) => demands[demand].Matrix.Padded(dimension);

    /// <summary>The step at which a demand first came, counted from 1.</summary>
    public long Step(int demand) => demands[demand].Step;

    /// <summary>Stages a demand. False if it is known.</summary>
    public bool TryAdd(SymmetricMatrix matrix) => TryAdd(matrix, Steps + 1);

    public void Commit() => Committed = Count;

    public object Copy() => new SeparateDemands().Inherit(this);

    /// <summary>Fills an empty list from another, between steps.</summary>
    public SeparateDemands Inherit(SeparateDemands other)
    {
        demands.AddRange(other.demands);
        hashes.UnionWith(other.hashes);
        (Committed, Steps) = (other.Committed, other.Steps);
        return this;
    }

    public void Rollback()
    {
        for (; Count > Committed; demands.RemoveAt(Count - 1))
        {
            hashes.Remove(demands[^1].Hash);
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        foreach ((SymmetricMatrix matrix, long step, _) in demands)
        {
            writer.Write(step);
            writer.Write(matrix.Dimension);
            writer.WriteMatrix(matrix);
        }
    }

    /// <summary>Reads into an empty list.</summary>
    public void Read(BinaryReader reader, long steps)
    {
        for (int left = reader.Version() < 2 ? 0 : reader.ReadCount(); left > 0; left--)
        {
            long step = reader.ReadCounter(steps);
            BinaryIO.Require(TryAdd(reader.ReadMatrix(reader.ReadIndex(Limits.MaxDimension + 1)), step), "a separate demand");
        }

        (Committed, Steps) = (Count, steps);
    }

    /// <summary>Whether every demand fits in a dimension.</summary>
    public bool FitIn(int dimension) => demands.TrueForAll(demand => demand.Matrix.Dimension <= dimension);

    private bool TryAdd(SymmetricMatrix matrix, long step)
    {
        hash.Append(MemoryMarshal.AsBytes((matrix.Form == MatrixForm.Factored ? [] : matrix.LowerEntries()).AsSpan()));
        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            VectorView g = matrix.StoredFactors[k];
            for (int p = 0; p < g.Length; p++)
            {
                hash.Append(MemoryMarshal.AsBytes<MatrixEntry>(g.Value[p] == 0 ? [] : [new(-1 - k, g.CoordinateAt(p), g.Value[p])]));
            }
        }

        UInt128 key = hash.GetCurrentHashAsUInt128();
        hash.Reset();
        if (!hashes.Add(key))
        {
            return false;
        }

        demands.Add((matrix, step, key));
        return true;
    }
}
