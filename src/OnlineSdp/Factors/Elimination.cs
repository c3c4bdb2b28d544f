namespace OnlineSdp.Factors;

/// <summary>
/// How a sparse matrix is to be factored: an order, and the pattern of each column of the factor. The last columns may form a dense root,
/// which has no pattern. A place is an index in that order. Immutable.
/// </summary>
internal sealed class Elimination : IShared
{
    private readonly bool[] isIncluded;
    private readonly int[] entryStarts;
    private readonly (int Row, int Entry)[] entries;
    private readonly int[] starts;
    private Growable<int> rows;

    /// <param name="pattern">The entries' positions.</param>
    /// <param name="values">Their values, of which the zeros are left out.</param>
    /// <param name="dimension">The matrix's size.</param>
    /// <param name="wantsRoot">Whether the factor is to be updated, with its root kept as an inverse.</param>
    /// <exception cref="CoveringInputException">The factor would not fit in memory.</exception>
    public Elimination(SparsePattern pattern, ReadOnlySpan<double> values, int dimension, bool wantsRoot)
    {
        isIncluded = new bool[values.Length];
        (int[] neighbourStarts, int[] neighbours) = Graph(pattern, values, dimension);
        var degrees = new MinimumDegree(neighbourStarts, neighbours);
        int[] parents = Tree(degrees.Order, neighbourStarts, neighbours);
        Leaves = dimension - (wantsRoot ? RootSize.Choose(degrees, parents, neighbourStarts) : 0);
        long fill = RequireRoom(degrees.Counts);
        Order = Postorder(degrees.Order, parents, Leaves);
        Places = Inverse(Order);
        (entryStarts, entries) = Columns(pattern);
        (starts, rows) = (new int[Leaves + 1], new((int)fill));
        FindPatterns();
        OrderingWork = ((dimension > 50_000 ? 300.0 : 150) * dimension) + (40.0 * neighbours.Length) + (3.0 * fill);
    }

    /// <summary>The coordinate at each place.</summary>
    public int[] Order { get; }

    /// <summary>The place of each coordinate.</summary>
    public int[] Places { get; }

    /// <summary>The number of columns before the root.</summary>
    public int Leaves { get; }

    /// <summary>The patterns of those columns, end to end.</summary>
    public ReadOnlySpan<int> AllRows => rows.Span;

    /// <summary>The floating-point operations of a factorisation.</summary>
    public double Flops { get; private set; }

    /// <summary>About the nanoseconds that this analysis took, as a count that repeats.</summary>
    public double OrderingWork { get; }

    public int Start(int column) => starts[column];

    /// <summary>The places of a column's entries below the diagonal, in ascending order. The first is its parent in the elimination tree.</summary>
    public ReadOnlySpan<int> Rows(int column) => rows.Span[starts[column]..starts[column + 1]];

    /// <summary>The matrix's own entries below the diagonal of a column.</summary>
    public ReadOnlySpan<(int Row, int Entry)> Entries(int column) => entries.AsSpan(entryStarts[column]..entryStarts[column + 1]);

    /// <summary>Whether a matrix with these values has no entry that this one lacked.</summary>
    public bool Suits(ReadOnlySpan<double> values, int dimension)
    {
        bool suits = dimension == Order.Length;
        for (int entry = 0; suits && entry < values.Length; entry++)
        {
            suits = values[entry] == 0 || (entry < isIncluded.Length && isIncluded[entry]);
        }

        return suits;
    }

    private static int[] Inverse(int[] order)
    {
        int[] places = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>
    /// Turns counts, each two after its own index, into starts that are one after it, so that filling the lists moves them into place.
    /// </summary>
    private static int Accumulate(int[] counts)
    {
        for (int k = 1; k < counts.Length; k++)
        {
            counts[k] += counts[k - 1];
        }

        return counts[^1];
    }

    /// <summary>The parent of each place, or −1, by Liu's algorithm.</summary>
    private static int[] Tree(int[] order, int[] neighbourStarts, int[] neighbours)
    {
        int[] places = Inverse(order), parents = new int[order.Length], ancestors = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            parents[place] = ancestors[place] = -1;
            foreach (int neighbour in neighbours.AsSpan(neighbourStarts[order[place]]..neighbourStarts[order[place] + 1]))
            {
                for (int below = places[neighbour], next; below >= 0 && below < place; below = next)
                {
                    (next, ancestors[below]) = (ancestors[below], place);
                    parents[below] = next < 0 ? place : parents[below];
                }
            }
        }

        return parents;
    }

