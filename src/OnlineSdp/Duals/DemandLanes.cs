using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Says which rows of a factor V, with Y = VᵀV, belong to which demand. The first are B's. A separate demand gets rows on its own blocks only,
/// so demands on different blocks share them.
/// </summary>
internal sealed class DemandLanes(MatrixTarget target)
{
    /// <summary>The most rows that one separate demand gets.</summary>
    private const int MostForOne = 16;

    private Growable<(int Demand, int First, int Count)> separate = new(64);

    /// <summary>For each block, the first row that no demand has there.</summary>
    private Growable<int> free;

    private Growable<int> blocks = new(16);
    private int most;

    /// <summary>The rows of B.</summary>
    public int Summed { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<(int Demand, int First, int Count)> Separate => separate.Span;

    public void Begin(int summed, int mostSeparate)
    {
        Count = Summed = target.Sum.IsPositive ? Math.Min(summed, target.Space.Dimension) : 0;
        most = Summed + mostSeparate;
        separate.Truncate(0);
        free.Take(target.Separate.Count == 0 ? 0 : target.Space.Matrices.Blocks.Count).Fill(Summed);
    }

    /// <summary>False if there is no room.</summary>
    public bool TryAdd(int demand)
    {
        (int first, int count) = (Summed, Math.Min(MostForOne, target.Working(demand).Columns.Count));
        foreach (int block in Blocks(demand))
        {
            first = Math.Max(first, free[block]);
        }

        if (count == 0 || first + count > most)
        {
            return false;
        }

        foreach (int block in blocks.Span)
        {
            free[block] = first + count;
        }

        separate.Add((demand, first, count));
        Count = Math.Max(Count, first + count);
        return true;
    }

    /// <summary>The blocks that a separate demand reaches, in a view that the next call changes.</summary>
    public ReadOnlySpan<int> Blocks(int demand)
    {
        VectorList columns = target.Working(demand).Columns;
        target.Space.Matrices.Blocks.Reached(columns, 0, columns.Count, ref blocks);
        return blocks.Span;
    }

    /// <summary>Multiplies each row by its demand, and returns the value Σ Bₜ•Yₜ.</summary>
    public double Multiply(MatrixView lanes, MatrixView products)
    {
        int m = lanes.Columns;
        products.Clear();
        if (Summed > 0)
        {
            target.Sum.Multiply(lanes.Slice(0, 0, Summed, m), products.Slice(0, 0, Summed, m));
        }

        foreach ((int demand, int first, int count) in Separate)
        {
            target.Working(demand).Matrix.AddProduct(lanes.Slice(first, 0, count, m), products.Slice(first, 0, count, m));
        }

        return Scans.Dot(lanes.Data, products.Data);
    }
}
