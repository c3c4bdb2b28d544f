namespace OnlineSdp.Matrices;

/// <summary>Columns of equal length in one managed buffer, with room for more columns and, once it has grown, more rows.</summary>
internal struct Panel(int rows)
{
    private Growable<double> data;
    private int stride = Math.Max(rows, 1);
    private object? grower;

    public int Rows { get; private set; } = rows;

    public int Columns { get; private set; }

    public readonly MatrixView View => new(data.Span, Rows, Columns, stride);

    public Span<double> AddZeroColumn()
    {
        Span<double> column = data.Extend(stride)[..Rows];
        column.Clear();
        Columns++;
        return column;
    }

    /// <summary>
    /// A taller panel whose new rows are zero. They go into the same buffer when it has room and this grower made it:
    /// others who share the buffer see only the old rows, and take a copy if they grow too.
    /// </summary>
    public readonly Panel Taller(int newRows, object newGrower)
    {
        Panel taller = this;
        taller.Rows = newRows;
        if (newRows > stride || grower != newGrower)
        {
            taller.stride = newRows + (newRows / 3) + 4;
            taller.grower = newGrower;
            taller.data = default;
            taller.data.Extend((int)Math.Min((long)taller.stride * Columns, int.MaxValue));
            for (int j = 0; j < Columns; j++)
            {
                View.Column(j).CopyTo(taller.View.Column(j));
            }
        }

        taller.View.Slice(Rows, 0, newRows - Rows, Columns).Clear();
        return taller;
    }
}
