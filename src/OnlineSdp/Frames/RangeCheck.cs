namespace OnlineSdp.Frames;

/// <summary>Finds the part of a demand that lies along a direction which no variable covers. Only rounding error is let through.</summary>
/// <param name="frame">The frame whose null directions are tried.</param>
/// <param name="inverseDiagonal">The reciprocals of the diagonal of the balanced sum, in working coordinates. They measure a demand's size.</param>
/// <param name="tolerance">The relative error of coarsely rounded data.</param>
internal sealed class RangeCheck(Frame frame, double[] inverseDiagonal, double tolerance)
{
    private (Groups Places, int[] Nulls)? atCoordinate;
    private Growable<int> reached = new(frame.Nulls.Length);
    private bool[] isReached = [];

    /// <summary>A null direction along which some g gᵀ is positive, or null.</summary>
    /// <param name="demands">The vectors g.</param>
    /// <param name="mapped">The same in working coordinates.</param>
    /// <param name="earlier">The size of the target that they are added to.</param>
    /// <exception cref="PrecisionException">It is positive by no more than the variables' own rounding error could cover.</exception>
    public double[]? FindOutside(VectorList demands, VectorList mapped, double earlier)
    {
        (double whole, int undecided) = (earlier, -1);
        for (int c = 0; c < mapped.Count && frame.Nulls.Length > 0; c++)
        {
            whole += mapped[c].WeightedSquares(inverseDiagonal);
        }

        for (int c = 0; c < mapped.Count && frame.Nulls.Length > 0; c++)
        {
            double size = mapped[c].WeightedSquares(inverseDiagonal);
            foreach (int k in Reached(demands[c]))
            {
                NullAxis direction = frame.Nulls[k];
                double along = direction.Axis.AccurateDot(demands[c]);
                if (direction.Axis.Combination is null ? along != 0 : IsOutside(k, along * along, size, 0, whole, ref undecided))
                {
                    return direction.Axis.ToArray(frame.Dimension);
                }
            }
        }

        return undecided < 0 ? null : throw Undecided(undecided);
    }

    /// <summary>A null direction along which a matrix is positive, or null.</summary>
    /// <inheritdoc cref="FindOutside(VectorList, VectorList, double)" path="/exception"/>
    /// <remarks>The scale is the diagonal that the entries round on, if that is not their own.</remarks>
    public double[]? FindOutside(
        SymmetricMatrix demand, SymmetricMatrix mapped, bool isRounded, bool onlyLast = false, double[]? scale = null, double earlier = 0) =>
        frame.Nulls.Length == 0 ? null
        : demand.StoredFactors is { } factors ? FindOutside(factors, mapped.StoredFactors!, earlier)
        : FindOutsideEntries(onlyLast ? frame.Nulls.Length - 1 : 0, demand, mapped, isRounded, scale, earlier);

    private double[]? FindOutsideEntries(
        int firstNull, SymmetricMatrix demand, SymmetricMatrix mapped, bool isRounded, double[]? scale, double earlier)
    {
        int undecided = -1;
        MatrixEntry[] entries = demand.LowerEntries(), diagonal = demand.DiagonalEntries();
        double size = Math.Abs(mapped.DiagonalEntries().Sum(entry => entry.Value * inverseDiagonal[entry.Row]));
        foreach (int k in Reached(new VectorView([.. diagonal.Select(entry => entry.Row)], [.. diagonal.Select(entry => entry.Value)])))
        {
            (NullAxis direction, Axis z) = (frame.Nulls[k], frame.Nulls[k].Axis);
            if (k < firstNull)
            {
                continue;
            }

            double reach = diagonal.Sum(entry => Math.Abs(z[entry.Row]) * Math.Sqrt(Math.Abs(scale?[entry.Row] ?? entry.Value)));
            double ownError = PsdCheck.Rounding * reach * reach;
            double along = entries.Sum(entry => (entry.Row == entry.Column ? entry.Value : 2 * entry.Value) * z[entry.Row] * z[entry.Column]);
            if (isRounded || direction.IsCoarse)
            {
                ownError = Math.Max(ownError, 10 * tolerance * diagonal.Sum(entry => entry.Value * z[entry.Row] * z[entry.Row]));
            }

            if (z.Combination is null ? along > 0 : IsOutside(k, along, size, ownError, earlier + size, ref undecided))
            {
                return z.ToArray(frame.Dimension);
            }
        }

        return undecided < 0 ? null : throw Undecided(undecided);
    }

    /// <summary>The null directions that share a coordinate with a vector, in ascending order.</summary>
    private ReadOnlySpan<int> Reached(VectorView vector)
    {
        reached.Truncate(0);
        for (int p = 0; p < vector.Length && reached.Count < frame.Nulls.Length; p++)
        {
            (Groups places, int[] nulls) = atCoordinate ??= Index();
            foreach (int place in places[vector.CoordinateAt(p)])
            {
                if (!isReached[nulls[place]])
                {
                    isReached[nulls[place]] = true;
                    reached.Add(nulls[place]);
                }
            }
        }

        foreach (int k in reached.Span)
        {
            isReached[k] = false;
        }

        reached.Span.Sort();
        return reached.Span;
    }

    private (Groups, int[]) Index()
    {
        (Growable<int> coordinates, Growable<int> nulls, isReached) = (default, default, new bool[frame.Nulls.Length]);
        for (int k = 0; k < frame.Nulls.Length; k++)
        {
            Axis axis = frame.Nulls[k].Axis;
            VectorView z = axis.Combination is null ? new(new[] { axis.Coordinate }, new[] { 1.0 }) : axis.View;
            for (int p = 0; p < z.Length; p++)
            {
                if (z.Value[p] != 0)
                {
                    coordinates.Add(z.CoordinateAt(p));
                    nulls.Add(k);
                }
            }
        }

        return (new Groups(coordinates.Span, frame.Dimension), nulls.Span.ToArray());
    }

    /// <summary>
    /// A part is let through on the scale of its own demand. It is a proof only on the scale of the whole target, since that sets the amounts
    /// whose rounding error might cover it. Between the two it is undecided.
    /// </summary>
    private bool IsOutside(int k, double along, double size, double ownError, double whole, ref int undecided)
    {
        NullAxis direction = frame.Nulls[k];
        double nullError = direction.IsCoarse ? Math.Max(100 * tolerance * tolerance, frame.NullError) : frame.NullError;
        if (along <= ownError + (nullError * direction.Length * size))
        {
            return false;
        }

        undecided = k;
        return along > 1e3 * direction.Residue * whole;
    }

    private PrecisionException Undecided(int k) => new(
        $"The data cannot decide whether this step can be covered: along a direction through coordinate {frame.Nulls[k].Axis.Coordinate}, "
        + "both the demand and the variables are as small as their rounding error. Give the matrices more digits, or as factors.");
}
