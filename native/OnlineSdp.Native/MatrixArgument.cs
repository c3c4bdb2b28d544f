using System.Runtime.InteropServices;

namespace OnlineSdp.Native;

/// <summary>An onlinesdp_matrix, in the caller's memory.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct MatrixArgument
{
    private readonly Form form;
    private readonly int count;
    private readonly double* value;
    private readonly int* row;
    private readonly int* column;

    /// <summary>One without indices, to lend to the caller.</summary>
    public MatrixArgument(Form form, int count, double* value)
    {
        (this.form, this.count) = (form, count);
        this.value = value;
    }

    public ReadOnlySpan<double> Values => Arguments.Span(value, count, nameof(value));

    public ReadOnlySpan<int> Rows => Arguments.Span(row, count, nameof(row));

    public bool IsSparseFactor => form == Form.Factors && row != null && column == null;

    private ReadOnlySpan<int> Columns => Arguments.Span(column, count, nameof(column));

    public bool IsDenseFactor(int dimension) => form == Form.Factors && row == null && column == null && count == dimension;

    public SymmetricMatrix Copy(int dimension, double tolerance) => (form, HasRows: row != null, HasColumns: column != null) switch
    {
        (Form.Dense, false, false) => SymmetricMatrix.Dense(dimension, Values, tolerance),
        (Form.Diagonal, false, false) when count != 0 => SymmetricMatrix.Diagonal(Values),
        (Form.Diagonal, _, false) => Entries(dimension, Rows),
        (Form.Entries, _, _) => Entries(dimension, Columns),
        (Form.Factors, false, false) => SymmetricMatrix.Factored(dimension, Values),
        (Form.Factors, _, _) => SparseFactors(dimension),
        (Form.Dense, _, _) => throw new CoveringInputException("A dense matrix has no indices: 'row' and 'column' must be null."),
        (Form.Diagonal, _, _) => throw new CoveringInputException("A diagonal matrix has its indices in 'row': 'column' must be null."),
        _ => throw new CoveringInputException($"There is no matrix form {(int)form}. Use ONLINESDP_DENSE, _DIAGONAL, _ENTRIES or _FACTORS."),
    };

    private SymmetricMatrix Entries(int dimension, ReadOnlySpan<int> columns)
    {
        ReadOnlySpan<int> rows = Rows;
        ReadOnlySpan<double> values = Values;
        var entries = new MatrixEntry[count];
        for (int k = 0; k < count; k++)
        {
            entries[k] = new(rows[k], columns[k], values[k]);
        }

        return SymmetricMatrix.Sparse(dimension, entries);
    }

    private SymmetricMatrix SparseFactors(int dimension)
    {
        (int[] rows, double[] values) = (Rows.ToArray(), Values.ToArray());
        ReadOnlySpan<int> owners = column == null ? new int[count] : Columns;
        List<IndexedVector> factors = [];
        for (int start = 0, end = 1; end <= count; end++)
        {
            if (end < count && owners[end] < owners[start])
            {
                throw new CoveringInputException($"column[{end}] is less than the one before. List the factors in ascending order.");
            }

            if (end == count || owners[end] != owners[start])
            {
                factors.Add(new(rows.AsMemory(start..end), values.AsMemory(start..end)));
                start = end;
            }
        }

        return SymmetricMatrix.Factored(dimension, CollectionsMarshal.AsSpan(factors));
    }
}
