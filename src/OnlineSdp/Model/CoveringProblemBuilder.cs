namespace OnlineSdp;

/// <summary>
/// Collects the variables of a problem. Each one is checked and copied as it is added; a refused one throws
/// <see cref="CoveringInputException"/> and leaves the builder as it was.
/// </summary>
public sealed class CoveringProblemBuilder
{
    private readonly int dimension;
    private readonly double tolerance;
    private readonly MatrixSetBuilder matrices;
    private readonly VectorList vector = new();
    private readonly List<string?> names = [];
    private Growable<double> costs;
    private Growable<double> upperBounds;
    private Growable<double> owned;
    private readonly int first;
    private Growable<MatrixEntry> diagonal;
    private PsdCheck? check;
    private bool isRounded;

    /// <summary>Starts a problem.</summary>
    /// <param name="dimension">The size m of every matrix. It may be 0 in a problem that will grow.</param>
    /// <param name="tolerance">The relative error of the entries; see <see cref="CoveringProblem.Tolerance"/>.</param>
    public CoveringProblemBuilder(int dimension, double tolerance = CoveringProblem.DefaultTolerance)
    {
        InputChecks.RequireDimension(dimension);
        InputChecks.RequireTolerance(tolerance);
        (this.dimension, this.tolerance, matrices) = (dimension, tolerance, new MatrixSetBuilder(dimension));
    }

    /// <summary>Starts on variables that are to follow those of a problem, and are numbered on from them.</summary>
    internal CoveringProblemBuilder(int dimension, double tolerance, int first)
        : this(dimension, tolerance) => this.first = first;

    /// <summary>The number of variables so far.</summary>
    public int Count => first + costs.Count;

    /// <summary>Adds a variable with a positive semidefinite matrix of any form, and returns its index.</summary>
    public int Add(SymmetricMatrix matrix, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        try
        {
            RequireRoom(cost, upper);
            InputChecks.RequireSameDimension(matrix, dimension);
            // The managed back end holds nothing that needs disposing, and loads no library.
            check ??= new PsdCheck(Backends.Create(Backend.Managed, 1), tolerance);
            isRounded |= check.Require(matrix, "The matrix");
            matrices.Add(matrix);
        }
        catch (CoveringInputException refusal)
        {
            throw InputChecks.InVariable(refusal, Count, name);
        }

        return Finish(cost, upper, name);
    }

    /// <summary>Adds a variable with the matrix a aᵀ, and returns its index.</summary>
    public int AddRankOne(ReadOnlySpan<double> factor, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        try
        {
            RequireRoom(cost, upper);
            vector.AddChecked(factor, dimension);
            matrices.Add(vector);
        }
        catch (CoveringInputException refusal)
        {
            throw InputChecks.InVariable(refusal, Count, name);
        }

        return Finish(cost, upper, name);
    }

    /// <summary>Adds a variable with the matrix a aᵀ for a sparse a, and returns its index.</summary>
    public int AddRankOne(
        ReadOnlySpan<int> index, ReadOnlySpan<double> value, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        try
        {
            RequireRoom(cost, upper);
            vector.AddChecked(index, value, dimension);
            matrices.Add(vector);
        }
        catch (CoveringInputException refusal)
        {
            throw InputChecks.InVariable(refusal, Count, name);
        }

        return Finish(cost, upper, name);
    }

    /// <summary>Adds a variable with a diagonal matrix given by its non-zeros, such as a set, and returns its index.</summary>
    public int AddDiagonal(
        ReadOnlySpan<int> index, ReadOnlySpan<double> value, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        try
        {
            RequireRoom(cost, upper);
            vector.AddChecked(index, value, dimension, isFactor: false);
            VectorView sorted = vector[0];
            Span<MatrixEntry> entries = diagonal.Take(sorted.Length);
            for (int p = 0; p < entries.Length; p++)
            {
                entries[p] = new(sorted.Index[p], sorted.Index[p], sorted.Value[p]);
                PsdCheck.RequireDiagonalEntry(entries[p].Row, entries[p].Value, "The matrix");
            }

            matrices.AddDiagonal(entries);
        }
        catch (CoveringInputException refusal)
        {
            throw InputChecks.InVariable(refusal, Count, name);
        }

        return Finish(cost, upper, name);
    }

    /// <summary>Says how much of a variable that has been added is already owned; see <see cref="CoveringProblem.Owned"/>.</summary>
    public void SetOwned(int variable, double amount)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(variable, first);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(variable, Count);
        int own = variable - first;
        owned[own] = CoveringProblem.CheckOwned(amount, upperBounds[own], variable, own < names.Count ? names[own] : null);
    }

    /// <summary>The problem with the variables so far. Later additions do not change it.</summary>
    public CoveringProblem Build() =>
        new(matrices.Build(), [.. costs.Span], [.. upperBounds.Span], [.. names], tolerance, isRounded, [.. owned.Span]);

    /// <summary>Adds a variable with its owned amount, or nothing if either is refused.</summary>
    internal int AddOwned(SymmetricMatrix matrix, double cost, double upper, string? name, double amount)
    {
        CoveringProblem.CheckOwned(amount, upper >= 0 ? upper : double.PositiveInfinity, Count, name);
        int variable = Add(matrix, cost, upper, name);
        SetOwned(variable, amount);
        return variable;
    }

    private void RequireRoom(double cost, double upper)
    {
        vector.Clear();
        InputChecks.RequireCostAndBound(cost, upper);
        if (Count == Limits.MaxVariables)
        {
            throw new CoveringInputException($"The problem is past the limit of {Limits.MaxVariables} variables.");
        }
    }

    private int Finish(double cost, double upper, string? name)
    {
        if (name is not null)
        {
            names.AddRange(Enumerable.Repeat<string?>(null, costs.Count - names.Count));
            names.Add(name);
        }

        costs.Add(cost + 0.0);
        upperBounds.Add(upper + 0.0);
        owned.Add(0);
        return Count - 1;
    }
}
