using System.Runtime.InteropServices;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Sdpa;

/// <summary>
/// Removes constant rows, as a truss's compliance bound has one: for γ > 0, [[γ, −fᵀ], [−f, K(x) − F]] ⪰ 0 says that K(x) ⪰ F + ffᵀ/γ.
/// </summary>
internal sealed class SchurComplement
{
    /// <summary>Products of two entries. Time and memory follow this, and not the size of the file.</summary>
    private const long MostProducts = 50_000_000;

    private readonly HashSet<int> removed = [];
    private readonly List<(int Row, double Value)[]> loads = [];
    private long products;

    public SchurComplement(SdpaFile file, Func<int, bool> isConstant, LineReader lines)
    {
        SortedDictionary<int, Dictionary<int, double>> rows = [];
        foreach (SdpaEntry entry in file.Matrix(0))
        {
            Keep(entry.Row, entry.Column, entry.Value);
            Keep(entry.Column, entry.Row, entry.Value);
            Line = Line == 0 && entry.Row == entry.Column && isConstant(entry.Row) ? entry.Line : Line;
        }

        foreach ((int p, Dictionary<int, double> row) in rows)
        {
            // A pivot that earlier ones have used up stays a coordinate, which no variable can cover.
            if (row[p] < 0)
            {
                removed.Add(p);
                Eliminate(row, Math.Sqrt(-row[p]), q => q > p ? rows.GetValueOrDefault(q) : null);
            }
        }

        if (removed.Count > 0)
        {
            lines.Note(
                Line,
                $"{(removed.Count == 1 ? "A row that no variable touches was" : $"{removed.Count} rows that no variable touches were")} removed "
                + "by a Schur complement: the load f with the bound c is the demand ff'/c.");
        }

        void Keep(int row, int column, double value)
        {
            if (value != 0 && isConstant(row))
            {
                rows.TryAdd(row, []);
                rows[row][column] = value;
            }
        }
    }

    /// <summary>The line of the first constant row's diagonal entry.</summary>
    public long Line { get; }

    public bool HasLoads => loads.Count > 0;

    public bool Removes(int row) => removed.Count > 0 && removed.Contains(row);

    /// <summary>What the target gains, as Σ ggᵀ in the given coordinates.</summary>
    public IndexedVector[] Factors(Func<int, int> coordinate) =>
    [
        .. loads.Select(Remaining).Select(g => new IndexedVector(
            Array.ConvertAll(g, entry => coordinate(entry.Row)), Array.ConvertAll(g, entry => entry.Value))),
    ];

    /// <summary>The entries of F₀ with that gain, by row and then by column.</summary>
    public SdpaEntry[] AddTo(ReadOnlySpan<SdpaEntry> target)
    {
        Dictionary<(int Row, int Column), SdpaEntry> sum = [];
        foreach (SdpaEntry entry in target)
        {
            sum[(entry.Row, entry.Column)] = entry;
        }

        foreach ((int Row, double Value)[] g in loads.Select(Remaining))
        {
            Charge(g.Length * (g.Length + 1L) / 2);
            for (int i = 0; i < g.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    ref SdpaEntry entry = ref CollectionsMarshal.GetValueRefOrAddDefault(sum, (g[i].Row, g[j].Row), out bool seen);
                    entry = new SdpaEntry(0, g[i].Row, g[j].Row, entry.Value + g[i].Value * g[j].Value, seen ? entry.Line : Line);
                }
            }
        }

        return [.. sum.OrderBy(pair => pair.Key).Select(pair => pair.Value)];
    }

    private (int Row, double Value)[] Remaining((int Row, double Value)[] g) => Array.FindAll(g, entry => !removed.Contains(entry.Row));

    private void Eliminate(Dictionary<int, double> row, double root, Func<int, Dictionary<int, double>?> laterRow)
    {
        (int Row, double Value)[] g = Remaining([.. row.OrderBy(pair => pair.Key).Select(pair => (pair.Key, pair.Value / root))]);
        if (g.Length > 0)
        {
            loads.Add(g);
        }

        foreach ((int q, double weight) in g)
        {
            if (laterRow(q) is { } later)
            {
                Charge(g.Length);
                Array.ForEach(g, entry => CollectionsMarshal.GetValueRefOrAddDefault(later, entry.Row, out _) += weight * entry.Value);
            }
        }
    }

    private void Charge(long count)
    {
        if ((products += count) > MostProducts)
        {
            throw new CoveringInputException(
                $"The Schur complement of the rows that no variable touches is past the limit of {MostProducts} products. "
                + "Write the problem as a stream, with the loads as factors.");
        }

        Limits.RequireMemory(count < 100_000 ? 0 : 150 * count, "The Schur complement");
    }
}
