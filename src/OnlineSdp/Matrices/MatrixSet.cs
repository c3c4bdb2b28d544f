using System.Numerics;

namespace OnlineSdp.Matrices;

/// <summary>The matrices A₁ … Aₙ as an operator: x → Σ xᵢAᵢ, and v → (vᵀAᵢv). Immutable.</summary>
internal sealed class MatrixSet(MatrixStore[] stores, Growable<MatrixSet.Place> places, bool isDiagonal, bool hasOffDiagonalEntries) : IShared
{
    private readonly MatrixStore[] used = Array.FindAll(stores, store => store.Owners.Length > 0);

    private Blocks? blocks;

    public enum Kind
    {
        Entries,
        Packed,
        DenseFactors,
        SparseFactors,
    }

    public int Dimension => stores[0].Dimension;

    public int Count => places.Count;

    public bool IsDiagonal => isDiagonal;

    /// <summary>Whether some matrix is neither diagonal nor factored. Rounding its entries blurs its null space, which a factor's does not.</summary>
    public bool HasOffDiagonalEntries => hasOffDiagonalEntries;

    /// <summary>The count of stored numbers, which is the work of one pass.</summary>
    public long Size { get; } = stores[0].Size + stores[1].Size + stores[2].Size + stores[3].Size;

    /// <summary>Whether summing all the matrices costs much more than a pass over one m × m matrix.</summary>
    public bool IsCostlyToSum => stores[(int)Kind.DenseFactors].Size > 0 || Size > (long)Dimension * Dimension / 8;

    /// <summary>Found when first asked for. Threads that race find the same.</summary>
    public Blocks Blocks => blocks ??= new Blocks(this);

    public bool IsFactored(int variable) => places[variable].Kind is Kind.DenseFactors or Kind.SparseFactors;

    public bool IsPacked(int variable) => places[variable].Kind == Kind.Packed;

    /// <summary>One of a factored matrix's vectors, without a copy.</summary>
    public VectorView Factor(int variable, int k) => ((FactorStore)StoreOf(variable)).Factor(places[variable].Slot, k);

    /// <summary>A packed matrix's lower triangle, without a copy.</summary>
    public ReadOnlySpan<double> Packed(int variable) => ((PackedStore)StoreOf(variable)).Triangle(places[variable].Slot);

    /// <summary>The non-zeros of any matrix's lower triangle.</summary>
    public ReadOnlySpan<MatrixEntry> Entries(int variable) =>
        places[variable].Kind == Kind.Entries ? StoredEntries(variable) : Matrix(variable).LowerEntries();

    public double Trace(int variable)
    {
        double trace = 0;
        for (int k = 0; IsFactored(variable) && k < Items(variable); k++)
        {
            trace += Scans.Dot(Factor(variable, k).Value, Factor(variable, k).Value);
        }

        foreach ((int row, int column, double value) in IsFactored(variable) ? default : Entries(variable))
        {
            trace += row == column ? value : 0;
        }

        return trace;
    }

    /// <summary>Some of the matrices, on some coordinates in ascending order that hold all their entries.</summary>
    public MatrixSet Restricted(int[] variables, int[] support)
    {
        var part = new MatrixSetBuilder(support.Length);
        Array.ForEach(variables, i => part.Add(Matrix(i).Moved(support.Length, j => Array.BinarySearch(support, j))));
        return part.Build();
    }

    /// <summary>At least the number of entries in the lower triangle of the matrices' sum.</summary>
    public double EntriesOfSum()
    {
        double all = 0;
        for (int block = 0; block < Blocks.Count; block++)
        {
            (double whole, double terms) = (Math.Pow(Blocks.Coordinates(block).Length + 0.5, 2) / 2, 0);
            ReadOnlySpan<int> variables = Blocks.Variables(block);
            for (int p = 0; p < variables.Length && terms < whole; p++)
            {
                terms += IsPacked(variables[p]) ? whole : StoredEntries(variables[p]).Length;
                for (int k = 0; IsFactored(variables[p]) && k < Items(variables[p]); k++)
                {
                    terms += Math.Pow(Factor(variables[p], k).Length + 0.5, 2) / 2;
                }
            }

            all += Math.Min(whole, terms);
        }

        return all;
    }

    /// <summary>The number of factors of a factored matrix, or of stored entries of a sparse one.</summary>
    public int Items(int variable) => StoreOf(variable).ItemsIn(places[variable].Slot);

    public SymmetricMatrix Matrix(int variable) => StoreOf(variable).Matrix(places[variable].Slot);

    /// <summary>The entries of a matrix in the diagonal or sparse form, without a copy. Empty for the other forms.</summary>
    public ReadOnlySpan<MatrixEntry> StoredEntries(int variable) =>
        StoreOf(variable) is EntryStore store ? store.EntriesIn(places[variable].Slot) : default;

