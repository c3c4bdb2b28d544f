namespace OnlineSdp;

/// <summary>One arrival, as the caller gave it. Exactly one member is set.</summary>
internal readonly record struct StepData(
    VectorList? Factors = null, SymmetricMatrix? Increment = null, SymmetricMatrix? NewTarget = null, Growth? Growth =
        null, SymmetricMatrix? Separate = null)
{
    public static StepData Add(SymmetricMatrix increment, int dimension)
    {
        InputChecks.RequireSameDimension(increment, dimension);
        return increment.StoredFactors is { } factors ? new(Factors: factors) : new(Increment: increment);
    }

    public static StepData Raise(SymmetricMatrix target, int dimension)
    {
        InputChecks.RequireSameDimension(target, dimension);
        return new(NewTarget: target);
    }

    public static StepData Require(SymmetricMatrix demand, int dimension)
    {
        InputChecks.RequireSameDimension(demand, dimension);
        return new(Separate: demand);
    }

    /// <summary>From the solver's own list of one vector, which is copied because the demand is kept.</summary>
    public static StepData Require(VectorList demand, int dimension) => new(Separate: SymmetricMatrix.FromFactors(dimension, demand.Clone()));

    public static StepData Grow(Growth growth, int dimension, int variables)
    {
        ArgumentNullException.ThrowIfNull(growth);
        if (growth.Dimension != dimension + 1)
        {
            throw new CoveringInputException(
                $"The new rows have length {growth.Dimension}, where a problem of dimension {dimension} needs {dimension + 1}.");
        }

        foreach (int variable in growth.Variables)
        {
            if ((uint)variable >= (uint)variables)
            {
                throw new CoveringInputException($"There is a new row for variable {variable}, and the problem has {variables} variables.");
            }
        }

        return new(Growth: growth);
    }

    /// <summary>Whether a problem in which everything is diagonal stays so.</summary>
    public bool KeepsDiagonal(MatrixSet matrices)
    {
        if (Growth is null)
        {
            return Factors?.IsDiagonal ?? (Increment ?? NewTarget ?? Separate)!.IsDiagonal();
        }

        foreach (int variable in Growth.Variables)
        {
            if (!IsDiagonalRow(Growth.Row(variable)) || Growth.FactorEntries(variable).Length > 0 || matrices.IsFactored(variable))
            {
                return false;
            }
        }

        return IsDiagonalRow(Growth.TargetRow);
    }

    private bool IsDiagonalRow(VectorView row) => row.Length == 0 || row.CoordinateAt(0) == Growth!.Dimension - 1;
}
