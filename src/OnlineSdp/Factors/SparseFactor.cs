using System.Runtime.CompilerServices;

namespace OnlineSdp.Factors;

/// <summary>
/// L D Lᵀ in a fill-reducing order, with any root as a dense Cholesky factor. The order is kept from one factorisation to the next for as long as
/// it suits. Each column has a pattern of its own in a pool, so that an update can add to it, and may be moved into the root.
/// </summary>
internal sealed class SparseFactor(Workspace workspace) : IDisposable
{
    private readonly Multifrontal fronts = new(workspace);
    private Growable<Column> columns;
    private Growable<int> rows;
    private Growable<double> values;
    private Growable<double> pivots;
    private Growable<double> placed;
    private Elimination? plan;

    /// <summary>Each place's index in the root, or −1; and the place at each such index.</summary>
    private Growable<int> inRoot, rootPlaces;

    /// <summary>Whether an order should have a root.</summary>
    public bool WantsRoot { get; set; }

    public Elimination Plan => plan!;

    public DenseMatrix Root { get; } = new(0, 0);

    /// <summary>The size that the root has room to grow to.</summary>
    public int RootRoom { get; private set; }

    public ReadOnlySpan<int> RootPlaces => rootPlaces.Span;

    /// <summary>D, by place. It is infinite where a coordinate was dropped.</summary>
    public Span<double> Pivots => pivots.Span;

    /// <summary>The entries that updates have added.</summary>
    public long Added { get; private set; }

    /// <summary>Whether the pool may not hold what the next update adds.</summary>
    public bool IsNearlyFull => rows.Count > 0.9 * rows.Capacity;