    /// <inheritdoc cref="MatrixStore.TryAppendFactors"/>
    public bool TryAppendFactors(int variable, VectorList factors) => StoreOf(variable).TryAppendFactors(places[variable].Slot, factors);

    /// <inheritdoc cref="MatrixStore.Scores(ReadOnlySpan{double}, Span{double}, Workspace)"/>
    public void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace)
    {
        foreach (MatrixStore store in used)
        {
            store.Scores(v, scores, workspace);
        }

        workspace.Tally.AddStreamed(2.0 * Size);
        workspace.Tally.Work += Count;
    }

    /// <summary>scores[p] = vᵀ Aᵢ v for i = variables[p].</summary>
    public void Scores(ReadOnlySpan<double> v, ReadOnlySpan<int> variables, Span<double> scores, Workspace workspace)
    {
        ReadOnlySpan<double> outer = default;
        double size = 0;
        for (int p = 0; p < variables.Length; p++)
        {
            int i = variables[p];
            outer = IsPacked(i) && outer.IsEmpty ? PackedStore.Outer(v, workspace) : outer;
            scores[p] = IsPacked(i) ? Scans.Dot(Packed(i), outer) : EntryStore.Quadratic(StoredEntries(i), v);
            size += 20 + (IsPacked(i) ? outer.Length : 4 * StoredEntries(i).Length);
            for (int k = 0; IsFactored(i) && k < Items(i); k++)
            {
                VectorView g = Factor(i, k);
                double product = g.Dot(v);
                (scores[p], size) = (scores[p] + (product * product), size + g.Length);
            }
        }

        workspace.Tally.AddStreamed(2 * size);
    }

    /// <inheritdoc cref="MatrixStore.Scores(MatrixView, Span{double}, Workspace)"/>
    public void Scores(MatrixView lanes, Span<double> scores, Workspace workspace)
    {
        foreach (MatrixStore store in used)
        {
            store.Scores(lanes, scores, workspace);
        }
    }

    /// <inheritdoc cref="MatrixStore.DiagonalScores"/>
    public void DiagonalScores(ReadOnlySpan<double> d, Span<double> scores)
    {
        foreach (MatrixStore store in used)
        {
            store.DiagonalScores(d, scores);
        }
    }

    /// <inheritdoc cref="MatrixStore.AddTo"/>
    public void AddTo(ReadOnlySpan<double> weights, MatrixView lower, Workspace workspace)
    {
        foreach (MatrixStore store in used)
        {
            store.AddTo(weights, lower, workspace);
        }
    }

    /// <summary>The diagonal of Σ weights[i] Aᵢ.</summary>
    public double[] Diagonal(ReadOnlySpan<double> weights)
    {
        double[] diagonal = new double[Dimension];
        foreach (MatrixStore store in used)
        {
            store.AddDiagonalTo(weights, diagonal);
        }

        return diagonal;
    }

    /// <summary>product = Σ weights[i] Aᵢ v.</summary>
    public void Product(ReadOnlySpan<double> weights, ReadOnlySpan<double> v, Span<double> product, Workspace workspace)
    {
        product.Clear();
        foreach (MatrixStore store in used)
        {
            store.AddProductTo(weights, v, product, workspace);
        }
    }

    /// <summary>The last row of Σ weights[i] Aᵢ.</summary>
    public double[] LastRow(ReadOnlySpan<double> weights, Workspace workspace)
    {
        double[] unit = new double[Dimension], row = new double[Dimension];
        unit[^1] = 1;
        Product(weights, unit, row, workspace);
        return row;
    }

    /// <inheritdoc cref="MatrixStore.Grown"/>
    public MatrixSet Grown(Growth growth, object grower)
    {
        // What suits a matrix changes as it fills, so each doubling of the dimension chooses the stores afresh.
        bool rebuild = BitOperations.IsPow2(Dimension) || isDiagonal;
        bool offDiagonal = hasOffDiagonalEntries;
        foreach (int variable in growth.Variables)
        {
            VectorView row = growth.Row(variable);
            rebuild |= growth.FactorEntries(variable).Length > (IsFactored(variable) ? Items(variable) : 0)
                || (IsFactored(variable) && row.Length > 0);
            offDiagonal |= row.Length > 0 && row.CoordinateAt(0) < Dimension;
        }

        if (!rebuild)
        {
            return new(Array.ConvertAll(stores, store => store.Grown(growth, grower)), places, isDiagonal: false, offDiagonal);
        }

        var builder = new MatrixSetBuilder(Dimension + 1);
        for (int i = 0; i < Count; i++)
        {
            builder.Add(growth.Bordered(i, Matrix(i)));
        }

        return builder.Build();
    }

    private MatrixStore StoreOf(int variable) => stores[(int)places[variable].Kind];

    public readonly record struct Place(Kind Kind, int Slot);
}
