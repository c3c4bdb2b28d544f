using static System.FormattableString;

namespace OnlineSdp.Matrices;

/// <summary>
/// Decides whether a matrix is positive semidefinite, whatever its scale. With C the matrix scaled to a unit diagonal, changing each entry by
/// at most a fraction t moves it by at most t · diag(Σⱼ|Cᵢⱼ|). A matrix passes when that much added to its diagonal makes it definite.
/// </summary>
internal sealed class PsdCheck(IBackend backend, double tolerance)
{
    /// <summary>The relative error that double-precision arithmetic leaves in an entry of a computed matrix.</summary>
    public const double Rounding = 1e-14;

    private readonly VectorList small = new();
    private Growable<double> buffer;

    /// <summary>A refusal. <paramref name="passes"/> says whether a tolerance would accept the matrix, where any might.</summary>
    public static CoveringInputException NotSemidefinite(string subject, string evidence, int coordinate, Func<double, bool>? passes = null) =>
        new($"{subject} is not positive semidefinite: {evidence}. Correct the data{Remedy(passes)}.") { Coordinate = coordinate };

    /// <summary>The end of a sentence that names a tolerance which passes, with room to spare for later data; empty if there is none.</summary>
    public static string Remedy(Func<double, bool>? passes)
    {
        if (passes?.Invoke(InputChecks.MostTolerance) != true)
        {
            return "";
        }

        double tolerance = InputChecks.MostTolerance;
        for (int digits = 2; digits < 14 && passes(Math.Pow(10, -digits) / 2); digits++)
        {
            tolerance = Math.Pow(10, -digits);
        }

        return Invariant($"; if it is rounded, a wider tolerance accepts it: --tolerance {tolerance:0e0}");
    }

    public static void RequireDiagonalEntry(int coordinate, double value, string subject)
    {
        InputChecks.RequireEntry(coordinate, coordinate, value);
        if (value < 0)
        {
            throw NotSemidefinite(subject, Invariant($"entry ({coordinate}, {coordinate}) is {value}, which is negative"), coordinate);
        }
    }

    /// <summary>Refuses a matrix that is not PSD. Returns true when it passed only by the tolerance, as rounded data does.</summary>
    public bool Require(SymmetricMatrix matrix, string subject)
    {
        small.Clear();
        if (matrix.Form == MatrixForm.Factored || (matrix.Form != MatrixForm.Dense && SmallFactoriser.TryAppend(matrix.StoredEntries, small)))
        {
            return false;
        }

        MatrixEntry[] entries = matrix.Form == MatrixForm.Dense ? [] : matrix.StoredEntries;
        int[] support = Support(matrix, subject);
        if (matrix.Form != MatrixForm.Dense && IsDiagonallyDominant(entries, support))
        {
            return false;
        }

        if (matrix.Form == MatrixForm.Dense)
        {
            return RequireBlock(matrix, support, subject);
        }

        bool rounded = false;
        foreach (MatrixEntry[] block in Split(entries, support))
        {
            var part = SymmetricMatrix.FromEntries(matrix.Dimension, block);
            rounded |= RequireBlock(part, Support(part, subject), subject);
        }

        return rounded;
    }

    /// <summary>The coordinates with a positive diagonal entry, after checking that every other row is zero.</summary>
    public static int[] Support(SymmetricMatrix matrix, string subject)
    {
        Growable<int> support = default;
        for (int i = 0; matrix.Form == MatrixForm.Dense && i < matrix.Dimension; i++)
        {
            if (matrix.PackedRow(i)[i] > 0)
            {
                support.Add(i);
            }
        }

        MatrixEntry[] entries = support.Count == matrix.Dimension ? [] : matrix.LowerEntries();
        foreach ((int row, int column, double value) in matrix.StoredEntries)
        {
            if (row == column && value > 0)
            {
                support.Add(row);
            }
        }

        foreach ((int row, int column, double value) in entries)
        {
            int empty = support.Span.BinarySearch(row) < 0 ? row : support.Span.BinarySearch(column) < 0 ? column : -1;
            if (empty >= 0)
            {
                string cause = row == column ? "which is negative" : $"while entry ({empty}, {empty}) is not positive";
                throw NotSemidefinite(subject, Invariant($"entry ({row}, {column}) is {value}, {cause}"), empty);
            }
        }

        return support.Span.ToArray();
    }

