using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Finds the blocks that a demand reaches while Ax is empty in them, and a few variables that make each definite.</summary>
internal sealed class BareBlocks(MatrixTarget target, Holdings holdings, Workspace workspace)
{
    private JournalArray isSpanned = new(0);
    private MatrixSet? knownFor;
    private Growable<int> seeds = new(16);
    private int position;
    private double bound;

    /// <summary>The variables for the block that was found last, and a lower bound on what its demand costs.</summary>
    public Constraint Seeds => new(seeds.Span, default, bound);

    private MatrixSet Matrices => target.Space.Matrices;

    /// <summary>Starts on a demand.</summary>
    public void Begin()
    {
        position = 0;
        if (knownFor == Matrices)
        {
            return;
        }

        // What is owned need not span the coordinates that it touches.
        double[] owned = target.Problem.OwnedArray, counted = [.. holdings.Amounts.Span];
        if (target.Problem.HasOwned && target.Space.FrameOf(counted, target.Problem.Tolerance, workspace).Nulls.Any(direction =>
            direction.Axis.Combination is not null))
        {
            Scans.AddMultiple(-1, owned, counted);
        }

        double[] cover = Matrices.Diagonal(counted), spanned = new double[Matrices.Blocks.Count];
        Array.Fill(spanned, 1);
        for (int j = 0; j < cover.Length; j++)
        {
            spanned[Matrices.Blocks.Of(j)] *= cover[j] > 0 ? 1 : 0;
        }

        (isSpanned, knownFor) = (new(spanned.Length), Matrices);
        isSpanned.Restore(spanned);
    }

    public bool TryFindNext(TargetSum demand)
    {
        // A growth can join blocks, and so bring an old demand into a bare one.
        for (int count = target.IsGrowing ? demand.Dimension : demand.Diagonal.Changed.Length; position < count; position++)
        {
            int j = target.IsGrowing ? position : demand.Diagonal.Changed[position], block = Matrices.Blocks.Of(j);
            if (demand.Diagonal[j] > 0 && isSpanned[block] == 0)
            {
                isSpanned[block] = 1;
                Choose(block, demand);
                return true;
            }
        }

        return false;
    }

    public void Commit() => isSpanned.Commit();

    public void Rollback() => isSpanned.Rollback();

    private void Choose(int block, TargetSum demand)
    {
        ReadOnlySpan<int> coordinates = Matrices.Blocks.Coordinates(block), variables = Matrices.Blocks.Variables(block);

        if (coordinates is [int only])
        {
            (int best, double value) = (0, 0);
            foreach (int i in variables)
            {
                (best, value) = Matrices.Trace(i) * InversePrice(i) is var own && own > value ? (i, own) : (best, value);
            }

            seeds.Take(value > 0 ? 1 : 0).Fill(best);
            bound = demand.Diagonal[only] / value;
        }
        else
        {
            ChooseSpanning([.. coordinates], [.. variables], demand);
        }
    }

    private double InversePrice(int variable) => target.Problem.OwnedArray[variable] > 0 ? 0 : holdings.Prices.Inverse[variable];

    private void ChooseSpanning(int[] support, int[] members, TargetSum demand)
    {
        bool isWhole = support.Length == Matrices.Dimension && members.Length == Matrices.Count;
        MatrixSet part = isWhole ? Matrices : Matrices.Restricted(members, support);
        double[] weights = Array.ConvertAll(members, InversePrice), scores = new double[members.Length];

        // The bound of a diagonal dual.
        double[] y = Frames.Balance.Reciprocals(part.Diagonal(weights));
        part.DiagonalScores(y, scores);
        bound = support.Select((j, p) => Math.Max(0, demand.Diagonal[j]) * y[p]).Sum() / Scans.DotAndLargestProduct(scores, weights, weights).Largest;
        seeds.Truncate(0);
        foreach (int p in bound is > 0 and < double.PositiveInfinity ? SpanningSet.Choose(part, weights, workspace) : [])
        {
            seeds.Add(members[p]);
        }
    }
}
