using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// Says which rows of a factor V, with Y = VᵀV, belong to which demand. The first are B's. A separate demand gets rows on its own blocks only,
/// so demands on different blocks share them.
/// </summary>
internal sealed class DemandLanes(MatrixTarget target)
{
    private Growable<(int Demand, int First, int Count)> separate = new(64);

    /// <summary>For each block, the first row that no demand has there.</summary>
    private Growable<int> free;

    private Growable<int> blocks = new(16);
    /// <summary>The coordinates of each separate demand, end to end.</summary>
    private Growable<int> supports = new(64);
    private Growable<int> supportEnds = new(64);
    private int most;
    private int mostForOne;

    /// <summary>The rows of B.</summary>
    public int Summed { get; private set; }

    public int Count { get; private set; }

    public ReadOnlySpan<(int Demand, int First, int Count)> Separate => separate.Span;

    /// <param name="summed">The most rows for B, or for one separate demand.</param>
    /// <param name="mostSeparate">The most rows for all separate demands.</param>
    public void Begin(int summed, int mostSeparate)
    {
        Count = Summed = target.Sum.IsPositive ? Math.Min(summed, target.Space.Dimension) : 0;
        (most, mostForOne) = (Summed + Math.Max(mostSeparate, summed), summed);
        separate.Truncate(0);
        supports.Truncate(0);
        supportEnds.Truncate(0);
        free.Take(target.Separate.Count == 0 ? 0 : target.Space.Matrices.Blocks.Count).Fill(Summed);
    }

    /// <summary>False if there is no room.</summary>
    public bool TryAdd(int demand)
    {
        (int first, int count) = (Summed, Math.Min(mostForOne, target.Working(demand).Columns.Count));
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

        foreach (MatrixEntry entry in target.Working(demand).Matrix.DiagonalEntries())
        {
            supports.Add(entry.Row);
        }

        supportEnds.Add(supports.Count);
        separate.Add((demand, first, count));
        Count = Math.Max(Count, first + count);
        return true;
    }

    /// <summary>The rows of a separate demand, which may be none, or of B for −1.</summary>
    public (int First, int Count) RowsOf(int demand)
    {
        foreach ((int owner, int first, int count) in Separate)
        {
            if (owner == demand)
            {
                return (first, count);
            }
        }

        return (0, demand < 0 ? Summed : 0);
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

    /// <summary>Scales each separate demand's products up, as if it had at least a share of its block's cost, divided among the rows there.</summary>
    public void Lift(MatrixView lanes, MatrixView products, ReadOnlySpan<double> blockCosts, double share)
    {
        for (int k = 0; k < separate.Count; k++)
        {
            ((_, int first, int count), double value) = (separate[k], 0);
            ReadOnlySpan<int> support = supports.Span[(k == 0 ? 0 : supportEnds[k - 1])..supportEnds[k]];
            foreach (int j in support)
            {
                value += Scans.Dot(lanes.Column(j).Slice(first, count), products.Column(j).Slice(first, count));
            }

            int block = value > 0 ? target.Space.Matrices.Blocks.Of(support[0]) : -1;
            double floor = block < 0 ? 0 : share * blockCosts[block] * count / Math.Max(count, free[block] - Summed);
            double lift = floor > 0 ? Math.Sqrt(1 + (floor / value * floor / (value + floor))) : 1;
            foreach (int j in double.IsFinite(lift) ? support : default)
            {
                Scans.Scale(lift, products.Column(j).Slice(first, count));
            }
        }
    }
}
