namespace OnlineSdp;

/// <summary>One more dimension: the new last row of each Aᵢ and of the target. A row that is not set is zero; setting it again replaces it.</summary>
public sealed class Growth
{
    private VectorList vectors = new();
    private readonly Dictionary<int, (int Vector, bool IsFactorEntries)> rows = [];
    private int targetRow = -1;

    /// <summary>Starts a step that takes a problem to the given dimension, one more than it has.</summary>
    public Growth(int dimension)
    {
        InputChecks.RequireDimension(dimension);
        Dimension = dimension > 0 ? dimension : throw new CoveringInputException("A problem grows to a dimension of 1 or more.");
    }

    /// <summary>The dimension after the step, which is the length of every row.</summary>
    public int Dimension { get; }

    /// <summary>The variables that have a row or factor entries.</summary>
    internal Dictionary<int, (int Vector, bool IsFactorEntries)>.KeyCollection Variables => rows.Keys;

    internal VectorView TargetRow => targetRow < 0 ? default : vectors[targetRow];

    /// <summary>Sets a variable's new row, which ends with its diagonal entry. A factored matrix that gets one is multiplied out.</summary>
    public void SetRow(int variable, ReadOnlySpan<double> row) => rows[variable] = (AddRow(row), false);

    /// <summary>Sets a variable's new row by its non-zeros.</summary>
    public void SetRow(int variable, ReadOnlySpan<int> index, ReadOnlySpan<double> value) => rows[variable] = (AddRow(index, value), false);

    /// <summary>
    /// Grows a factored or zero matrix in its own form, with one new entry for each factor. Entries past the last factor start new factors,
    /// and factors past the last entry get a zero.
    /// </summary>
    public void SetFactorEntries(int variable, ReadOnlySpan<double> entries)
    {
        InputChecks.RequireFactorEntries(new VectorView(entries));
        vectors.AddDense(entries);
        rows[variable] = (vectors.Count - 1, true);
    }

    /// <summary>Sets the target's new row, which ends with its diagonal entry.</summary>
    public void SetTargetRow(ReadOnlySpan<double> row) => targetRow = AddRow(row);

    /// <summary>Sets the target's new row by its non-zeros.</summary>
    public void SetTargetRow(ReadOnlySpan<int> index, ReadOnlySpan<double> value) => targetRow = AddRow(index, value);

    /// <summary>The same growth for a list of the variables, in which one may come twice.</summary>
    internal Growth Renumbered(int[] variables)
    {
        var renumbered = new Growth(Dimension) { vectors = vectors, targetRow = targetRow };
        for (int place = 0; place < variables.Length; place++)
        {
            _ = rows.TryGetValue(variables[place], out var row) && renumbered.rows.TryAdd(place, row);
        }

        return renumbered;
    }

    internal VectorView Row(int variable) => rows.TryGetValue(variable, out var row) && !row.IsFactorEntries ? vectors[row.Vector] : default;

    internal ReadOnlySpan<double> FactorEntries(int variable) =>
        rows.TryGetValue(variable, out var row) && row.IsFactorEntries ? vectors[row.Vector].Value : default;

    /// <summary>A variable's matrix after the step.</summary>
    internal SymmetricMatrix Bordered(int variable, SymmetricMatrix matrix)
    {
        VectorView row = Row(variable);
        ReadOnlySpan<double> entries = FactorEntries(variable);
        if (row.Length == 0 && (matrix.Form == MatrixForm.Factored || entries.Length > 0))
        {
            var factors = new VectorList();
            int count = matrix.StoredFactors?.Count ?? 0;
            for (int k = 0; k < Math.Max(count, entries.Length); k++)
            {
                factors.AppendEntries(k < count ? matrix.StoredFactors![k] : default);
                factors.Append(Dimension - 1, k < entries.Length ? entries[k] : 0);
                factors.EndVector();
            }

            return SymmetricMatrix.FromFactors(Dimension, factors);
        }

        return matrix.Bordered(row);
    }

    private int AddRow(ReadOnlySpan<double> row)
    {
        InputChecks.RequireLength(row.Length, Dimension, "The new row");
        InputChecks.RequireEntries(new VectorView(row));
        vectors.Add(new VectorView(row));
        return vectors.Count - 1;
    }

    private int AddRow(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
    {
        vectors.AddChecked(index, value, Dimension, isFactor: false);
        return vectors.Count - 1;
    }
}
