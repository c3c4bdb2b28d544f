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
    public double Value(int coordinate, Vector128<double> a) => Vector128.Dot(nodes[coordinate].Value, a);

    /// <summary>A coordinate's value in Ra.</summary>
    public double Residual(int coordinate, Vector128<double> a) => Vector128.Dot(nodes[coordinate].Residual, a);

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
        AddEnergy(value, node.Value);
    }

    /// <summary>Begins a solve.</summary>
    public void Begin(int first, int second)
    {
        End();
        Effort = 0;
        reached.AddRange([first, second]);
        nodes[first].IsReached = nodes[second].IsReached = true;
        Move(ref nodes[first], Vector128.Create(1.0, 0));
        Move(ref nodes[second], Vector128.Create(0, 1.0));
        Energy = (nodes[first].Diagonal, nodes[first].Residual[1], nodes[second].Diagonal);
    }

    public void End()
    {
        foreach (int j in reached.Span)
        {
            ref Node node = ref nodes[j];
            (node.Value, node.Residual, node.IsReached) = (default, default, false);
        }

        reached.Truncate(0);
    }

    /// <summary>‖Ra‖₁, and the size of a typical value in it.</summary>
    public (double Norm, double Typical) Measure(Vector128<double> a)
    {
        (double norm, double squares) = (0, 0);
        foreach (int j in Around)
        {
            double residual = Residual(j, a);
            (norm, squares) = (norm + Math.Abs(residual), squares + (residual * residual));
        }

        return (norm, squares / norm);
    }

    /// <summary>One round of successive over-relaxation, at the coordinates that matter for Ra.</summary>
    public void Relax(Vector128<double> a, double typical)
    {
        double before = Effort++;
        for (int p = 2; p < reached.Count; p++)
        {
            ref Node node = ref nodes[reached[p]];
            if (Math.Abs(Vector128.Dot(node.Residual, a)) >= Notable * typical)
            {
                double inverse = 1 / node.Diagonal;
                AddEnergy(-Overshoot * (2 - Overshoot) * inverse, node.Residual);
                Move(ref node, -Overshoot * inverse * node.Residual);
            }
        }

        tally.Work += EntryCost * (Effort - before);
    }

    private void AddEnergy(double weight, Vector128<double> u) =>
        Energy = (Energy.First + (weight * u[0] * u[0]), Energy.Between + (weight * u[0] * u[1]), Energy.Second + (weight * u[1] * u[1]));

    private void Move(ref Node node, Vector128<double> by)
    {
        (node.Value, node.Residual, Effort) = (node.Value + by, node.Residual + (node.Diagonal * by), Effort + node.Count);
        Span<Node> all = nodes.Span;
        foreach ((int column, double value) in entries.Span.Slice(node.Start, node.Count))
        {
            ref Node other = ref all[column];
            other.Residual += value * by;
            if (!other.IsReached)
            {
                other.IsReached = true;
                reached.Add(column);
            }
        }
    }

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
        public bool IsReached;
    }
}