    public (double Factor, double Solve) Work =>
        plan is null ? default : ((50.0 * pivots.Count) + (4.0 * rows.Count) + (0.05 * plan.Flops), (12.0 * pivots.Count) + (1.5 * rows.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Rows(int column) => rows.Span.Slice(columns[column].Start, columns[column].Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Values(int column) => values.Span.Slice(columns[column].Start, columns[column].Count);

    /// <summary>A column's parent in the elimination tree, or −1 if all its rows are in the root.</summary>
    public int Parent(int column) => columns[column].Parent is var parent && parent >= 0 && inRoot[parent] < 0 ? parent : -1;

    /// <summary>A place's index in the root, or −1 for a leaf.</summary>
    public int InRoot(int place) => inRoot[place];

    /// <summary>What keeping a column out of the root has cost, for the caller to count.</summary>
    public ref float Rent(int column) => ref columns[column].Rent;

    /// <summary>The first of some ascending places that is a leaf, or −1.</summary>
    public int FirstLeaf(ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            if (inRoot[place] < 0)
            {
                return place;
            }
        }

        return -1;
    }

    /// <summary>Counts a column with no parent as the root's last, which the caller has added there.</summary>
    public void MoveToRoot(int column)
    {
        (inRoot[column], Added) = (rootPlaces.Count, Added + 1);
        rootPlaces.Add(column);
    }

    public int Count(int column) => columns[column].Count;

    /// <inheritdoc cref="Multifrontal.TryFactor"/>
    public bool TryFactor(SparseSum matrix, double leastShare = 0, ReadOnlySpan<double> diagonal = default)
    {
        if (plan is null || Added > 0 || !plan.Suits(matrix.Values, matrix.Dimension))
        {
            plan = null;
            Arrange(new Elimination(matrix.Pattern, matrix.Values, matrix.Dimension, WantsRoot));
            workspace.Tally.Work += Plan.OrderingWork;
        }

        workspace.Tally.AddDense(Plan.Flops);
        workspace.Tally.Work += Work.Factor - (Tally.DenseFlop * Plan.Flops);
        return fronts.TryFactor(Plan, matrix, values.Span, pivots.Span, Root.View, leastShare, diagonal) && workspace.Backend.TryCholesky(Root.View);
    }

    /// <summary>Gives the pool and the pattern room for a run of updates, so that none of them allocates.</summary>
    public void MakeRoom(SparsePattern pattern)
    {
        long room = Math.Min(Array.MaxLength, (2L * rows.Count) + (16L * columns.Count) + (64L * RootRoom) + 4096);
        rows.Reserve(room);
        values.Reserve(room);
        pattern.Reserve(pattern.Count + (pattern.Count / 2));
    }

    /// <summary>Makes sure that a column has these rows, which ascend and include its own. Returns whether it lacked any.</summary>
    public bool Include(int column, ReadOnlySpan<int> more)
    {
        ReadOnlySpan<int> old = Rows(column);
        int missing = 0;
        for (int p = 0, q = 0; q < more.Length; q++)
        {
            while (p < old.Length && old[p] < more[q])
            {
                p++;
            }

            missing += (p < old.Length && old[p] == more[q]) || more[q] == column ? 0 : 1;
        }

        if (missing == 0)
        {
            return false;
        }

        ReadOnlySpan<double> oldValues = Values(column);
        ref Column own = ref columns[column];
        if ((own.Count += missing) > own.Capacity)
        {
            (own.Start, own.Capacity) = (rows.Count, own.Count + (own.Count / 2) + 2);
            rows.Extend(own.Capacity);
            values.Extend(own.Capacity);
        }

        // From the end, so that it can be done in place.
        Span<int> merged = Rows(column);
        Span<double> mergedValues = Values(column);
        for (int p = old.Length - 1, q = more.Length - 1, at = merged.Length - 1; at >= 0; at--)
        {
            q -= q >= 0 && more[q] == column ? 1 : 0;
            bool isOld = q < 0 || (p >= 0 && old[p] >= more[q]);
            (merged[at], mergedValues[at]) = isOld ? (old[p], oldValues[p--]) : (more[q], 0);
            q -= q >= 0 && more[q] == merged[at] ? 1 : 0;
        }

        (own.Parent, Added) = (FirstLeaf(merged), Added + missing);
        return true;
    }

    public void Forward(Span<double> b)
    {
        Span<double> y = placed.Span;
        int[] order = Plan.Order;
        for (int place = 0; place < y.Length; place++)
        {
            y[place] = b[order[place]];
        }

        for (int j = 0; j < Plan.Leaves; j++)
        {
            if (y[j] != 0)
            {
                Scans.Scatter(-y[j], Rows(j), Values(j), y);
                y[j] /= Math.Sqrt(pivots[j]);
            }
        }

        workspace.Backend.SolveTriangular(Root.View, transpose: false, new MatrixView(y[Plan.Leaves..], Root.Rows, 1));
        y.CopyTo(b);
    }

    public void Backward(Span<double> b)
    {
        for (int j = 0; j < Plan.Leaves; j++)
        {
            b[j] /= Math.Sqrt(pivots[j]);
        }

        workspace.Backend.SolveTriangular(Root.View, transpose: true, new MatrixView(b[Plan.Leaves..], Root.Rows, 1));
        Substitute(b);
    }

    /// <summary>Multiplies a vector, given by places, by L⁻ᵀ, and puts it back in coordinates.</summary>
    public void Substitute(Span<double> b)
    {
        Span<double> y = placed.Span;
        b[..y.Length].CopyTo(y);
        for (int j = Plan.Leaves - 1; j >= 0; j--)
        {
            y[j] -= inRoot[j] < 0 ? Scans.Gather(Rows(j), Values(j), y) : 0;
        }

        for (int place = 0; place < y.Length; place++)
        {
            b[Plan.Order[place]] = y[place];
        }

        workspace.Tally.Work += Work.Solve;
    }

    /// <summary>The same as <see cref="Forward"/> and then <see cref="Backward"/>, with no square roots. The factor must have no root.</summary>
    public void Solve(Span<double> b)
    {
        Span<double> y = placed.Span, all = values.Span;
        ReadOnlySpan<int> order = Plan.Order, below = rows.Span;
        for (int place = 0; place < y.Length; place++)
        {
            y[place] = b[order[place]];
        }

        for (int j = 0; j < y.Length; j++)
        {
            Scans.Scatter(-y[j], below.Slice(columns[j].Start, columns[j].Count), all[columns[j].Start..], y);
        }

        for (int j = y.Length - 1; j >= 0; j--)
        {
            b[order[j]] = y[j] = (y[j] / pivots[j]) - Scans.Gather(below.Slice(columns[j].Start, columns[j].Count), all[columns[j].Start..], y);
        }

        workspace.Tally.Work += Work.Solve;
    }

    /// <summary>Solves for all lanes at once. The factor must have no root.</summary>
    public void Solve(MatrixView lanes)
    {
        int[] order = Plan.Order;
        for (int j = 0; j < order.Length; j++)
        {
            Span<double> own = lanes.Column(order[j]), entries = Values(j);
            Span<int> below = Rows(j);
            for (int p = 0; p < below.Length; p++)
            {
                Scans.AddMultiple(-entries[p], own, lanes.Column(order[below[p]]));
            }

            Scans.Scale(1 / pivots[j], own);
        }

        for (int j = order.Length - 1; j >= 0; j--)
        {
            Span<double> own = lanes.Column(order[j]), entries = Values(j);
            Span<int> below = Rows(j);
            for (int p = 0; p < below.Length; p++)
            {
                Scans.AddMultiple(-entries[p], lanes.Column(order[below[p]]), own);
            }
        }

        workspace.Tally.AddStreamed(2.0 * ((2 * rows.Count) + order.Length) * (lanes.Rows + 8));
    }

    public void Dispose() => Root.Dispose();

    private void Arrange(Elimination next)
    {
        int m = next.Order.Length;
        next.AllRows.CopyTo(rows.Take(next.AllRows.Length));
        values.Take(rows.Count);
        pivots.Take(next.Leaves);
        placed.Take(m);
        columns.Take(next.Leaves);
        for (int j = 0; j < next.Leaves; j++)
        {
            ReadOnlySpan<int> own = next.Rows(j);
            columns[j] = new Column(next.Start(j), own.Length, own.Length, own.IsEmpty ? -1 : own[0]);
        }

        int root = m - next.Leaves;
        RootRoom = WantsRoot ? Math.Min(Math.Min(m, Limits.MaxMatrixDimension), root + (root / 3) + 64 + (int)(4 * Math.Sqrt(m))) : 0;
        inRoot.Take(m).Fill(-1);
        rootPlaces.Reserve(RootRoom);
        rootPlaces.Take(root);
        for (int k = 0; k < root; k++)
        {
            inRoot[rootPlaces[k] = next.Leaves + k] = k;
        }

        Root.Reset(root, root, RootRoom);
        (plan, Added) = (next, 0);
    }

    private record struct Column(int Start, int Count, int Capacity, int Parent)
    {
        public float Rent;
    }
}
