using System.Runtime.InteropServices;
using static System.Runtime.InteropServices.CollectionsMarshal;

namespace OnlineSdp.Native;

/// <summary>An onlinesdp_step, in the caller's memory.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct StepArgument(StepKind kind, MatrixArgument* matrix, EntriesArgument rows = default)
{
    private const int Target = -1;

    private readonly StepKind kind = kind;
    private readonly MatrixArgument* matrix = matrix;
    private readonly EntriesArgument rows = rows;
    private readonly EntriesArgument factors;

    public StepKind Kind => kind switch
    {
        < StepKind.Add or > StepKind.Grow =>
            throw new CoveringInputException($"There is no kind of step {(int)kind}. Use ONLINESDP_ADD, _RAISE, _REQUIRE or _GROW."),
        StepKind.Grow when matrix != null => throw new CoveringInputException("A growth has rows and factors: 'matrix' must be null."),
        not StepKind.Grow when !rows.IsEmpty || !factors.IsEmpty => throw new CoveringInputException("Only a growth has 'rows' and 'factors'."),
        _ => kind,
    };

    public ref MatrixArgument Matrix => ref Arguments.Required(matrix, nameof(matrix));

    public Growth Growth(int dimension)
    {
        var growth = new Growth(dimension);
        var newRows = rows.ByOwner();
        foreach (var (variable, row) in newRows)
        {
            if (variable == Target)
            {
                growth.SetTargetRow(AsSpan(row.Index), AsSpan(row.Value));
            }
            else
            {
                growth.SetRow(variable, AsSpan(row.Index), AsSpan(row.Value));
            }
        }

        foreach (var (variable, entries) in factors.ByOwner())
        {
            growth.SetFactorEntries(
                variable,
                variable == Target ? throw new CoveringInputException("The target grows by a row, and not by factors.")
                : newRows.ContainsKey(variable) ? throw new CoveringInputException($"Variable {variable} has both a new row and factor entries.")
                : Spread(variable, entries.Index, entries.Value));
        }

        return growth;
    }

    /// <summary>An entry for each factor, up to the last that is named.</summary>
    private static double[] Spread(int variable, List<int> factors, List<double> values)
    {
        HashSet<int> seen = [];
        foreach (int factor in factors)
        {
            if ((uint)factor >= Limits.MaxDimension || !seen.Add(factor))
            {
                throw new CoveringInputException($"Variable {variable}: factor {factor} comes twice, or is not from 0 to {Limits.MaxDimension - 1}.");
            }
        }

        double[] entries = new double[factors.Max() + 1];
        for (int k = 0; k < factors.Count; k++)
        {
            entries[factors[k]] = values[k];
        }

        return entries;
    }
}

/// <summary>An onlinesdp_entries, in the caller's memory.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct EntriesArgument(int count, int* owner, int* column, double* value)
{
    private readonly int count = count;
    private readonly int* owner = owner;
    private readonly int* column = column;
    private readonly double* value = value;

    public bool IsEmpty => count == 0;

    /// <summary>Gathers entries that come in any order.</summary>
    public Dictionary<int, (List<int> Index, List<double> Value)> ByOwner()
    {
        ReadOnlySpan<int> owners = Arguments.Span(owner, count, nameof(owner)), columns = Arguments.Span(column, count, nameof(column));
        ReadOnlySpan<double> values = Arguments.Span(value, count, nameof(value));
        Dictionary<int, (List<int> Index, List<double> Value)> rows = [];
        for (int k = 0; k < count; k++)
        {
            if (!rows.TryGetValue(owners[k], out var row))
            {
                rows[owners[k]] = row = ([], []);
            }

            row.Index.Add(columns[k]);
            row.Value.Add(values[k]);
        }

        return rows;
    }
}
