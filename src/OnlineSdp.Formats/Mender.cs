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

    /// <summary>An addition past this share of the largest entry can move the optimum by far more than that share.</summary>
    private const double Coarse = 1e-4;

    private readonly HashSet<int> targetRows = [];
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
        if (matrix.Form == MatrixForm.Factored
            || (matrix.Form != MatrixForm.Diagonal && matrix.Dimension > MostRows && Rows(matrix).Count > MostRows))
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
    public SymmetricMatrix MendStep(Arrival step, bool isTarget, bool isQuote, long line)
    {
        if (!IsOn || step.Matrix.Form == MatrixForm.Factored)
        {
            return step.Matrix;
        }

        // Entries may cancel, so a row that has gained can be empty in a later target.
        HashSet<int> rows = isQuote ? [.. targetRows] : targetRows;
        rows.UnionWith(Rows(step.Matrix));
        SymmetricMatrix mended;
        double added;
        if (!isTarget || (addedToTarget == 0 && step.Before is null))
        {
            mended = Mend(step.Matrix, line, out added);
        }
        else
        {
            // Without the target before, there is no telling how much is needed.
            added = step.Before is null ? options.Mend : Amount(amount => PassesMended(step, amount), line);
            mended = Raised(step.Matrix, addedToTarget + added, options.Tolerance, [.. rows]);
        }

        addedToTarget += isQuote ? 0 : added;
        return mended;
    }

    /// <summary>The sentence with the option that accepts all of these, of which the first was refused. Null if one is plainly indefinite.</summary>
    public string? Advise(IEnumerable<Arrival> arrivals)
    {
        // The tolerance is preferred, since it leaves the data as it is.
        (double? tolerance, double mend, double firstSize, bool toleranceHelps) = (options.Tolerance, options.Mend, 0, false);
        foreach (Arrival arrival in arrivals.Where(arrival => arrival.Matrix.Form != MatrixForm.Factored))
        {
            double size = arrival.Matrix.Entries().Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty().Max();
            firstSize = firstSize > 0 ? firstSize : size;
            tolerance = tolerance is double least
                ? Least(least, 1e-12, MostTolerance, t => IsAccepted(arrival.Matrix, t) && Dominates(arrival, diagonal => t * diagonal))
                : null;
            toleranceHelps |= tolerance > options.Tolerance;
            double most = Math.Min(Nearly * Math.Max(size, firstSize), 1e90);
            if (Least(mend, Math.Max(1e-16 * size, 1e-90), most, amount => PassesMended(arrival, amount)) is not double enough)
            {
                return null;
            }

            mend = enough;
        }

        string both = toleranceHelps && mend > Coarse * firstSize ? $" With --tolerance {Show(MostTolerance)} as well, less is changed." : "";
        return tolerance > options.Tolerance ? $"If the data is rounded, give --tolerance {Show(tolerance.Value)} to accept it as it is."
            : mend > options.Mend ? $"If the data is rounded, give --mend {Show(mend)} to add at most that to the diagonal of such matrices.{both}"
            : null;
    }

    /// <summary>Whether a new target's difference from the one before is semidefinite with a gain, given the new diagonal entry.</summary>
    private static bool Dominates(Arrival arrival, Func<double, double> gain)
    {
        if (arrival.Before is null)
        {
            return true;
        }

        var difference = arrival.Matrix.Entries().ToDictionary(entry => (entry.Row, entry.Column), entry => entry.Value);
        foreach (int row in Rows(arrival.Matrix).Union(Rows(arrival.Before)))
        {
            double diagonal = difference.GetValueOrDefault((row, row));
            difference[(row, row)] = diagonal + gain(diagonal);
        }

        foreach ((int row, int column, double value) in arrival.Before.Entries())
        {
            difference[(row, column)] = difference.GetValueOrDefault((row, column)) - value;
        }

        MatrixEntry[] entries = [.. difference.Select(pair => new MatrixEntry(pair.Key.Row, pair.Key.Column, pair.Value))];
        return Array.TrueForAll(entries, entry => Math.Abs(entry.Value) is 0 or (> 1e-99 and < 1e99))
            && IsAccepted(SymmetricMatrix.Sparse(arrival.Matrix.Dimension, entries), 0);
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
    private static SymmetricMatrix Raised(SymmetricMatrix matrix, double amount, double tolerance, HashSet<int>? rows = null)
    {
        if (amount == 0)
        {
            return matrix;
        }

        HashSet<int> bare = rows ?? Rows(matrix);
        List<MatrixEntry> entries = [];
        foreach (MatrixEntry entry in matrix.Entries())
        {
            bool raised = entry.Row == entry.Column && bare.Remove(entry.Row) && entry.Value * tolerance < amount;
            entries.Add(raised ? entry with { Value = entry.Value + amount } : entry);
        }

        return SymmetricMatrix.Sparse(matrix.Dimension, [.. entries, .. bare.Select(row => new MatrixEntry(row, row, amount))]);
    }

    private bool PassesMended(Arrival arrival, double amount) =>
        IsAccepted(Raised(arrival.Matrix, amount, options.Tolerance), options.Tolerance) && Dominates(arrival, _ => amount);

    private SymmetricMatrix Mend(SymmetricMatrix matrix, long line, out double added)
    {
        added = Amount(amount => PassesMended(new Arrival(matrix), amount), line);
        return Raised(matrix, added, options.Tolerance);
    }

    /// <summary>At most twice the least amount that passes; 0 if none is needed, or none that is allowed is enough.</summary>
    private double Amount(Func<double, bool> passes, long line)
    {
        if (!IsOn || passes(0) || !passes(options.Mend))
        {
            return 0;
        }

        double amount = options.Mend;
        for (int k = 0; k < Halvings && passes(amount / 2); k++)
        {
            amount /= 2;
        }

        if (!noted)
        {
            noted = true;
            lines.Note(
                line,
                $"This matrix was mended by adding {Quote.Of(amount)} to its diagonal, and later ones may be. "
                + "The cover is that of the mended data, and may fall short of the data as given.");
        }

        return amount;
    }

    /// <summary>A matrix as it was read and, if it is a target that directly replaces another, that one.</summary>
    internal readonly record struct Arrival(SymmetricMatrix Matrix, SymmetricMatrix? Before = null);
}
