namespace OnlineSdp.Matrices;

/// <summary>Vectors, dense and sparse, end to end in two buffers. Clearing keeps the memory.</summary>
internal sealed class VectorList
{
    private Growable<int> indices;
    private Growable<double> values;
    private Growable<(int Index, int Value)> ends;

    public VectorList()
    {
    }

    /// <summary>
    /// Takes room for so many vectors and values at once, so that no later step allocates. Memory that is never used is never touched.
    /// </summary>
    public VectorList(int vectors, int values) => (ends, indices, this.values) = (new(vectors), new(values), new(values));

    public int Count => ends.Count;

    public int StoredValues => values.Count;

    public VectorView this[int k]
    {
        get
        {
            (int index, int value) = k == 0 ? default : ends[k - 1];
            return new(indices.Span[index..ends[k].Index], values.Span[value..ends[k].Value]);
        }
    }

    /// <summary>Whether every vector has at most one non-zero, so that the sum of their g gᵀ is diagonal.</summary>
    public bool IsDiagonal
    {
        get
        {
            for (int k = 0; k < Count; k++)
            {
                if (this[k].Length > 1)
                {
                    return false;
                }
            }

            return true;
        }
    }

    public void Reserve(int vectors, int count)
    {
        ends.Reserve(vectors);
        indices.Reserve(count);
        values.Reserve(count);
    }

    /// <summary>Multiplies every vector.</summary>
    public void Scale(double factor) => Scans.Scale(factor, values.Span);

    public void Clear() => Truncate(0);

    public void Truncate(int count)
    {
        (int index, int value) = count == 0 ? default : ends[count - 1];
        indices.Truncate(index);
        values.Truncate(value);
        ends.Truncate(count);
    }

    /// <summary>Adds a copy in whichever form suits its number of non-zeros.</summary>
    public void Add(VectorView vector)
    {
        if (vector.IsDense && NonZeros(vector.Value) > Math.Max(vector.Length / 4, 1))
        {
            AddDense(vector.Value);
            return;
        }

        AppendEntries(vector);
        EndVector();
    }

    /// <summary>Adds a copy, in the same form.</summary>
    public void AddCopy(VectorView vector)
    {
        indices.AddRange(vector.Index);
        values.AddRange(vector.Value);
        EndVector();
    }

    public void AddDense(ReadOnlySpan<double> vector) => vector.CopyTo(AddDense(vector.Length));

    /// <summary>Adds a dense vector for the caller to fill.</summary>
    public Span<double> AddDense(int length)
    {
        Span<double> vector = values.Extend(length);
        EndVector();
        return vector;
    }

    /// <summary>Adds a vector that comes from outside.</summary>
    public void AddChecked(ReadOnlySpan<double> vector, int dimension)
    {
        InputChecks.RequireLength(vector.Length, dimension, "The vector");
        InputChecks.RequireFactor(new VectorView(vector));
        Add(new VectorView(vector));
    }

    /// <summary>Adds a sparse vector that comes from outside, sorting it.</summary>
    public void AddChecked(ReadOnlySpan<int> index, ReadOnlySpan<double> value, int dimension, bool isFactor = true)
    {
        InputChecks.RequireIndices(index, value.Length, dimension);
        if (isFactor)
        {
            InputChecks.RequireFactor(new VectorView(index, value));
        }
        else
        {
            InputChecks.RequireEntries(new VectorView(index, value));
        }

        Span<int> sortedIndex = indices.Extend(index.Length);
        Span<double> sortedValue = values.Extend(index.Length);
        index.CopyTo(sortedIndex);
        value.CopyTo(sortedValue);
        sortedIndex.Sort(sortedValue);
        Truncate(Count);
        for (int p = 1; p < sortedIndex.Length; p++)
        {
            if (sortedIndex[p] == sortedIndex[p - 1])
            {
                throw new CoveringInputException($"Index {sortedIndex[p]} is repeated. Give each coordinate once.") { Coordinate = sortedIndex[p] };
            }
        }

        // The sorted copy lies just past the end, where appending overwrites it no faster than it is read.
        AppendEntries(new VectorView(sortedIndex, sortedValue));
        EndVector();
    }

    /// <summary>Adds an entry, in ascending order, to the sparse vector that <see cref="EndVector"/> will close.</summary>
    public void Append(int index, double value)
    {
        if (value != 0)
        {
            indices.Add(index);
            values.Add(value);
        }
    }

    public void AppendEntries(VectorView vector)
    {
        for (int p = 0; p < vector.Length; p++)
        {
            Append(vector.CoordinateAt(p), vector.Value[p]);
        }
    }

    public void EndVector() => ends.Add((indices.Count, values.Count));

    /// <summary>The product of v with every vector, all of which are sparse.</summary>
    public void SparseDots(ReadOnlySpan<double> v, Span<double> products)
    {
        ReadOnlySpan<int> index = indices.Span;
        ReadOnlySpan<double> value = values.Span;
        ReadOnlySpan<(int Index, int Value)> end = ends.Span;
        for (int k = 0, p = 0; k < end.Length; k++)
        {
            double sum = 0;
            for (; p < end[k].Index; p++)
            {
                sum += value[p] * v[index[p]];
            }

            products[k] = sum;
        }
    }

    /// <summary>A list that shares this one's memory and stays valid while this one is only added to.</summary>
    public VectorList Snapshot() => (VectorList)MemberwiseClone();

    public VectorList Clone() => new() { indices = indices.Clone(), values = values.Clone(), ends = ends.Clone() };

    private static int NonZeros(ReadOnlySpan<double> vector)
    {
        int count = 0;
        foreach (double value in vector)
        {
            count += value != 0 ? 1 : 0;
        }

        return count;
    }
}
