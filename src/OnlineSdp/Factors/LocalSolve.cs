using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OnlineSdp.Factors;

/// <summary>
/// A sparse matrix S by its rows, and a solve near two of its coordinates, the <i>ends</i>. The two columns of W are the identity on the ends,
/// and are relaxed elsewhere towards SW = 0, as far out as is asked for. What is left of SW there is the residual R, and C = WᵀSW.
/// </summary>
internal sealed class LocalSolve(Tally tally)
{
    /// <summary>How far past zero a residual is relaxed.</summary>
    private const double Overshoot = 1.4;

    /// <summary>A round relaxes the residuals above this share of a typical one.</summary>
    private const double Notable = 0.5;

    /// <summary>The work of an entry that is read.</summary>
    private const double EntryCost = 6;

    private Growable<Node> nodes;
    private Growable<(int Column, double Value)> entries;
    private Growable<int> reached;

    /// <summary>The coordinates at which W or R may not be zero: the two ends, and then those around them.</summary>
    public ReadOnlySpan<int> Reached => reached.Span;

    public ReadOnlySpan<int> Ends => Reached[..Math.Min(2, reached.Count)];

    public ReadOnlySpan<int> Around => Reached[Ends.Length..];

    /// <summary>C.</summary>
    public (double First, double Between, double Second) Energy { get; private set; }

    /// <summary>The entries that have been read since the ends were chosen.</summary>
    public double Effort { get; private set; }

    /// <summary>Takes the matrix, with each coordinate multiplied by its scale. One more coordinate stands alone, for a missing end.</summary>
    public void Load(SparseSum sum, ReadOnlySpan<double> scales)
    {
        nodes.Take(sum.Dimension + 1).Clear();
        reached.Reserve(nodes.Count + 1);
        reached.Truncate(0);
        entries.Reserve((6L * sum.Values.Length) + (4L * nodes.Count));
        entries.Truncate(0);
        nodes[sum.Dimension].Diagonal = 1;
        for (int entry = 0; entry < sum.Values.Length; entry++)
        {
            if (sum.Values[entry] != 0 && sum.Pattern[entry] is (int row, int column) && row != column)
            {
                (nodes[row].Capacity, nodes[column].Capacity) = (nodes[row].Capacity + 1, nodes[column].Capacity + 1);
            }
        }

        foreach (ref Node node in nodes.Span)
        {
            node.Start = entries.Count;
            entries.Extend(node.Capacity += 3);
        }

        for (int entry = 0; entry < sum.Values.Length; entry++)
        {
            if (sum.Values[entry] != 0 && sum.Pattern[entry] is (int row, int column))
            {
                Add(row, column, sum.Values[entry] * scales[row] * scales[column], mayExist: false);
            }
        }

        tally.Work += 50.0 * sum.Values.Length;
    }

    public ref double Diagonal(int coordinate) => ref nodes[coordinate].Diagonal;

    /// <summary>A coordinate's value in Wa.</summary>
    public double Value(int coordinate, Vector128<double> a) => Dot(nodes[coordinate].Value, a);

    /// <summary>A coordinate's value in Ra.</summary>
    public double Residual(int coordinate, Vector128<double> a) => Dot(nodes[coordinate].Residual, a);

    /// <summary>Adds to an entry and its mirror image. Only on the diagonal does the solve follow.</summary>
    public void Add(int row, int column, double value, bool mayExist = true)
    {
        if (row != column)
        {
            AddToRow(row, column, value, mayExist);
            AddToRow(column, row, value, mayExist);
            return;
        }

        ref Node node = ref nodes[row];
        (node.Diagonal, node.Residual) = (node.Diagonal + value, node.Residual + (value * node.Value));
        AddEnergy(value * node.Value * node.Value, value * node.Value[0] * node.Value[1]);
    }

