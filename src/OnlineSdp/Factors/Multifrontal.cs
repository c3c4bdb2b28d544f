namespace OnlineSdp.Factors;

/// <summary>
/// Computes a sparse L D Lᵀ front by front. A front is a run of columns with one pattern. It is gathered into a dense matrix, so that wide ones
/// are level-3 work, and what it leaves of the later columns waits on a stack for its parent.
/// </summary>
internal sealed class Multifrontal(Workspace workspace)
{
    private const int PanelWidth = 24;

    /// <summary>Below this size a front is updated column by column, which is quicker than a call of the back end.</summary>
    private const int SmallFront = 20;

    private AlignedScratch front, scaled;
    private Growable<double> stack;
    private Growable<int> waiting;
    private Growable<int> positions;
    private Growable<int> relative;

    /// <summary>The order that was factored last, and its thin columns if that was not its first time.</summary>
    private (Elimination? Plan, ThinColumns? Thin) last;

    /// <summary>Writes the leaves' columns and pivots, and leaves their Schur complement in the root. False if a pivot is not positive.</summary>
    /// <param name="plan">The order and the patterns.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="columns">The entries of L below the diagonal, in the layout of the patterns.</param>
    /// <param name="pivots">D.</param>
    /// <param name="root">A lower triangle.</param>
    /// <param name="leastShare">If positive, a pivot below this share of its diagonal entry is set to infinity, which drops its coordinate.</param>
    /// <param name="diagonal">The diagonal for that.</param>
    public bool TryFactor(
        Elimination plan, SparseSum matrix, Span<double> columns, Span<double> pivots, MatrixView root, double leastShare,
            ReadOnlySpan<double> diagonal)
    {
        bool isPlain = plan.Leaves == plan.Order.Length && leastShare == 0;
        last = (plan, last.Plan == plan && isPlain ? last.Thin ?? new(plan) : null);
        if (last.Thin?.TryEliminate(matrix, columns, pivots) == false)
        {
            return false;
        }

        stack.Truncate(0);
        waiting.Truncate(0);
        positions.Take(plan.Order.Length);
        root.ClearLower();
        for (int place = plan.Leaves; place < plan.Order.Length; place++)
        {
            positions[place] = place - plan.Leaves;
        }

        AddEntries(plan, matrix, plan.Leaves, plan.Order.Length, root);
        for (int first = 0, end; first < plan.Leaves; first = end)
        {
            end = first + 1;
            if (last.Thin?.Contains(first) == true)
            {
                continue;
            }

            while (end < plan.Leaves && plan.Rows(end - 1) is [int parent, .. var rest] && parent == end && rest.Length == plan.Rows(end).Length)
            {
                end++;
            }

            MatrixView dense = Gather(plan, matrix, first, end, columns, pivots);
            for (int place = first; place < end; place++)
            {
                pivots[place] = leastShare > 0 ? leastShare * Math.Max(diagonal[plan.Order[place]], 0) : 0;
            }

            if (!TryEliminate(dense, pivots[first..end], mayDrop: leastShare > 0))
            {
                return false;
            }

            for (int k = 0; k < end - first; k++)
            {
                dense.LowerColumn(k)[1..].CopyTo(columns[plan.Start(first + k)..]);
            }

            PassOn(plan, end - 1, dense, root);
        }

        return true;
    }

    private MatrixView Gather(Elimination plan, SparseSum matrix, int first, int end, ReadOnlySpan<double> columns, ReadOnlySpan<double> pivots)
    {
        ReadOnlySpan<int> rows = plan.Rows(first);
        int size = rows.Length + 1;
        positions[first] = 0;
        for (int p = 0; p < rows.Length; p++)
        {
            positions[rows[p]] = p + 1;
        }

        MatrixView dense = front.Take(size, size);
        dense.Data.Clear();
        AddEntries(plan, matrix, first, last.Thin is null ? end : first, dense);
        for (int place = first; place < end && last.Thin is not null; place++)
        {
            dense[place - first, place - first] = pivots[place];
            columns[plan.Start(place)..plan.Start(place + 1)].CopyTo(dense.LowerColumn(place - first)[1..]);
        }
        while (waiting.Count > 0 && plan.Rows(waiting[waiting.Count - 1])[0] < end)
        {
            ReadOnlySpan<int> childRows = plan.Rows(waiting[waiting.Count - 1]);
            Span<int> into = relative.Take(childRows.Length);
            for (int p = 0; p < into.Length; p++)
            {
                into[p] = positions[childRows[p]];
            }

            int bottom = stack.Count - PackedStore.Length(into.Length);
            for (int j = 0, at = bottom; j < into.Length; at += into.Length - j++)
            {
                Scans.Scatter(1, into[j..], stack.Span.Slice(at, into.Length - j), dense.Column(into[j]));
            }

            stack.Truncate(bottom);
            waiting.Truncate(waiting.Count - 1);
        }

        return dense;
    }

    private void AddEntries(Elimination plan, SparseSum matrix, int first, int end, MatrixView dense)
    {
        ReadOnlySpan<double> values = matrix.Values;
        for (int place = first; place < end; place++)
        {
            Span<double> column = dense.Column(place - first);
            column[place - first] = matrix.Diagonal(plan.Order[place]);
            foreach ((int row, int entry) in plan.Entries(place))
            {
                column[positions[row]] = values[entry];
            }
        }
    }

    /// <summary>Eliminates the first columns. Each pivot holds the least value that it may have, and receives its own.</summary>
    private bool TryEliminate(MatrixView dense, Span<double> pivots, bool mayDrop)
    {
        int size = dense.Rows;
        for (int start = 0, end; start < pivots.Length; start = end)
        {
            end = Math.Min(start + PanelWidth, pivots.Length);
            int updated = size - end < SmallFront || end - start < 3 ? size : end, below = size - updated;
            MatrixView panel = scaled.Take(below, end - start);
            for (int k = start; k < end; k++)
            {
                Span<double> column = dense.LowerColumn(k);
                if (!(column[0] > pivots[k] && column[0] < double.PositiveInfinity) && !mayDrop)
                {
                    return false;
                }

                double inverse = 1 / (pivots[k] = column[0] > pivots[k] ? column[0] : double.PositiveInfinity);
                for (int j = k + 1; j < updated; j++)
                {
                    Scans.AddMultiple(-column[j - k] * inverse, column[(j - k)..], dense.LowerColumn(j));
                }

                column[(updated - k)..].CopyTo(panel.Column(k - start));
                Scans.Scale(inverse, column);
            }

            if (below > 0)
            {
                workspace.Backend.UpdateLower(-1, dense.Slice(end, start, below, end - start), panel, dense.Slice(end, end, below, below));
            }
        }

        return true;
    }

    /// <summary>Hands what a front leaves to its parent: on the stack, or straight to the root.</summary>
    private void PassOn(Elimination plan, int last, MatrixView dense, MatrixView root)
    {
        ReadOnlySpan<int> rows = plan.Rows(last);
        int skipped = dense.Rows - rows.Length;
        if (rows.Length > 0 && rows[0] < plan.Leaves)
        {
            waiting.Add(last);
            for (int j = skipped; j < dense.Rows; j++)
            {
                stack.AddRange(dense.LowerColumn(j));
            }

            return;
        }

        Span<int> into = relative.Take(rows.Length);
        for (int p = 0; p < into.Length; p++)
        {
            into[p] = rows[p] - plan.Leaves;
        }

        for (int j = 0; j < into.Length; j++)
        {
            Scans.Scatter(1, into[j..], dense.LowerColumn(skipped + j), root.Column(into[j]));
        }
    }
}
