using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>Decides when a solver runs the ascent, for which demands, and for how long. It counts work and not time, so that runs repeat.</summary>
internal sealed class AscentSchedule(MatrixTarget target, Holdings holdings, Transaction journal, Workspace workspace) : IDisposable
{
    /// <summary>An ascent is due when the cost has grown by this factor, and there is work to spare for one.</summary>
    private const double Interval = 1.5;

    /// <summary>The ascents that are not asked for get this share of the other work, and an allowance that is enough for a small problem.</summary>
    private const double Share = 0.04, Allowance = 2e6;

    /// <summary>On request, all ascents together may have this share of the other work.</summary>
    private const double ShareOnRequest = 0.3;

    /// <summary>An ascent ends when four rounds gain less than this share.</summary>
    private const double LeastGain = 0.004;

    private const int LeastRounds = 8, MostRounds = 200;

    private readonly JournalValue<(double Cost, double Work, double RoundWork, int Buyers)> saved = journal.Value<(double, double, double, int)>();

    /// <summary>The separate demands that something was bought for, in order. They are the likeliest to bind.</summary>
    private Growable<int> buyers;

    private DualAscent? ascent;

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
        && Credit(Share) > LeastRounds * Math.Max(saved.Value.RoundWork, DualAscent.RoundWork(target, DualAscent.UsualLanes(target)));

    public DualAscent RunWithinBudget(bool isRequested) => Run(double.PositiveInfinity, Credit(isRequested ? ShareOnRequest : Share));

    /// <summary>
    /// For the guard, which would otherwise buy at the paper's rates. That is dear, so it is worth going on for as long as the bound rises.
    /// </summary>
    public DualAscent RunUntil(double goal) => Run(goal, double.PositiveInfinity);

    public void Dispose() => ascent?.Dispose();

    private double Credit(double share) => Allowance + (share * (workspace.Tally.Work - saved.Value.Work)) - saved.Value.Work;

    private DualAscent Run(double goal, double budget)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        double start = workspace.Tally.Work, earlier = 0;
        ascent ??= new(target, holdings, workspace) { IsRough = true };
        ChooseLanes(ascent.Lanes);
        ascent.Start();
        ascent.Weights.Momentum = AscentWeights.FirstMomentum;
        int rounds = 0;

        // Passing the goal by a factor leaves the guard room for the next steps.
        while (ascent.Lanes.Count > 0 && rounds < MostRounds && ascent.Bound < 3 * goal
            && (rounds < LeastRounds || workspace.Tally.Work - start < budget) && ascent.TryRound())
        {
            // While the weights settle, the bound may rest for some rounds.
            bool isNear = ascent.Bound > goal || ascent.Weights.Gap < 0.15 || rounds >= 3 * LeastRounds;
            if (++rounds % 4 == 0 && isNear && ascent.Bound < (ascent.Bound > goal ? 1.2 : 1 + LeastGain) * earlier)
            {
                break;
            }

            // One overshooting weight holds the whole bound down.
            ascent.Weights.Momentum *= rounds % 4 == 0 && ascent.Bound <= earlier ? 0.3 : 1;
            earlier = rounds % 4 == 0 ? ascent.Bound : earlier;
        }

        double work = workspace.Tally.Work - start;
        saved.Value = (holdings.Cost, saved.Value.Work + work, work / Math.Max(rounds, 1), saved.Value.Buyers);
        return ascent;
    }

    /// <summary>The demands that took purchases come first, and of each kind the latest.</summary>
    private void ChooseLanes(DemandLanes lanes)
    {
        lanes.Begin(DualAscent.UsualLanes(target), (int)Math.Clamp(2e6 / Math.Max(1, target.Space.Dimension), 16, 256));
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