    /// <summary>Begins a solve.</summary>
    public void Begin(int first, int second)
    {
        End();
        Span<int> list = reached.Take(nodes.Count + 1);
        (list[0], list[1], nodes[first].Reached, nodes[second].Reached, int count) = (first, second, 1, 1, 2);
        for (int end = 0; end < 2; end++)
        {
            ref Node node = ref nodes[list[end]];
            node.Value = Vector128<double>.Zero.WithElement(end, 1);
            count = Spread(entries.Span.Slice(node.Start, node.Count), node.Value, nodes.Span, list, count);
        }

        reached.Truncate(count);
        (Energy, Effort) = ((nodes[first].Diagonal, nodes[first].Residual[1], nodes[second].Diagonal), 0);
    }

    public void End()
    {
        foreach (int j in reached.Span)
        {
            ref Node node = ref nodes[j];
            (node.Value, node.Residual, node.Reached) = (default, default, 0);
        }

        reached.Truncate(0);
    }

    /// <summary>‖Ra‖₁, and the size of a typical value in it.</summary>
    public (double Norm, double Typical) Measure(Vector128<double> a)
    {
        (double norm, double squares) = (0, 0);
        ReadOnlySpan<Node> all = nodes.Span;
        foreach (int j in Around)
        {
            double residual = Dot(all[j].Residual, a);
            (norm, squares) = (norm + Math.Abs(residual), squares + (residual * residual));
        }

        return (norm, squares / norm);
    }

    /// <summary>One round of successive over-relaxation, at the coordinates that matter for Ra.</summary>
    public void Relax(Vector128<double> a, double typical)
    {
        Span<Node> all = nodes.Span;
        ReadOnlySpan<(int, double)> rows = entries.Span;
        (int count, int read, Vector128<double> squares, double between) = (reached.Count, 1, default, 0);
        Span<int> list = reached.Take(all.Length + 1);
        for (int p = 2; p < count; p++)
        {
            ref Node node = ref all[list[p]];
            Vector128<double> residual = node.Residual;
            if (Math.Abs(Dot(residual, a)) >= Notable * typical)
            {
                Vector128<double> by = residual * (-Overshoot / node.Diagonal);
                (squares, between) = (squares + (by * residual), between + (by[0] * residual[1]));
                (node.Value, node.Residual, read) = (node.Value + by, residual * (1 - Overshoot), read + node.Count);
                count = Spread(rows.Slice(node.Start, node.Count), by, all, list, count);
            }
        }

        reached.Truncate(count);
        AddEnergy((2 - Overshoot) * squares, (2 - Overshoot) * between);
        (Effort, tally.Work) = (Effort + read, tally.Work + (EntryCost * read));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(Vector128<double> u, Vector128<double> a) => Vector128.Sum(u * a);

    /// <summary>Adds a multiple of a row to the residuals, and lists new coordinates with no branch. Returns the list's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Spread(ReadOnlySpan<(int Column, double Value)> row, Vector128<double> by, Span<Node> all, Span<int> list, int count)
    {
        foreach ((int column, double value) in row)
        {
            ref Node other = ref all[column];
            other.Residual = Vector128.MultiplyAddEstimate(Vector128.Create(value), by, other.Residual);
            list[count] = column;
            count += 1 - other.Reached;
            other.Reached = 1;
        }

        return count;
    }

    private void AddEnergy(Vector128<double> squares, double between) =>
        Energy = (Energy.First + squares[0], Energy.Between + between, Energy.Second + squares[1]);

    private void AddToRow(int row, int column, double value, bool mayExist)
    {
        ref Node node = ref nodes[row];
        foreach (ref (int Column, double Value) entry in entries.Span.Slice(node.Start, mayExist ? node.Count : 0))
        {
            if (entry.Column == column)
            {
                entry.Value += value;
                return;
            }
        }

        if (node.Count == node.Capacity)
        {
            (int from, node.Start) = (node.Start, entries.Count);
            Span<(int, double)> moved = entries.Extend(node.Capacity *= 2);
            entries.Span.Slice(from, node.Count).CopyTo(moved);
        }

        entries[node.Start + node.Count++] = (column, value);
    }

    private struct Node
    {
        public Vector128<double> Value, Residual;
        public double Diagonal;
        public int Start, Count, Capacity;

        /// <summary>1 or 0.</summary>
        public int Reached;
    }
}
