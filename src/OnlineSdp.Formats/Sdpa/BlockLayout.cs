namespace OnlineSdp.Formats.Sdpa;

/// <summary>Cuts the coordinates, in order, into the smallest runs that hold every matrix, and lays copies of the runs out in blocks.</summary>
/// <remarks>
/// The target has a copy of every run. A separate demand has a copy of only those that it touches, since Σ xᵢAᵢ is semidefinite on the rest.
/// </remarks>
internal sealed class BlockLayout
{
    /// <summary>About 3 GB of text, far past what an offline solver takes.</summary>
    private const long MostCopiedEntries = 100_000_000;

    private readonly int[] runOf;
    private readonly List<int> runStarts = [];
    private readonly bool[] isZero;
    private readonly Place[] targetPlaces;
    private readonly List<Place>?[] copies;
    private readonly List<(int[] Runs, Place[] Places)> demands = [];

    /// <summary>A null target has no blocks.</summary>
    public BlockLayout(CoveringProblem problem, SymmetricMatrix? target, IReadOnlyList<SymmetricMatrix> required)
    {
        // reach[j] is the last coordinate that some matrix joins to j, and load[j] counts the variables' entries in column j.
        int[] reach = new int[problem.Dimension];
        long[] load = new long[problem.Dimension];
        isZero = new bool[problem.Variables];
        for (int i = 0; i < problem.Variables; i++)
        {
            isZero[i] = !Join(problem.Matrix(i), reach, load);
        }

        runOf = new int[reach.Length];
        foreach ((int start, int end) in Runs(reach))
        {
            runOf.AsSpan(start..end).Fill(runStarts.Count);
            runStarts.Add(start);
        }

        (targetPlaces, copies) = (new Place[target is null ? 0 : runStarts.Count], new List<Place>?[runStarts.Count]);
        runStarts.Add(reach.Length);
        if (target is not null)
        {
            Join(target, reach, null);
            PlaceTarget(reach);
        }

        PlaceDemands(required, load);
    }

    /// <summary>As SDPA gives them: negative for a diagonal block.</summary>
    public List<int> Sizes { get; } = [];

    public bool IsZero(int variable) => isZero[variable];

    /// <summary>Where the target has a coordinate, if it has blocks.</summary>
    public Place? InTarget(int coordinate) => targetPlaces.Length == 0 ? null : targetPlaces[runOf[coordinate]];

    public Place InDemand(int demand, int coordinate) => demands[demand].Places[Array.BinarySearch(demands[demand].Runs, runOf[coordinate])];

    /// <summary>Where the separate demands have a coordinate.</summary>
    public ReadOnlySpan<Place> InDemands(int coordinate) => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(copies[runOf[coordinate]]);

    /// <returns>Whether the matrix has any entry.</returns>
    private static bool Join(SymmetricMatrix matrix, int[] reach, long[]? load)
    {
        bool any = false;
        foreach (MatrixEntry entry in matrix.Entries())
        {
            reach[entry.Column] = Math.Max(reach[entry.Column], entry.Row);
            load?[entry.Column] += 1;
            any = true;
        }

        return any;
    }

    private static IEnumerable<(int Start, int End)> Runs(int[] reach)
    {
        for (int start = 0, end; start < reach.Length; start = end)
        {
            end = start + 1;
            for (int j = start; j < end; j++)
            {
                end = Math.Max(end, reach[j] + 1);
            }

            yield return (start, end);
        }
    }

    /// <summary>The rows in which a matrix has entries, and a bound on those, found without multiplying factors out.</summary>
    private static (HashSet<int> Rows, long Entries, bool IsDiagonal) Shape(SymmetricMatrix matrix)
    {
        IEnumerable<int[]> cliques = matrix.Form == MatrixForm.Factored
            ? matrix.Factors().Select(g => g.Index.ToArray().Where((_, p) => g.Value.Span[p] != 0).ToArray())
            : matrix.Entries().Select(entry => entry.Row == entry.Column ? [entry.Row] : new[] { entry.Row, entry.Column });
        (HashSet<int> rows, long entries, bool isDiagonal) = ([], 0, true);
        foreach (int[] clique in cliques)
        {
            rows.UnionWith(clique);
            entries += matrix.Form == MatrixForm.Factored ? clique.Length * (clique.Length + 1L) / 2 : 1;
            isDiagonal &= clique.Length < 2;
        }

        return (rows, Math.Min(entries, rows.Count * (rows.Count + 1L) / 2), isDiagonal);
    }

    /// <summary>The target may join runs into one block. Lone coordinates join in diagonal blocks.</summary>
    private void PlaceTarget(int[] reach)
    {
        int blockStart = 0;
        foreach ((int start, int end) in Runs(reach))
        {
            if (end == start + 1 && Sizes is [.., < 0])
            {
                Sizes[^1]--;
            }
            else
            {
                blockStart = start;
                Sizes.Add(end == start + 1 ? -1 : end - start);
            }

            targetPlaces.AsSpan(runOf[start]..(runOf[end - 1] + 1)).Fill(new Place(Sizes.Count, 1 - blockStart));
        }
    }

    private void PlaceDemands(IReadOnlyList<SymmetricMatrix> required, long[] load)
    {
        long[] runLoads = new long[copies.Length];
        for (int j = 0; j < load.Length; j++)
        {
            runLoads[runOf[j]] += load[j];
        }

        long total = 0;
        foreach (SymmetricMatrix demand in required)
        {
            (HashSet<int> rows, long entries, bool isDiagonal) = Shape(demand);
            int[] runs = [.. rows.Select(row => runOf[row]).Distinct().Order()];
            total += entries + runs.Sum(run => runLoads[run]);
            if (total > MostCopiedEntries)
            {
                throw new CoveringInputException(
                    $"In SDPA each separate demand repeats the variables' matrices, and the first {demands.Count + 1} of these {required.Count} "
                    + $"are already past the limit of {MostCopiedEntries} entries. Export fewer demands, or their sum.");
            }

            var places = new Place[runs.Length];
            int size = 0;
            for (int k = 0; k < runs.Length; k++)
            {
                places[k] = new Place(Sizes.Count + 1, size + 1 - runStarts[runs[k]]);
                (copies[runs[k]] ??= []).Add(places[k]);
                size += runStarts[runs[k] + 1] - runStarts[runs[k]];
            }

            demands.Add((runs, places));
            if (size > 0)
            {
                Sizes.Add(isDiagonal && size == runs.Length ? -size : size);
            }
        }
    }

    /// <summary>A block, and what a coordinate gains to become a row of it; both as the file counts, from 1.</summary>
    internal readonly record struct Place(int Block, int Shift);
}
