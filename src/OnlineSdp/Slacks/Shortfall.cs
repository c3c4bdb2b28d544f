using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>
/// Tries purchases on the arrival that a feed has in hand. A small working set is tried on its block of the slack's inverse, and a large one by
/// factoring the slack with it added. Where the arrival's blocks are small, nothing outside them is touched.
/// </summary>
internal sealed class Shortfall(ArrivalFeed feed, MatrixTarget target, Holdings holdings, Workspace workspace) : IShortfall, IDisposable
{
    /// <summary>About how often a working set is tried.</summary>
    private const int Tries = 8;

    private readonly ArrivalRegion region = new(workspace);
    private readonly GramTrial gram = new(workspace);
    private readonly FactorTrial factored = new(workspace);
    private readonly CandidateScan scan = new(workspace);
    private readonly VectorList arrival = new();
    private Growable<double> direction;
    private Growable<double> residual;
    private Trial chosen;
    private Trial tried;
    private bool isSolved;

    private enum Trial
    {
        None,
        Gram,
        Factor,
    }

    public double Quadratic => feed.Quadratic;

    public bool IsSeparate => feed.Slack.Demand != target.Sum;

    public ReadOnlySpan<int> Variables => region.Variables;

    public int Dimension => region.Dimension;

    public int Capacity
    {
        get
        {
            // All variables are tried only where scoring them is no dearer than a factorisation.
            int capacity = 16;
            bool isCheap = !region.IsLocal && Matrices.Size * Tally.StreamedFlop * 4 < feed.Slack.Work.Factor;
            while (capacity < Variables.Length && (!isCheap || 4 * GramWork(capacity) < FactorWork(capacity)))
            {
                capacity += capacity / 2;
            }

            return Variables.Length <= 16 ? 0 : capacity;
        }
    }

    /// <summary>The v that was used last, on the arrival's blocks if they are small.</summary>
    public VectorView Witness => region.IsLocal ? region.Restrict(Direction()) : new(Direction());

    private MatrixSet Matrices => target.Space.Matrices;

    public void Begin()
    {
        arrival.Clear();
        arrival.Reserve(1, Matrices.Dimension);
        arrival.AddCopy(feed.Arrival);
        arrival.Scale(Math.Sqrt(feed.Share));
        region.Begin(Matrices, arrival, feed.Slack.Inverse);
        (chosen, tried, isSolved) = (Trial.None, Trial.None, false);
        factored.Forget();
    }

    public bool TryGetPair(ReadOnlySpan<double> inversePrices, out Pair pair)
    {
        pair = default;
        VectorView g = arrival[0];
        if (g.Length != 2 || region.Dimension != 2 || region.BlockCount != 2)
        {
            return false;
        }

        MatrixView k = region.Inverse();
        double determinant = (k[0, 0] * k[1, 1]) - (k[0, 1] * k[0, 1]);
        pair = new(End(g.CoordinateAt(0), (k[1, 1] / determinant) - (g.Value[0] * g.Value[0]), inversePrices),
            End(g.CoordinateAt(1), (k[0, 0] / determinant) - (g.Value[1] * g.Value[1]), inversePrices),
            (-k[0, 1] / determinant) - (g.Value[0] * g.Value[1]));
        return determinant > 1e-10 * k[0, 0] * k[1, 1] && pair.First.Variable >= 0 && pair.Second.Variable >= 0;
    }

    public int FindBest(ReadOnlySpan<double> inversePrices, double least, Span<int> variables, Span<double> values)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        ReadOnlySpan<double> v = Direction();
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Scores);
        workspace.Tally.Witnesses++;
        var among = new Candidates(Variables, inversePrices, holdings.Amounts.Span, target.Problem.HasBounds ? target.Problem.UpperBounds : default);
        return scan.FindBest(target.Space, v, among, least, variables, values);
    }

    public void Choose(ReadOnlySpan<int> variables)
    {
        Direction();
        bool isSmall = gram.TryList(Matrices, arrival[0], variables, region.IsLocal ? 2048 : LargestGram());
        chosen = isSmall ? Trial.Gram : Trial.Factor;
        if (isSmall)
        {
            region.Gram(gram.Vectors, gram.Products());
        }
        else
        {
            factored.Choose(feed, Matrices, variables);
        }
    }

    public double Try(ReadOnlySpan<double> amounts, Span<double> scores)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        double q = chosen == Trial.Gram ? gram.Try(amounts, scores) : factored.Try(arrival[0], amounts, scores);
        (tried, isSolved) = double.IsFinite(q) ? (chosen, false) : (Trial.None, false);
        return q;
    }

    public void Dispose() => factored.Dispose();

    private ReadOnlySpan<double> Direction()
    {
        Span<double> v = direction.Take(Matrices.Dimension);
        if (!isSolved && tried == Trial.Factor)
        {
            factored.Direction.CopyTo(v);
        }
        else if (!isSolved)
        {
            Span<double> left = residual.Take(Matrices.Dimension);
            region.Clear(left);
            arrival[0].AddTo(1, left);
            if (tried == Trial.Gram)
            {
                gram.SubtractFlows(left);
            }

            region.Solve(left, v);
        }

        isSolved = true;
        return v;
    }

    private PairEnd End(int coordinate, double slack, ReadOnlySpan<double> inversePrices)
    {
        var best = new PairEnd(-1, 0, slack);
        foreach (int i in Matrices.Blocks.Variables(Matrices.Blocks.Of(coordinate)))
        {
            double cover = Matrices.Trace(i), value = holdings.Amounts[i] < target.Problem.UpperArray[i] ? cover * inversePrices[i] : 0;
            best = value > (best.Variable < 0 ? 0 : best.Cover * inversePrices[best.Variable]) ? new(i, cover, slack) : best;
        }

        return best;
    }

    private int LargestGram()
    {
        int size = 8;
        while (size < 4096 && GramWork(size) < FactorWork(size))
        {
            size += size / 4;
        }

        return size;
    }

    private double GramWork(double size)
    {
        double solve = feed.Slack.Work.Solve / (feed.Slack.Demand.Kind.IsSparse ? 4 : 8);
        return (size * solve * (1 + (size / 200))) + (Tries * size * (30 + (size * (1 + (Tally.DenseFlop * size / 3)))));
    }

    private double FactorWork(double size)
    {
        double assembly = feed.Slack.Demand.Kind.IsSparse ? 20 : 2 * Tally.DenseFlop * Math.Pow(Matrices.Dimension + 20, 2);
        return Tries * (feed.Slack.Work.Factor + feed.Slack.Work.Solve + Matrices.Count + (size * assembly));
    }
}
