namespace OnlineSdp.Factors;

/// <summary>
/// The short columns at the bottom of an elimination tree, with the place in the factor of every product of two of their entries. Eliminating them
/// by that list is several times quicker than by fronts, which pays once an order is used again. Immutable.
/// </summary>
internal sealed class ThinColumns : IShared
{
    private const int Longest = 14;

    private readonly Elimination plan;
    private readonly bool[] isThin;

    /// <summary>For each thin column in turn, and each pair of its rows, an index into the factor's entries.</summary>
    private Growable<int> targets;

    /// <summary>The same for the matrix's own entries.</summary>
    private Growable<(int Entry, int Target)> entries;

    /// <param name="plan">One with no root.</param>
    public ThinColumns(Elimination plan)
    {
        (this.plan, isThin) = (plan, new bool[plan.Leaves]);
        Array.Fill(isThin, true);
        for (int column = 0; column < plan.Leaves; column++)
        {
            ReadOnlySpan<int> rows = plan.Rows(column);
            foreach ((int row, int entry) in plan.Entries(column))
            {
                entries.Add((entry, plan.Start(column) + rows.BinarySearch(row)));
            }

            if (!(isThin[column] &= rows.Length <= Longest) && rows.Length > 0)
            {
                isThin[rows[0]] = false;
            }

            for (int p = 0; p < rows.Length && isThin[column]; p++)
            {
                for (int q = p + 1; q < rows.Length; q++)
                {
                    targets.Add(plan.Start(rows[p]) + plan.Rows(rows[p]).BinarySearch(rows[q]));
                }
            }
        }
    }

    public bool Contains(int column) => isThin[column];

    /// <summary>Writes the matrix in the factor's layout, and eliminates the thin columns. False if a pivot is not positive.</summary>
    public bool TryEliminate(SparseSum matrix, Span<double> columns, Span<double> pivots)
    {
        ReadOnlySpan<double> values = matrix.Values;
        ReadOnlySpan<int> allRows = plan.AllRows, into = targets.Span, order = plan.Order;
        columns.Clear();
        foreach ((int entry, int target) in entries.Span)
        {
            columns[target] = values[entry];
        }

        for (int place = 0; place < order.Length; place++)
        {
            pivots[place] = values[matrix.Pattern.Diagonal(order[place])];
        }

        for (int column = 0, next = 0; column < isThin.Length; column++)
        {
            if (!isThin[column])
            {
                continue;
            }

            if (pivots[column] is not (> 0 and < double.PositiveInfinity))
            {
                return false;
            }

            double inverse = 1 / pivots[column];
            for (int p = plan.Start(column), end = plan.Start(column + 1); p < end; p++)
            {
                double multiplier = columns[p] * inverse;
                pivots[allRows[p]] -= multiplier * columns[p];
                for (int q = p + 1; q < end; q++)
                {
                    columns[into[next++]] -= multiplier * columns[q];
                }

                columns[p] = multiplier;
            }
        }

        return true;
    }
}
