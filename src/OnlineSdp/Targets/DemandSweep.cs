namespace OnlineSdp.Targets;

/// <summary>
/// Goes through the demands that a step must cover. That is its own alone, unless earlier ones can have lost cover: to a new dimension, or to a
/// purchase of a matrix that is not quite semidefinite. Then it goes round all of them, until a whole round has bought nothing that matters.
/// </summary>
internal struct DemandSweep(MatrixTarget target)
{
    private int demand = target.LeadDemand;
    private int left = target.IsGrowing ? target.Separate.Count : 0;

    public readonly bool IsSeparate => demand >= 0;

    /// <summary>Puts the step's own demand in hand.</summary>
    public readonly void Begin()
    {
        if (IsSeparate)
        {
            target.Recall(demand);
        }
    }

    /// <summary>Puts the next demand in hand, after the last is covered. False when there is none.</summary>
    /// <param name="hasBought">Whether covering the last took a purchase.</param>
    public bool MoveNext(bool hasBought)
    {
        left = hasBought && target.Space.IsRounded ? target.Separate.Count : left;
        while (left-- > 0)
        {
            demand = demand + 1 < target.Separate.Count ? demand + 1 : -1;
            Begin();
            if (target.Demand(IsSeparate).IsPositive)
            {
                return true;
            }
        }

        return false;
    }
}
