namespace OnlineSdp.Factors;

/// <summary>
/// Solves with a sparse vector, and updates by one, along its paths in the elimination tree as far as the root. Where columns on a path share
/// their pattern, the vector is packed in their order, so that each costs one dense vector operation.
/// </summary>
internal sealed class FactorPaths(SparseFactor factor)
{
    /// <summary>The shortest column and the fewest columns for which packing pays.</summary>
    private const int LongColumn = 8, LongRun = 2;

    /// <summary>The work of a column on a path, of each of its entries, and of an entry of the root that is read.</summary>
    private const float VisitCost = 50, EntryCost = 2, ReadCost = 0.25f;

    /// <summary>The vector, by places. It is zero between calls.</summary>
    private Growable<double> work;

    private Growable<bool> isOnPath;
    private Growable<int> path;
    private Growable<int> places;
    private Growable<double> packed;
    private Growable<int> busy;

    /// <summary>What a column does to the vector, given the vector's value at the column itself.</summary>
    private interface IColumnStep
    {
        void Sparse(int column, double own, Span<double> byPlace);

        void Packed(int column, double own, Span<double> byRow);
    }

    /// <summary>The work on paths since <see cref="Start"/>.</summary>
    public double Work { get; private set; }

    /// <summary>A column is busy once it has cost this much work.</summary>
    public float BusyFrom { get; set; } = float.PositiveInfinity;

    /// <summary>The busy columns of the last solves, each before its parent. The caller empties it.</summary>
    public ref Growable<int> Busy => ref busy;

    /// <summary>Begins on a new factorisation.</summary>
    public void Start()
    {
        int m = factor.Plan.Order.Length;
        work.Take(m).Clear();
        isOnPath.Take(m).Clear();
        path.Take(m);
        packed.Take(m);
        places.Take(m);
        busy.Reserve(m);
        busy.Truncate(0);
        Work = 0;
    }

    /// <summary>Appends D^−½ L⁻¹g on the leaves to one list, and what is left of g at the root to another. Their indices have no order.</summary>
    public void Forward(VectorView g, VectorList solved, VectorList remainders)
    {
        var step = new Solve(factor, solved);
        Span<int> columns = Walk(g, ref step);
        solved.EndVector();
        Charge(BusyFrom < float.PositiveInfinity ? columns : default);
        TakeRemainder(columns, remainders);
        remainders.EndVector();
    }

    /// <summary>
    /// Adds weight · g gᵀ, and returns the weight that the root must take the remainder of g with. It is not a number if a pivot did not stay
    /// positive.
    /// </summary>
    public double Update(VectorView g, double weight)
    {
        Span<int> sorted = Places(g);
        sorted.Sort();
        ReadOnlySpan<int> more = sorted;
        for (int j = factor.FirstLeaf(more); j >= 0 && more.Length > 1 && factor.Include(j, more); j = factor.Parent(j))
        {
            more = factor.Rows(j);
            Work += 4 * more.Length;
        }

        var step = new Change(factor, weight);
        TakeRemainder(Walk(g, ref step), null);
        return step.Weight;
    }

    /// <summary>
    /// A column costs its visits, and a column of the root to read for each row that it adds to the remainder. Only the top of a path can move to the
    /// root, so what a busy column costs goes on to its parent.
    /// </summary>
    private void Charge(ReadOnlySpan<int> columns)
    {
        (float carried, float read, int below) = (0, ReadCost * factor.RootPlaces.Length, 0);
        foreach (int j in columns)
        {
            int count = factor.Count(j);
            float rent = factor.Rent(j) + carried + VisitCost + (EntryCost * count) + (read * Math.Max(0, count - below));
            (factor.Rent(j), carried, below) = rent < BusyFrom ? (rent, 0, count) : (BusyFrom, rent - BusyFrom, count);
            if (rent >= BusyFrom && busy.Count < busy.Capacity)
            {
                busy.Add(j);
            }
        }
    }

    private Span<int> Places(VectorView g)
    {
        places.Truncate(0);
        for (int p = 0; p < g.Length; p++)
        {
            if (g.Value[p] != 0)
            {
                places.Add(factor.Plan.Places[g.CoordinateAt(p)]);
            }
        }

        return places.Span;
    }

    /// <summary>The columns that g reaches, each before its parent.</summary>
    private Span<int> Reach(VectorView g)
    {
        Span<int> all = path.Span;
        int first = all.Length;
        foreach (int start in Places(g))
        {
            int length = 0;
            for (int j = factor.InRoot(start) < 0 ? start : -1; j >= 0 && !isOnPath[j]; j = factor.Parent(j))
            {
                (all[length++], isOnPath[j]) = (j, true);
            }

            all[..length].CopyTo(all[(first -= length)..]);
        }

        return all[first..];
    }

