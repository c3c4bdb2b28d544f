using static System.FormattableString;

namespace OnlineSdp.Matrices;

/// <summary>The checks that every number from outside passes before any arithmetic sees it.</summary>
internal static class InputChecks
{
    public const double MostTolerance = 0.05;

    // Products of several such numbers arise, and must stay inside the range of a double.
    private const double LargestEntry = 1e100;
    private const double LargestFactor = 1e50;

    public static void RequireDimension(int dimension)
    {
        if (dimension < 0 || dimension > Limits.MaxDimension)
        {
            throw new CoveringInputException($"The dimension {dimension} is not between 0 and the limit of {Limits.MaxDimension}.");
        }
    }

    public static void RequireMatrixDimension(int dimension, string advice = "")
    {
        if (dimension > Limits.MaxMatrixDimension)
        {
            throw new CoveringInputException(
                $"The dimension {dimension} is past the limit of {Limits.MaxMatrixDimension} for dense data: "
                + $"each matrix would need about {8L * dimension * dimension >> 20} MB. Use a smaller problem.{advice}");
        }
    }

    public static void RequireTolerance(double tolerance)
    {
        if (!(tolerance is >= 0 and <= MostTolerance))
        {
            throw new CoveringInputException(Invariant($"The tolerance {tolerance} is not between 0 and {MostTolerance}."));
        }
    }

    public static void RequireLength(long length, long expected, string what)
    {
        if (length != expected)
        {
            throw new CoveringInputException($"{what} has {length} values where {expected} are needed.");
        }
    }

    public static void RequireSameDimension(SymmetricMatrix matrix, int dimension)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Dimension != dimension)
        {
            throw new CoveringInputException($"The matrix has dimension {matrix.Dimension}, and the problem has dimension {dimension}.");
        }
    }

    public static void RequireIndices(ReadOnlySpan<int> indices, int values, int dimension)
    {
        if (indices.Length != values)
        {
            throw new CoveringInputException($"The vector has {indices.Length} indices and {values} values. Give one value for each index.");
        }

        foreach (int index in indices)
        {
            RequireIndex(index, dimension);
        }
    }

    public static void RequireIndex(int index, int dimension)
    {
        if ((uint)index >= (uint)dimension)
        {
            throw new CoveringInputException($"Index {index} is outside the dimension {dimension}. Indices start at 0.");
        }
    }

    public static void RequireEntry(int row, int column, double value)
    {
        if (!(Math.Abs(value) <= LargestEntry) || (row == column && value != 0 && Math.Abs(value) < 1 / LargestEntry))
        {
            throw OutOfRange($"Entry ({row}, {column})", value, LargestEntry, row);
        }
    }

    public static void RequireEntries(VectorView vector) => Largest(vector, LargestEntry);

    public static void RequireFactor(VectorView factor)
    {
        double largest = Largest(factor, LargestFactor);
        if (largest is > 0 and < 1 / LargestFactor)
        {
            throw OutOfRange("The vector's largest entry", largest, LargestFactor, null);
        }
    }

    public static void RequireFactorEntries(VectorView entries) => Largest(entries, LargestFactor);

    public static void RequireCostAndBound(double cost, double upper)
    {
        if (cost < 0)
        {
            throw new CoveringInputException(Invariant($"The cost {cost} is negative. A covering problem has costs of 0 or more."));
        }

        if (cost != 0 && !(cost is >= 1 / LargestEntry and <= LargestEntry))
        {
            throw OutOfRange("The cost", cost, LargestEntry, null);
        }

        if (!(upper >= 0))
        {
            throw new CoveringInputException(Invariant($"The upper bound {upper} is not a number of 0 or more."));
        }

        if (upper is not (0 or double.PositiveInfinity or (>= 1 / LargestEntry and <= LargestEntry)))
        {
            throw OutOfRange("The upper bound", upper, LargestEntry, null);
        }
    }

    /// <summary>The same refusal, with the variable named.</summary>
    public static CoveringInputException InVariable(CoveringInputException refusal, int variable, string? name) =>
        new($"Variable {variable}{(name is null ? "" : $" (\"{name}\")")}: {refusal.Message}", refusal)
        { Variable = variable, Coordinate = refusal.Coordinate };

    private static double Largest(VectorView vector, double limit)
    {
        double largest = 0;
        for (int p = 0; p < vector.Length; p++)
        {
            double size = Math.Abs(vector.Value[p]);
            if (!(size <= limit))
            {
                throw OutOfRange($"The value at index {vector.CoordinateAt(p)}", vector.Value[p], limit, vector.CoordinateAt(p));
            }

            largest = size > largest ? size : largest;
        }

        return largest;
    }

    private static CoveringInputException OutOfRange(string what, double value, double limit, int? coordinate) =>
        new(double.IsFinite(value)
            ? Invariant($"{what} is {value}, past the limit: its size must be between {1 / limit:0e0} and {limit:0e0}. Change the units.")
            : Invariant($"{what} is {value}, which is not a finite number."))
        { Coordinate = coordinate };
}
