namespace OnlineSdp.Frames;

/// <summary>Finds the part of a demand that lies along a direction which no variable covers. Only rounding error is let through.</summary>
/// <param name="frame">The frame whose null directions are tried.</param>
/// <param name="inverseDiagonal">The reciprocals of the diagonal of the balanced sum, in working coordinates. They measure a demand's size.</param>
/// <param name="tolerance">The relative error of coarsely rounded data.</param>
internal sealed class RangeCheck(Frame frame, double[] inverseDiagonal, double tolerance)
{
    /// <summary>A null direction along which g gᵀ is positive, or null.</summary>
    /// <exception cref="PrecisionException">It is positive by no more than the variables' own rounding error could cover.</exception>
    public double[]? FindOutside(VectorView demand, VectorView mapped)
    {
        double size = frame.Nulls.Length == 0 ? 0 : mapped.WeightedSquares(inverseDiagonal);
        foreach (NullAxis direction in frame.Nulls)
        {
            double along = direction.Axis.AccurateDot(demand);
            if (direction.Axis.Combination is null ? along != 0 : IsOutside(direction, along * along, size, 0))
            {
                return direction.Axis.ToArray(frame.Dimension);
            }
        }

        return null;
    }

    /// <summary>A null direction along which a matrix given by its entries is positive, or null.</summary>
    /// <inheritdoc cref="FindOutside(VectorView, VectorView)" path="/exception"/>
    public double[]? FindOutside(SymmetricMatrix demand, SymmetricMatrix mapped, bool isRounded, bool onlyLast = false)
    {
        if (frame.Nulls.Length == 0)
        {
            return null;
        }

        for (int k = 0; k < demand.StoredFactors?.Count; k++)
        {
            if (FindOutside(demand.StoredFactors[k], mapped.StoredFactors![k]) is { } direction)
            {
                return direction;
            }
        }

        return demand.Form == MatrixForm.Factored ? null : FindOutsideEntries(onlyLast ? frame.Nulls[^1..] : frame.Nulls, demand, mapped, isRounded);
    }

    private double[]? FindOutsideEntries(NullAxis[] nulls, SymmetricMatrix demand, SymmetricMatrix mapped, bool isRounded)
    {
        double[] diagonal = new double[frame.Dimension], mappedDiagonal = new double[mapped.Dimension];
        demand.AddDiagonalTo(diagonal);
        mapped.AddDiagonalTo(mappedDiagonal);
        double size = Math.Abs(new VectorView(mappedDiagonal).Dot(inverseDiagonal));
        foreach (NullAxis direction in nulls)
        {
            if (direction.Axis.Combination is null && !(diagonal[direction.Axis.Coordinate] > 0))
            {
                continue;
            }

            double[] z = direction.Axis.ToArray(frame.Dimension);
            double reach = 0;
            for (int j = 0; j < z.Length; j++)
            {
                reach += Math.Abs(z[j]) * Math.Sqrt(Math.Abs(diagonal[j]));
            }

            double ownError = isRounded || direction.IsCoarse
                ? Math.Max(10 * tolerance * new VectorView(z).WeightedSquares(diagonal), PsdCheck.Rounding * reach * reach)
                : PsdCheck.Rounding * reach * reach;
            if (direction.Axis.Combination is null || IsOutside(direction, demand.Quadratic(z), size, ownError))
            {
                return z;
            }
        }

        return null;
    }

    private bool IsOutside(NullAxis direction, double along, double size, double ownError)
    {
        double nullError = direction.IsCoarse ? Math.Max(100 * tolerance * tolerance, frame.NullError) : frame.NullError;
        if (along <= ownError + (nullError * direction.Length * size))
        {
            return false;
        }

        return along > 1e3 * direction.Residue * size ? true : throw new PrecisionException(
            $"The data cannot decide whether this step can be covered: along a direction through coordinate {direction.Axis.Coordinate}, "
            + "both the demand and the variables are as small as their rounding error. Give the matrices more digits, or as factors.");
    }
}
