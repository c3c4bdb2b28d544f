using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>Decides when a solver runs the ascent, for which demands, and for how long. It counts work and not time, so that runs repeat.</summary>
internal sealed class AscentPlan(MatrixTarget target, Holdings holdings, Transaction journal, Workspace workspace) : IDisposable
{
    /// <summary>An ascent is due when the cost has grown by this factor, and there is work to spare for one.</summary>
    private const double Interval = 1.5;

    /// <summary>The ascents that are not asked for get this share of the other work, and an allowance that is enough for a small problem.</summary>
    private const double Share = 0.08, Allowance = 2e6;

    private const int LeastRounds = 8, MostRounds = 100;

    private readonly JournalValue<(double Cost, double Work, double RoundWork, int Buyers)> saved = journal.Value<(double, double, double, int)>();

    /// <summary>The separate demands that something was bought for, in order. They are the likeliest to bind.</summary>
    private Growable<int> buyers;

    private DualAscent? ascent;

    private double Credit => Allowance + (Share * (workspace.Tally.Work - saved.Value.Work)) - saved.Value.Work;

    private int SummedLanes => (int)Tune.Get("LANES", target.Space.Matrices.Blocks.Largest <= 8 ? 8 : 32);

    public void NotePurchase()
    {
        buyers.Truncate(saved.Value.Buyers);
        if (target.LeadDemand >= 0 && (buyers.Count == 0 || buyers[buyers.Count - 1] < target.LeadDemand))
        {
            buyers.Add(target.LeadDemand);
            saved.Value.Buyers++;
        }
    }

    public bool IsDue() => target.HasDemand && holdings.Cost > Interval * saved.Value.Cost
        && Credit > LeastRounds * Math.Max(saved.Value.RoundWork, DualAscent.RoundWork(target, SummedLanes));

    public DualAscent RunWithinBudget() => Run(double.PositiveInfinity, Credit);

    /// <summary>For the guard, which would otherwise buy at the paper's rates. That is dear, so it is worth going on for as long as the bound rises.</summary>
    public DualAscent RunUntil(double goal) => Run(goal, double.PositiveInfinity);

    public void Dispose() => ascent?.Dispose();

    private DualAscent Run(double goal, double budget)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        double start = workspace.Tally.Work, earlier = 0;
        ascent ??= new(target, holdings, workspace);
        ChooseLanes(ascent.Lanes);
        ascent.Start();
        int rounds = 0;

        // Passing the goal by a factor leaves the guard room for the next steps.
        while (ascent.Lanes.Count > 0 && rounds < MostRounds && ascent.Bound < 3 * goal && (rounds < LeastRounds || workspace.Tally.Work - start < budget)
            && !double.IsNaN(ascent.Round()))
        {
            if (++rounds % 4 == 0 && ascent.Bound < (ascent.Bound > goal ? 1.2 : 1.002) * earlier)
            {
                break;
            }

            earlier = rounds % 4 == 0 ? ascent.Bound : earlier;
        }

        double work = workspace.Tally.Work - start;
        saved.Value = (holdings.Cost, saved.Value.Work + work, work / Math.Max(rounds, 1), saved.Value.Buyers);
        if (Tune.Get("LOG", 0) > 0) { Console.Error.WriteLine($"ascent cost {holdings.Cost:G5} goal {goal:G4} bound {ascent.Bound:G5} rounds {rounds} lanes {ascent.Lanes.Count} work {work / 1e6:F1} of {workspace.Tally.Work / 1e6:F1}"); }
        return ascent;
    }

    /// <summary>The demands that took purchases come first, and of each kind the latest.</summary>
    private void ChooseLanes(DemandLanes lanes)
    {
        lanes.Begin(SummedLanes, (int)Math.Clamp(4e6 / Math.Max(1, target.Space.Dimension), 16, 256));
        buyers.Truncate(saved.Value.Buyers);
        int lead = target.LeadDemand;
        if (lead >= 0)
        {
            lanes.TryAdd(lead);
        }

        for (int k = buyers.Count - 1; k >= 0; k--)
        {
            _ = buyers[k] != lead && lanes.TryAdd(buyers[k]);
        }

        for (int demand = target.Separate.Count - 1; demand >= 0; demand--)
        {
            _ = demand != lead && buyers.Span.BinarySearch(demand) < 0 && lanes.TryAdd(demand);
        }
    }
}
