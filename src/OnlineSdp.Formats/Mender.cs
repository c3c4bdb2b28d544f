using System.Globalization;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats;

/// <summary>
/// Deals with matrices that rounding has left indefinite: mends them when asked to, and otherwise finds the option that would accept them.
/// The library's own check is the judge of both, so that advice which is given works.
/// </summary>
internal sealed class Mender(ReadOptions options, LineReader lines)
{
    /// <summary>The check is dense. A matrix with more rows than this is left to the solver, which can keep it sparse.</summary>
    private const int MostRows = 3000;
    private const int Halvings = 20;
    private const double MostTolerance = 0.05;

    /// <summary>A matrix that needs more than this share of its largest entry is not nearly semidefinite.</summary>
    private const double Nearly = 0.01;

    private bool noted;
    private double addedToTarget;

    public bool IsOn => options.Mend > 0;

    public static bool IsAboutSemidefiniteness(CoveringInputException error) => error.Message.Contains("semidefinite", StringComparison.Ordinal);

    /// <summary>The library's refusal, with advice that holds for the whole file in place of its own for one matrix.</summary>
    public static string WithAdvice(CoveringInputException error, string advice) =>
        (error.Message.LastIndexOf(" Correct the data", StringComparison.Ordinal) is int end and >= 0 ? error.Message[..end] : error.Message)
        + " " + advice;

    public static bool IsAccepted(SymmetricMatrix matrix, double tolerance)
    {
        if (matrix.Form == MatrixForm.Factored || (matrix.Form != MatrixForm.Diagonal && matrix.Dimension > MostRows && Rows(matrix).Count > MostRows))
        {
            return true;
        }

        try
        {
            new CoveringProblemBuilder(matrix.Dimension, tolerance).Add(matrix);
            return true;
        }
        catch (CoveringInputException error)
        {
            // A matrix may also be refused for its size or the size of its entries.
            return !IsAboutSemidefiniteness(error);
        }
    }

    /// <summary>A variable's matrix or a separate demand, with about the least addition that gets it accepted, if that is allowed.</summary>
    public SymmetricMatrix Mend(SymmetricMatrix matrix, long line) => Mend(matrix, line, out _);

    /// <summary>The same for a step of the sum. A new target keeps what the steps before it gained, so that it still dominates them.</summary>
    public SymmetricMatrix MendStep(SymmetricMatrix matrix, bool isTarget, long line)
    {
        if (isTarget && addedToTarget > 0)
        {
            addedToTarget += options.Mend;
            return Raised(matrix, addedToTarget, options.Tolerance);
        }

        matrix = Mend(matrix, line, out double added);
        addedToTarget += added;
        return matrix;
    }

    /// <summary>The sentence with the option that accepts all of these, of which the first was refused. Null if one is plainly indefinite.</summary>
    public string? Advise(IEnumerable<SymmetricMatrix> matrices)
    {
        // The tolerance is preferred, since it leaves the data as it is.
        (double? tolerance, double mend, double firstSize) = (options.Tolerance, options.Mend, 0);
        foreach (SymmetricMatrix matrix in matrices.Where(matrix => matrix.Form != MatrixForm.Factored))
        {
            double size = matrix.Entries().Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty().Max();
            firstSize = firstSize > 0 ? firstSize : size;
            tolerance = tolerance is double t ? Least(t, 1e-12, MostTolerance, t => IsAccepted(matrix, t)) : null;
            double most = Math.Min(Nearly * Math.Max(size, firstSize), 1e90);
            if (Least(mend, Math.Max(1e-16 * size, 1e-90), most, amount => IsAccepted(Raised(matrix, amount, options.Tolerance), options.Tolerance))
                is not double enough)
            {
                return null;
            }

            mend = enough;
        }

        return tolerance > options.Tolerance ? $"If the data is rounded, give --tolerance {Show(tolerance.Value)} to accept it as it is."
            : mend > options.Mend ? $"If the data is rounded, give --mend {Show(mend)} to add at most that to the diagonal of such matrices."
            : null;
    }

    /// <summary>The value if it passes; else the first of 1, 2, 5, 10, … that passes with a margin for what is not yet seen, or the last.</summary>
    private static double? Least(double value, double least, double most, Func<double, bool> passes)
    {
        if (passes(value))
        {
            return value;
        }

        double[] ladder =
        [
            .. Enumerable.Range((int)Math.Floor(Math.Log10(least)), 20)
                .SelectMany(power => "125".Select(digit => double.Parse($"{digit}e{Numbers.Text(power)}", CultureInfo.InvariantCulture)))
                .Where(rung => rung > value && rung <= most),
        ];
        if (ladder.Length == 0 || !passes(ladder[^1]))
        {
            return null;
        }

        int low = 0, high = ladder.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = passes(ladder[middle]) ? (low, middle) : (middle + 1, high);
        }

        return ladder[Math.Min(high + 1, ladder.Length - 1)];
    }

    private static string Show(double value) => value.ToString(value is >= 0.001 and < 1e6 ? "0.###" : "0e0", CultureInfo.InvariantCulture);

    private static HashSet<int> Rows(SymmetricMatrix matrix) => [.. matrix.Entries().SelectMany(entry => new[] { entry.Row, entry.Column })];

    /// <summary>Adds to the diagonal of each row that has an entry, unless the tolerance already allows that row as much.</summary>
    private static SymmetricMatrix Raised(SymmetricMatrix matrix, double amount, double tolerance)
    {
        if (amount == 0)
        {
            return matrix;
        }

        HashSet<int> bare = Rows(matrix);
        List<MatrixEntry> entries = [];
        foreach (MatrixEntry entry in matrix.Entries())
        {
            bool raised = entry.Row == entry.Column && bare.Remove(entry.Row) && entry.Value * tolerance < amount;
            entries.Add(raised ? entry with { Value = entry.Value + amount } : entry);
        }

        return SymmetricMatrix.Sparse(matrix.Dimension, [.. entries, .. bare.Select(row => new MatrixEntry(row, row, amount))]);
    }

    private SymmetricMatrix Mend(SymmetricMatrix matrix, long line, out double added)
    {
        added = 0;
        if (!IsOn || IsAccepted(matrix, options.Tolerance))
        {
            return matrix;
        }

        SymmetricMatrix mended = matrix;
        for (double amount = options.Mend; amount >= Math.ScaleB(options.Mend, -Halvings); amount /= 2)
        {
            SymmetricMatrix raised = Raised(matrix, amount, options.Tolerance);
            if (!IsAccepted(raised, options.Tolerance))
            {
                break;
            }

            (mended, added) = (raised, amount);
        }

        if (added > 0 && !noted)
        {
            noted = true;
            lines.Note(
                line,
                $"This matrix was mended by adding {Quote.Of(added)} to its diagonal, and later ones may be. "
                + "The cover is that of the mended data, and may fall short of the data as given.");
        }

        return mended;
    }
}
