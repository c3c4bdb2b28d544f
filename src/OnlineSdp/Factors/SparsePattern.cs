using System.Numerics;

namespace OnlineSdp.Factors;

/// <summary>
/// Numbers the entries of a lower triangle as they are first met. Sums that share a pattern hold only their values, so adding one to another
/// needs no search.
/// </summary>
internal sealed class SparsePattern
{
    private Growable<(int Row, int Column, int Next)> entries;
    private Growable<int> diagonal;
    private int[] buckets = [-1];
    private (MatrixSet? Matrices, int[] Ends, Growable<int> Entries, Growable<double> Values) terms;

    public int Count => entries.Count;

    public int Capacity => entries.Capacity;

    public (int Row, int Column) this[int entry] => (entries[entry].Row, entries[entry].Column);

    public int Diagonal(int coordinate) => diagonal[coordinate];

    /// <summary>Numbers the diagonal up to a dimension.</summary>
    public void Widen(int dimension)
    {
        while (diagonal.Count < dimension)
        {
            diagonal.Add(Count);
            entries.Add((diagonal.Count - 1, diagonal.Count - 1, -1));
        }
    }

    /// <summary>The number of an entry, or −1.</summary>
    public int Find(int row, int column)
    {
        int entry = row == column ? diagonal[row] : buckets[Bucket(row, column)];
        while (entry >= 0 && (entries[entry].Row != row || entries[entry].Column != column))
        {
            entry = entries[entry].Next;
        }

        return entry;
    }

    public int FindOrAdd(int row, int column)
    {
        if (Find(row, column) is >= 0 and int known)
        {
            return known;
        }

        Reserve(Count + 1);
        entries.Add((row, column, buckets[Bucket(row, column)]));
        return buckets[Bucket(row, column)] = Count - 1;
    }

    /// <summary>Refuses a vector whose g gᵀ would not fit, before any of it is numbered.</summary>
    public void RequireRoom(long nonZeros)
    {
        if (nonZeros > 1000)
        {
            Limits.RequireMemory(32 * nonZeros * nonZeros, $"A sparse problem of dimension {diagonal.Count} with a vector of {nonZeros} non-zeros");
        }
    }

    /// <summary>Makes room for so many entries.</summary>
    public void Reserve(long count)
    {
        if (count <= buckets.Length)
        {
            return;
        }

        entries.Reserve(count = (long)BitOperations.RoundUpToPowerOf2((ulong)count));
        Array.Fill(buckets = new int[count], -1);
        for (int entry = 0; entry < Count; entry++)
        {
            (int row, int column) = this[entry];
            if (row != column)
            {
                (entries[entry].Next, buckets[Bucket(row, column)]) = (buckets[Bucket(row, column)], entry);
            }
        }
    }

    /// <summary>Adds a sum of the matrices that were learnt last to the values of the entries, and returns about the work.</summary>
    public double AddLearnt(ReadOnlySpan<double> weights, Span<double> sum)
    {
        ReadOnlySpan<int> ends = terms.Ends, numbers = terms.Entries.Span;
        ReadOnlySpan<double> values = terms.Values.Span;
        long work = weights.Length;
        for (int i = 0, start = 0; i < weights.Length; start = ends[i++])
        {
            if (weights[i] != 0)
            {
                Scans.Scatter(weights[i], numbers[start..ends[i]], values[start..], sum);
                work += ends[i] - start;
            }
        }

        return work;
    }

    /// <summary>Numbers the entries of a set of matrices. Those of the last set are kept.</summary>
    public void Learn(MatrixSet matrices)
    {
        if (terms.Matrices == matrices)
        {
            return;
        }
        terms = (null, new int[matrices.Count], default, default);
        var factors = new VectorList();
        for (int i = 0; i < matrices.Count; terms.Ends[i++] = terms.Entries.Count)
        {
            factors.Clear();
            if (matrices.IsFactored(i) && matrices.Items(i) == 1 && matrices.TryAppendFactors(i, factors))
            {
                VectorView g = factors[0];
                RequireRoom(g.Length);
                for (int p = 0; p < g.Length; p++)
                {
                    for (int q = 0; q <= p; q++)
                    {
                        AddTerm(g.CoordinateAt(p), g.CoordinateAt(q), g.Value[p] * g.Value[q]);
                    }
                }

                continue;
            }

            foreach ((int row, int column, double value) in matrices.Entries(i))
            {
                AddTerm(row, column, value);
            }
        }

        terms.Matrices = matrices;
    }

    private void AddTerm(int row, int column, double value)
    {
        if (value != 0)
        {
            terms.Entries.Add(FindOrAdd(row, column));
            terms.Values.Add(value);
        }
    }

    private int Bucket(int row, int column) => (int)((((ulong)row << 32) + (uint)column) * 0x9E3779B97F4A7C15 >> 33) & (buckets.Length - 1);
}