    /// <summary>Writes the matrix, restricted to its support, into a lower triangle.</summary>
    public static void Gather(SymmetricMatrix matrix, ReadOnlySpan<int> support, MatrixView lower)
    {
        lower.ClearLower();
        for (int i = 0; matrix.Form == MatrixForm.Dense && i < support.Length; i++)
        {
            ReadOnlySpan<double> row = matrix.PackedRow(support[i]);
            for (int j = 0; j <= i; j++)
            {
                lower[i, j] = row[support[j]];
            }
        }

        foreach ((int row, int column, double value) in matrix.StoredEntries)
        {
            lower[support.BinarySearch(row), support.BinarySearch(column)] = value;
        }
    }

    /// <summary>Divides entry (i, j) by roots[i] · roots[j], and gives the sums of the sizes of each row's entries after that.</summary>
    public static void Equilibrate(MatrixView lower, ReadOnlySpan<double> roots, Span<double> rowSums)
    {
        rowSums.Clear();
        for (int j = 0; j < lower.Rows; j++)
        {
            Span<double> column = lower.Column(j);
            double sum = 0;
            for (int i = j; i < column.Length; i++)
            {
                column[i] /= roots[i] * roots[j];
                sum += Math.Abs(column[i]);
                rowSums[i] += i == j ? 0 : Math.Abs(column[i]);
            }

            rowSums[j] += sum;
        }
    }

    /// <summary>Whether a scaled matrix, which is overwritten, is definite once its diagonal has gained a fraction of the row sums.</summary>
    public static bool PassesWithShift(MatrixView lower, ReadOnlySpan<double> rowSums, double fraction, IBackend backend)
    {
        for (int j = 0; j < lower.Rows; j++)
        {
            lower[j, j] += fraction * Math.Min(rowSums[j], lower.Rows);
        }

        return backend.TryCholesky(lower);
    }

    /// <summary>The refusal for a matrix that failed. <paramref name="scaled"/> forms it afresh, and with it the row sums.</summary>
    public static CoveringInputException Explain(Func<MatrixView> scaled, double[] rowSums, int[] support, string subject, IBackend backend)
    {
        double[] direction = new double[support.Length];
        double least = backend.SmallestEigenpair(scaled(), direction);
        int coordinate = support[System.Numerics.Tensors.TensorPrimitives.IndexOfMaxMagnitude<double>(direction)];

        // A shift of t raises the eigenvalue by at least t, and by at most t times the largest row sum.
        double largest = Math.Min(rowSums.Max(), support.Length);
        return Explain(subject, least, coordinate, t => t > -2 * least || (t * largest > -least && PassesWithShift(scaled(), rowSums, t, backend)));
    }

    public static CoveringInputException Explain(string subject, double least, int coordinate, Func<double, bool>? passes = null) => NotSemidefinite(
        subject,
        Invariant($"relative to the diagonal it has the eigenvalue {least:G3}, mostly along coordinate {coordinate}"),
        coordinate,
        passes ?? (tolerance => tolerance > -2 * least));

    private static bool IsDiagonallyDominant(MatrixEntry[] entries, int[] support)
    {
        double[] spare = new double[support.Length];
        foreach ((int row, int column, double value) in entries)
        {
            spare[Array.BinarySearch(support, row)] += row == column ? value * (1 + Rounding) : -Math.Abs(value);
            spare[Array.BinarySearch(support, column)] -= row == column ? 0 : Math.Abs(value);
        }

        return Array.TrueForAll(spare, value => value >= 0);
    }

    /// <summary>The entries of each connected block, so that a block-diagonal matrix is never made dense as a whole.</summary>
    private static IEnumerable<MatrixEntry[]> Split(MatrixEntry[] entries, int[] support)
    {
        var parts = new Partition(support.Length);
        Array.ForEach(entries, entry => parts.Join(Array.BinarySearch(support, entry.Row), Array.BinarySearch(support, entry.Column)));
        return entries.GroupBy(entry => parts.Find(Array.BinarySearch(support, entry.Row))).Select(block => block.ToArray());
    }

    private bool RequireBlock(SymmetricMatrix matrix, int[] support, string subject)
    {
        int size = support.Length;
        InputChecks.RequireMatrixDimension(size);
        double[] roots = new double[size], rowSums = new double[size];
        if (PassesWithShift(Scaled(), rowSums, Rounding, backend))
        {
            return false;
        }

        return PassesWithShift(Scaled(), rowSums, tolerance, backend) ? true : throw Explain(Scaled, rowSums, support, subject, backend);

        MatrixView Scaled()
        {
            var lower = new MatrixView(buffer.Take(size * size), size, size);
            Gather(matrix, support, lower);
            for (int j = 0; j < size; j++)
            {
                roots[j] = Math.Sqrt(lower[j, j]);
            }

            Equilibrate(lower, roots, rowSums);
            return lower;
        }
    }
}
