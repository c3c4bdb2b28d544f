namespace OnlineSdp.Targets;

/// <summary>Diagonal matrices by coordinate: row j lists the variables that cover j, and by how much.</summary>
internal sealed class DiagonalRows
{
    private Growable<int> ends;
    private Growable<int> variables;
    private Growable<double> values;

    /// <summary>Transposes a set of diagonal matrices.</summary>
    public DiagonalRows(MatrixSet matrices)
    {
        Span<int> next = ends.Extend(matrices.Dimension);
        next.Clear();
        for (int i = 0; i < matrices.Count; i++)
        {
            foreach (MatrixEntry entry in matrices.Entries(i))
            {
                next[entry.Row]++;
            }
        }

        int total = 0;
        for (int j = 0; j < next.Length; j++)
        {
            (next[j], total) = (total, total + next[j]);
        }

        variables.Extend(total);
        values.Extend(total);
        for (int i = 0; i < matrices.Count; i++)
        {
            foreach (MatrixEntry entry in matrices.Entries(i))
            {
                int at = next[entry.Row]++;
                (variables[at], values[at]) = (i, entry.Value);
            }
        }
    }

    public int Count => ends.Count;

    /// <summary>A sparse vector over the variables.</summary>
    public VectorView this[int row] => new(variables.Span[Start(row)..ends[row]], values.Span[Start(row)..ends[row]]);

    public void Add(Growth growth)
    {
        int start = variables.Count;
        foreach (int variable in growth.Variables)
        {
            if (growth.Row(variable).Value is [var value] && value != 0)
            {
                variables.Add(variable);
                values.Add(value);
            }
        }

        variables.Span[start..].Sort(values.Span[start..]);
        ends.Add(variables.Count);
    }

    public void Add(VectorView row)
    {
        variables.AddRange(row.Index);
        values.AddRange(row.Value);
        ends.Add(variables.Count);
    }

    public void Truncate(int count)
    {
        variables.Truncate(Start(count));
        values.Truncate(Start(count));
        ends.Truncate(count);
    }

    /// <summary>The matrices that these rows started from, with the rows added since.</summary>
    public MatrixSet Extend(MatrixSet original)
    {
        var added = new List<MatrixEntry>?[original.Count];
        for (int j = original.Dimension; j < Count; j++)
        {
            for (int p = 0; p < this[j].Length; p++)
            {
                (added[this[j].Index[p]] ??= []).Add(new(j, j, this[j].Value[p]));
            }
        }

        var builder = new MatrixSetBuilder(Count);
        for (int i = 0; i < original.Count; i++)
        {
            if (original.IsFactored(i))
            {
                builder.Add(original.Matrix(i).StoredFactors!);
            }
            else
            {
                builder.AddDiagonal([.. original.StoredEntries(i), .. added[i] ?? []]);
            }
        }

        return builder.Build();
    }

    private int Start(int row) => row == 0 ? 0 : ends[row - 1];
}
