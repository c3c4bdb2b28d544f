using OnlineSdp.Targets;

namespace OnlineSdp.Applications;

/// <summary>Checks that growing edges stay below I. New data is staged, and then committed or rolled back.</summary>
/// <param name="edges">The number of edges.</param>
/// <param name="tolerance">How far an eigenvalue may pass 1.</param>
/// <param name="checksLowerBound">Whether to check Aₑ ⪰ 0 for rows too, ahead of the solver.</param>
/// <param name="backend">The solver's.</param>
internal sealed class EdgeCheck(int edges, double tolerance, bool checksLowerBound, IBackend backend)
{
    private const double Exact = 1e-12;

    /// <summary>For a factored edge F Fᵀ, the packed FᵀF, which has the same largest eigenvalue.</summary>
    private readonly double[]?[] grams = new double[edges][];
    private readonly Stack<(int Edge, double[]? Gram)> replaced = [];

    /// <summary>For an edge given by rows, factors of I − Aₑ and of Aₑ over the coordinates that it uses.</summary>
    private readonly BorderCheck?[] below = new BorderCheck[edges], above = new BorderCheck[edges];
    private readonly List<BorderCheck> touched = [];
    private Growable<double> scratch;

    private double Ceiling => 1 + Math.Max(tolerance, Exact);

    public void StageFactorEntries(int edge, ReadOnlySpan<double> entries)
    {
        double[] before = grams[edge] ?? [];
        InputChecks.RequireMatrixDimension(entries.Length);
        double[] gram = new double[Math.Max(before.Length, PackedStore.Length(entries.Length))];
        before.CopyTo(gram, 0);
        for (int i = 0; i < entries.Length; i++)
        {
            new VectorView(entries[..(i + 1)]).AddTo(entries[i], gram.AsSpan(PackedStore.Length(i)));
        }

        int rank = (int)Math.Sqrt(2.0 * gram.Length);
        var spare = new MatrixView(scratch.Take(rank * rank), rank, rank);
        for (int i = 0, at = 0; i < rank; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                spare[i, j] = (i == j ? Ceiling : 0) - gram[at++];
            }
        }

        replaced.Push((edge, grams[edge]));
        grams[edge] = backend.TryCholesky(spare) ? gram : throw AboveIdentity();
    }

    public void StageRow(int edge, ReadOnlySpan<double> row)
    {
        int coordinate = row.Length - 1;
        PsdCheck.RequireDiagonalEntry(coordinate, row[^1], "The matrix");
        if (row.IndexOfAnyExcept(0.0) < 0)
        {
            return;
        }

        if (checksLowerBound)
        {
            Touch(ref above[edge], Math.Max(tolerance, Exact)).Append(new VectorView(row), coordinate, "the matrix");
        }

        Span<double> rest = scratch.Take(row.Length);
        System.Numerics.Tensors.TensorPrimitives.Negate(row, rest);
        rest[^1] += Ceiling;
        BorderCheck check = Touch(ref below[edge], 0);
        if (!(rest[^1] > 0 && check.TryAppend(new VectorView(rest), coordinate)))
        {
            throw new CoveringInputException(
                "With its new row, the matrix has an eigenvalue outside the range from 0 to 1. Correct it, or scale it down.");
        }
    }

    public void Commit()
    {
        touched.ForEach(check => check.Commit());
        touched.Clear();
        replaced.Clear();
    }

    public void Rollback()
    {
        touched.ForEach(check => check.Rollback());
        touched.Clear();
        while (replaced.TryPop(out (int Edge, double[]? Gram) old))
        {
            grams[old.Edge] = old.Gram;
        }
    }

    private static CoveringInputException AboveIdentity() =>
        new("With its new entries, the matrix has an eigenvalue above 1. Scale its factors down.");

    private BorderCheck Touch(ref BorderCheck? check, double allowed)
    {
        touched.Add(check ??= BorderCheck.Of(SymmetricMatrix.Diagonal([]), allowed, backend));
        return check;
    }
}