    private Span<int> Walk<TStep>(VectorView g, ref TStep step)
        where TStep : struct, IColumnStep
    {
        Span<int> columns = Reach(g);
        Span<double> w = work.Span;
        for (int p = 0; p < g.Length; p++)
        {
            w[factor.Plan.Places[g.CoordinateAt(p)]] = g.Value[p];
        }

        long entries = 0;
        for (int t = 0, run; t < columns.Length; t += run)
        {
            int j = columns[t], count = factor.Count(j);
            for (run = 1; count >= LongColumn && t + run < columns.Length && run <= count && columns[t + run] == factor.Rows(j)[run - 1]
                && factor.Count(columns[t + run]) == count - run;)
            {
                run++;
            }

            double own = w[j];
            (w[j], isOnPath[j], entries) = (0, false, entries + ((long)run * count));
            if (run < LongRun)
            {
                step.Sparse(j, own, w);
                entries += 5 * count;
                continue;
            }

            Span<int> rows = factor.Rows(j);
            Span<double> dense = packed.Span[..count];
            for (int p = 0; p < rows.Length; p++)
            {
                dense[p] = w[rows[p]];
            }

            step.Packed(j, own, dense);
            for (int k = 1; k < run; k++)
            {
                (w[rows[k - 1]], isOnPath[rows[k - 1]]) = (0, false);
                step.Packed(rows[k - 1], dense[k - 1], dense[k..]);
            }

            for (int p = run - 1; p < rows.Length; p++)
            {
                w[rows[p]] = dense[p];
            }
        }

        Work += (20.0 * columns.Length) + (0.25 * entries);
        return columns;
    }

    /// <summary>Clears the vector's values at the root: those that it began with, and those that the paths' last columns gave it.</summary>
    private void TakeRemainder(ReadOnlySpan<int> columns, VectorList? into)
    {
        if (factor.RootPlaces.IsEmpty)
        {
            return;
        }

        Take(places.Span);
        foreach (int j in columns)
        {
            Take(factor.Parent(j) < 0 ? factor.Rows(j) : default);
        }

        void Take(ReadOnlySpan<int> rows)
        {
            foreach (int row in rows)
            {
                into?.Append(factor.InRoot(row), work[row]);
                work[row] = 0;
            }
        }
    }

    private readonly struct Solve(SparseFactor factor, VectorList solved) : IColumnStep
    {
        public void Sparse(int column, double own, Span<double> byPlace)
        {
            Scans.Scatter(-own, factor.Rows(column), factor.Values(column), byPlace);
            solved.Append(column, own / Math.Sqrt(factor.Pivots[column]));
        }

        public void Packed(int column, double own, Span<double> byRow)
        {
            Scans.AddMultiple(-own, factor.Values(column), byRow);
            solved.Append(column, own / Math.Sqrt(factor.Pivots[column]));
        }
    }

    /// <summary>
    /// Gill, Golub, Murray and Saunders' method C1. A rise takes the vector as it was and a fall as it becomes, which keeps each stable.
    /// </summary>
    private struct Change(SparseFactor factor, double weight) : IColumnStep
    {
        public double Weight { get; private set; } = weight;

        public void Sparse(int column, double own, Span<double> byPlace)
        {
            (double keep, double take) = Pivot(column, own);
            Span<int> rows = factor.Rows(column);
            Span<double> entries = factor.Values(column);
            for (int p = 0; p < rows.Length; p++)
            {
                double old = byPlace[rows[p]], next = byPlace[rows[p]] = old - (own * entries[p]);
                entries[p] = (keep * entries[p]) + (take * (keep < 1 ? old : next));
            }
        }

        public void Packed(int column, double own, Span<double> byRow)
        {
            (double keep, double take) = Pivot(column, own);
            if (keep < 1)
            {
                Scans.Exchange(factor.Values(column), byRow, own, keep, take, takesOld: true);
            }
            else
            {
                Scans.Exchange(factor.Values(column), byRow, own, 1, take, takesOld: false);
            }
        }

        private (double Keep, double Take) Pivot(int column, double own)
        {
            double before = factor.Pivots[column], after = factor.Pivots[column] = before + (Weight * own * own), inverse = 1 / after;
            (double keep, double take) = (before * inverse, Weight * own * inverse);
            Weight = after > 0 ? Weight * keep : double.NaN;
            return (keep < 0.5 ? keep : 1, take);
        }
    }
}
