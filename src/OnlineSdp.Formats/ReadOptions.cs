namespace OnlineSdp.Formats;

/// <summary>How to read an input. What is left unset is told from the content, and refused where the content is ambiguous.</summary>
public sealed record ReadOptions
{
    /// <summary>The format of a single file. Tables are always told from their content.</summary>
    public InputFormat Format { get; init; }

    /// <summary>A bound for every variable that has none.</summary>
    public double? DefaultUpper { get; init; }

    /// <summary>Whether every demand is covered by itself, as if each step that adds to the target or replaces it were a <c>require</c>.</summary>
    public bool Each { get; init; }

    /// <summary>The relative tolerance for symmetry and semidefiniteness of the data.</summary>
    public double Tolerance { get; init; } = CoveringProblem.DefaultTolerance;

    /// <summary>
    /// The most that may be added to the diagonal of a matrix that is not semidefinite within the tolerance, as fixed decimals leave one.
    /// The cover is then that of the mended data. With 0, no matrix is changed.
    /// </summary>
    public double Mend { get; init; }

    /// <summary>The names of columns to leave out of the tables. Each must be in at least one.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The encoding of text with no byte-order mark, by name or code page number, such as <c>windows-1251</c> or <c>932</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>What separates the cells of a table: <c>, ; | :</c> or a tab. A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark in tables: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether tables have a row of column names.</summary>
    public bool? Header { get; init; }

    /// <summary>The bound of a variable for which the input gives this one.</summary>
    internal double Bound(double given) => double.IsPositiveInfinity(given) ? DefaultUpper ?? given : given;

    internal void Validate()
    {
        if (!Enum.IsDefined(Format))
        {
            throw new CoveringInputException($"{Format} is not an input format.");
        }

        if (Separator is not (null or ',' or ';' or '|' or ':' or '\t' or ' '))
        {
            throw new CoveringInputException("The separator must be a comma, a semicolon, a bar, a colon, a tab or a space.");
        }

        if (DecimalMark is not (null or '.' or ','))
        {
            throw new CoveringInputException("The decimal mark must be a point or a comma.");
        }

        if (!(Mend is 0 or (>= 1e-90 and <= 1e90)))
        {
            throw new CoveringInputException("The amount to mend by must be 0, or between 1e-90 and 1e90.");
        }

        if (Ignore is null || Ignore.Any(string.IsNullOrWhiteSpace))
        {
            throw new CoveringInputException("Each column to ignore needs a name.");
        }

        // A bad tolerance or bound is the caller's fault, and must not be blamed on a line of the file.
        var empty = new CoveringProblemBuilder(0, Tolerance);
        if (DefaultUpper is double upper)
        {
            empty.Build().WithDefaultUpper(upper);
        }
    }
}
