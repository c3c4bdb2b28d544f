namespace OnlineSdp;

/// <summary>
/// The variables of a covering problem: a positive semidefinite matrix Aᵢ, a cost and perhaps an upper bound for each.
/// It is immutable, so solvers on any threads can share it. <see cref="CoveringProblemBuilder"/> makes one from matrices of any form.
/// </summary>
public sealed class CoveringProblem : IShared
{
    /// <summary>The tolerance that admits data rounded to six significant digits.</summary>
    public const double DefaultTolerance = Contract.DefaultTolerance;

    private readonly string?[] names;

    internal CoveringProblem(
        MatrixSet matrices, double[] costs, double[] upperBounds, string?[] names, double tolerance, bool isRounded, double[] owned)
    {
        OwnedArray = owned;
        (Matrices, CostArray, UpperArray, this.names, Tolerance, IsRounded) = (matrices, costs, upperBounds, names, tolerance, isRounded);
        (HasBounds, HasOwned) = (Array.Exists(upperBounds, double.IsFinite), owned.AsSpan().ContainsAnyExcept(0));
    }

    /// <summary>The size m of the matrices.</summary>
    public int Dimension => Matrices.Dimension;

    /// <summary>The number n of variables.</summary>
    public int Variables => CostArray.Length;

    /// <summary>
    /// The relative error that each entry of a matrix may carry. A matrix that is within this of being semidefinite is accepted,
    /// and so is a target within this of dominating the one before. The cover is still that of the data as given.
    /// </summary>
    public double Tolerance { get; }

    /// <summary>The cost of a unit of each variable.</summary>
    public ReadOnlySpan<double> Costs => CostArray;

    /// <summary>The upper bound of each variable, infinite where it has none.</summary>
    public ReadOnlySpan<double> UpperBounds => UpperArray;

    /// <summary>The amount of each variable that is already owned. x starts there, and only what is bought beyond it is charged.</summary>
    public ReadOnlySpan<double> Owned => OwnedArray;

    internal MatrixSet Matrices { get; }

    internal double[] CostArray { get; }

    internal double[] UpperArray { get; }

    internal bool HasBounds { get; }

    internal double[] OwnedArray { get; }

    internal bool HasOwned { get; }

    /// <summary>Whether some matrix is PSD only by the tolerance, so that buying more of it can take a little cover away.</summary>
    internal bool IsRounded { get; }

    /// <summary>A problem with Aᵢ = aᵢaᵢᵀ for each row aᵢ of a table.</summary>
    /// <param name="rows">The rows, of equal length.</param>
    /// <param name="costs">A cost for each row, or empty for 1 each.</param>
    /// <param name="upperBounds">A bound for each row, or empty for none.</param>
    /// <exception cref="CoveringInputException">The lengths differ, or a number is not allowed.</exception>
    public static CoveringProblem FromRows(
        IReadOnlyList<double[]> rows, ReadOnlySpan<double> costs = default, ReadOnlySpan<double> upperBounds = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        InputChecks.RequireLength(costs.Length, costs.IsEmpty ? 0 : rows.Count, "The list of costs");
        InputChecks.RequireLength(upperBounds.Length, upperBounds.IsEmpty ? 0 : rows.Count, "The list of upper bounds");
        var builder = new CoveringProblemBuilder(rows.Count == 0 ? 0 : rows[0].AsSpan().Length);
        for (int i = 0; i < rows.Count; i++)
        {
            builder.AddRankOne(rows[i], costs.IsEmpty ? 1 : costs[i], upperBounds.IsEmpty ? double.PositiveInfinity : upperBounds[i]);
        }

        return builder.Build();
    }

    /// <summary>The name of a variable, if it was given one.</summary>
    public string? Name(int variable) => Checked(variable) < names.Length ? names[variable] : null;

    /// <summary>A copy of a variable's matrix. A factored one keeps its factors; any other has the form that suits its non-zeros.</summary>
    public SymmetricMatrix Matrix(int variable) => Matrices.Matrix(Checked(variable));

    /// <summary>The same problem with this bound on every variable that has none.</summary>
    public CoveringProblem WithDefaultUpper(double upper)
    {
        InputChecks.RequireCostAndBound(1, upper);
        return WithUpperBounds(Array.ConvertAll(UpperArray, own => double.IsFinite(own) ? own : upper)).WithOwned(Owned);
    }

    /// <summary>The same problem with these amounts already owned.</summary>
    /// <exception cref="CoveringInputException">The length is wrong, or an amount is negative, not finite or above its upper bound.</exception>
    public CoveringProblem WithOwned(ReadOnlySpan<double> owned)
    {
        InputChecks.RequireLength(owned.Length, Variables, "The list of owned amounts");
        double[] amounts = [.. owned];
        for (int i = 0; i < amounts.Length; i++)
        {
            amounts[i] = CheckOwned(amounts[i], UpperArray[i], i, Name(i));
        }

        return new(Matrices, CostArray, UpperArray, names, Tolerance, IsRounded, amounts);
    }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Variables} variables of dimension {Dimension}");

    internal static double CheckOwned(double owned, double upper, int variable, string? name) => owned >= 0 && owned <= Math.Min(upper, 1e100)
        ? owned + 0.0
        : throw InputChecks.InVariable(
            new CoveringInputException(FormattableString.Invariant($"The owned amount is {owned}. It must be from 0 to {Math.Min(upper, 1e100)}.")),
            variable, name);

    /// <summary>Names the variable in a refusal, by the caller's number for this column of a <see cref="Catalogue"/>.</summary>
    internal CoveringInputException InColumn(CoveringInputException refusal, int column) =>
        InputChecks.InVariable(refusal, OwnedArray.AsSpan(0, column + 1).Count(0.0) - 1, Name(column));

    /// <summary>This problem's variables, and then another's of the same dimension.</summary>
    internal CoveringProblem Concat(CoveringProblem more)
    {
        var matrices = new MatrixSetBuilder(Dimension);
        for (int i = 0; i < Variables + more.Variables; i++)
        {
            matrices.Add(i < Variables ? Matrix(i) : more.Matrix(i - Variables));
        }

        string?[] all = more.names.Length == 0 ? names : [.. names, .. new string?[Variables - names.Length], .. more.names];
        (double[] costs, double[] upper) = ([.. Costs, .. more.Costs], [.. UpperBounds, .. more.UpperBounds]);
        return new(matrices.Build(), costs, upper, all, Tolerance, IsRounded || more.IsRounded, [.. Owned, .. more.Owned]);
    }

    internal CoveringProblem WithUpperBounds(double[] upperBounds) => new(Matrices, CostArray, upperBounds, names, Tolerance, IsRounded, OwnedArray);

    internal CoveringProblem WithMatrices(MatrixSet matrices, bool isRounded) =>
        new(matrices, CostArray, UpperArray, names, Tolerance, isRounded, OwnedArray);

    private int Checked(int variable)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(variable);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(variable, Variables);
        return variable;
    }
}