    /// <summary>The same elimination with each subtree of the leaves in one run, which ends with its top.</summary>
    private static int[] Postorder(int[] order, int[] parents, int leaves)
    {
        int[] sizes = new int[leaves], free = new int[leaves], result = [.. order];
        for (int place = 0; place < leaves; place++)
        {
            sizes[place]++;
            if ((uint)parents[place] < leaves)
            {
                sizes[parents[place]] += sizes[place];
            }
        }

        for (int place = leaves - 1, end = leaves; place >= 0; place--)
        {
            ref int room = ref (uint)parents[place] < leaves ? ref free[parents[place]] : ref end;
            result[free[place] = room - 1] = order[place];
            room -= sizes[place];
        }

        return result;
    }

    private (int[] Starts, int[] Neighbours) Graph(SparsePattern pattern, ReadOnlySpan<double> values, int dimension)
    {
        int[] next = new int[dimension + 2];
        for (int entry = 0; entry < values.Length; entry++)
        {
            (int row, int column) = pattern[entry];
            isIncluded[entry] = values[entry] != 0 || row == column;
            if (isIncluded[entry] && row != column)
            {
                (next[row + 2], next[column + 2]) = (next[row + 2] + 1, next[column + 2] + 1);
            }
        }

        int[] neighbours = new int[Accumulate(next)];
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (isIncluded[entry] && pattern[entry] is (int row, int column) && row != column)
            {
                (neighbours[next[row + 1]++], neighbours[next[column + 1]++]) = (column, row);
            }
        }

        return (next[..^1], neighbours);
    }

    /// <summary>Refuses a factor that would not fit, and returns about how many entries it has outside the root.</summary>
    private long RequireRoom(int[] counts)
    {
        (long fill, long widest, long root) = (0, 0, counts.Length - Leaves);
        foreach (int count in counts.AsSpan(0, Leaves))
        {
            (fill, widest) = (fill + count, Math.Max(widest, count));
        }

        string purpose = $"The sparse factor of dimension {counts.Length}, with about {fill + (root * root / 2)} entries,";
        long bytes = (28 * fill) + (16 * widest * widest) + (8 * root * root);
        if (fill > Array.MaxLength / 2 || Math.Max(widest, root) > Limits.MaxMatrixDimension)
        {
            throw Limits.Refusal(bytes, purpose, "no array can hold it");
        }

        Limits.RequireMemory(bytes, purpose);
        return fill;
    }

    private (int[] Starts, (int, int)[] Entries) Columns(SparsePattern pattern)
    {
        int[] next = new int[Order.Length + 2];
        for (int entry = 0; entry < isIncluded.Length; entry++)
        {
            if (isIncluded[entry] && pattern[entry] is (int row, int column) && row != column)
            {
                next[Math.Min(Places[row], Places[column]) + 2]++;
            }
        }

        var below = new (int, int)[Accumulate(next)];
        for (int entry = 0; entry < isIncluded.Length; entry++)
        {
            if (isIncluded[entry] && pattern[entry] is (int row, int column) && row != column)
            {
                below[next[Math.Min(Places[row], Places[column]) + 1]++] = (Math.Max(Places[row], Places[column]), entry);
            }
        }

        return (next, below);
    }

    /// <summary>A column has its own entries and those of its children, which are on top of a stack when its turn comes.</summary>
    private void FindPatterns()
    {
        int[] marks = new int[Order.Length];
        Growable<int> waiting = default;
        for (int column = 0; column < Leaves; column++)
        {
            int mark = marks[column] = column + 1, sorted = 0;
            for (; waiting.Count > 0 && rows[starts[waiting[waiting.Count - 1]]] == column; waiting.Truncate(waiting.Count - 1))
            {
                int child = waiting[waiting.Count - 1];
                for (int p = starts[child] + 1; p < starts[child + 1]; p++)
                {
                    Include(rows[p]);
                }

                sorted = sorted == 0 ? rows.Count - starts[column] : sorted;
            }

            foreach ((int row, _) in Entries(column))
            {
                Include(row);
            }

            int count = (starts[column + 1] = rows.Count) - starts[column];
            if (count > sorted)
            {
                rows.Span[starts[column]..].Sort();
            }

            if (count > 0 && rows[starts[column]] < Leaves)
            {
                waiting.Add(column);
            }

            Flops += (double)count * count;

            void Include(int row)
            {
                if (marks[row] != mark)
                {
                    marks[row] = mark;
                    rows.Add(row);
                }
            }
        }

        Flops += Math.Pow(Order.Length - Leaves, 3) / 3;
    }
}
