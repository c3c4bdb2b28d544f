using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>How far the kept inverse got with a demand.</summary>
internal enum Finding
{
    Covered,

    /// <summary>An arrival is not covered, and is the shortfall. The feed goes on after a credit.</summary>
    Short,

    /// <summary>The slack is thin at one coordinate. The feed goes on after a credit.</summary>
    Weak,

    /// <summary>An arrival is certainly not covered, and the policy wants a witness from the exact test.</summary>
    Violated,

    /// <summary>The inverse is missing, or cannot tell.</summary>
    Undecided,
}

/// <summary>
/// Takes a demand into the slack S as arrivals g gᵀ. One is covered when q = gᵀS⁻¹g is below 1. A separate demand is taken out again afterwards.
/// </summary>
internal sealed class ArrivalFeed : IDisposable
{
    /// <summary>An arrival is taken below this q when the policy has had its turn, and a separate one always.</summary>
    private const double BarelyQuiet = 0.99999;

    /// <summary>After a purchase for it, an arrival is taken below this q.</summary>
    private const double QuietAfterPurchase = 0.998;

    /// <summary>A large demand that is not covered goes in this many equal passes, so that each purchase is made with all of it in view.</summary>
    private const int Passes = 6;

    private readonly MatrixTarget target;
    private readonly bool isSeparate;
    private readonly SlackNeeds needs;
    private readonly Workspace workspace;
    private readonly VectorList owed = new();
    private VectorList columns = new();
    private Growable<double> absorbed = new(16);
    private int passes;
    private int position;
    private double limit;
    private bool isBordered;
    private bool isLost;

    public ArrivalFeed(MatrixTarget target, bool isSeparate, Holdings holdings, SlackNeeds needs, Workspace workspace)
    {
        (this.target, this.isSeparate, this.needs, this.workspace) = (target, isSeparate, needs, workspace);
        Slack = new(target, isSeparate, holdings, needs, workspace);
        Shortfall = new(this, target, holdings, workspace);
    }

    public KeptSlack Slack { get; }

    public Shortfall Shortfall { get; }

    /// <summary>Whether the arrival in hand stands for a new row, and so is no demand that purchases can be tried on.</summary>
    public bool IsBordered => isBordered;

    public bool IsLarge { get; private set; }

    /// <summary>The arrival in hand is this share of g gᵀ.</summary>
    public double Share => 1.0 / passes;

    public VectorView Arrival => columns[position % columns.Count];

    /// <summary>Its q.</summary>
    public double Quadratic { get; private set; }

    public Weakness Weakness { get; private set; }

    private KeptInverse Inverse => Slack.Inverse;

    private double Quiet => isSeparate ? BarelyQuiet : needs.Quiet;

    public void Begin()
    {
        (passes, position, limit, IsLarge, isBordered) = (1, 0, Quiet, false, Slack.Follow());
        isLost = !(isBordered ? TryBeginGrowth() : TryBeginIncrement());
    }

    public Finding Examine()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Probe);
        for (; !isLost; (position, limit) = (position + 1, Quiet))
        {
            if (Slack.TakeWeakest() is { } weakness)
            {
                Weakness = weakness;
                return Finding.Weak;
            }

            if (position == passes * columns.Count)
            {
                return TryFinish() ? Finding.Covered : Finding.Undecided;
            }

            Finding finding = Absorb();
            if (finding == Finding.Short && IsLarge && passes == 1)
            {
                StartPasses();
            }
            else if (finding != Finding.Covered)
            {
                return finding;
            }
        }

        return Finding.Undecided;
    }

    public void Credit(bool moved)
    {
        isLost = !moved && Quadratic >= BarelyQuiet;
        limit = moved ? Math.Max(limit, QuietAfterPurchase) : BarelyQuiet;
    }

    /// <summary>Ends a demand that something else has settled, which may have left it in the inverse.</summary>
    public void Abandon()
    {
        if (isSeparate)
        {
            Slack.Invalidate();
        }
    }

    /// <summary>Forms the slack as it is before the arrival in hand.</summary>
    public void WriteTo(SumMatrix into) => Slack.WriteTo(into, columns, absorbed.Span);

    public void Dispose()
    {
        Shortfall.Dispose();
        Slack.Dispose();
    }

    private bool TryBeginIncrement()
    {
        if (Slack.Demand.Columns is null)
        {
            return false;
        }

        columns = Slack.Demand.Columns;
        absorbed.Take(columns.Count).Clear();
        IsLarge = needs.TakesAnyWitness && columns.Count > 1 && IsMuchOfTheTarget();
        return (Slack.IsValid && (!needs.Credits || Slack.TryCredit()) && !Slack.IsUnfit()) || TryRefactor();
    }

    /// <summary>The slack takes the new diagonal entry larger than it is, and the difference arrives as a demand.</summary>
    private bool TryBeginGrowth()
    {
        (columns = owed).Clear();
        if (target.Space.Dimension == target.CommittedSpace.Dimension)
        {
            return true;
        }

        double debt = Slack.Border();
        owed.Append(target.CommittedSpace.Dimension, Math.Sqrt(debt));
        owed.EndVector();
        absorbed.Take(1)[0] = -1;
        return double.IsFinite(debt + Inverse.Drift.Value);
    }

    /// <summary>A large demand is first tried as a whole, in case it is covered. This starts it again.</summary>
    private void StartPasses()
    {
        absorbed.Span.Clear();
        (isLost, passes, position) = (position > 0 && !TryRefactor(), Passes, -1);
    }

    /// <summary>An inverse that has drifted, or that left out a purchase of a matrix which is not quite PSD, proves nothing: the data must.</summary>
    private bool TryFinish()
    {
        double residual = Slack.Demand.Residual;
        Inverse.AddError(residual);
        bool isTrusted = (!needs.Credits || Slack.TryCredit())
            && (Slack.IsTrusted || (!isBordered && residual == 0 && Slack.TryAudit(columns, absorbed.Span)));
        if (!isTrusted || (target.Space.IsRounded && !Slack.Uncredited.IsEmpty))
        {
            isTrusted = Slack.TryRefactor();
            Abandon();
            return isTrusted;
        }

        for (int k = 0; isSeparate && k < columns.Count; k++)
        {
            if (absorbed[k] > 0)
            {
                Inverse.Probe(columns[k]);
                Inverse.Change(columns[k], absorbed[k]);
            }
        }

        return true;
    }

    /// <summary>Refactors in mid-step. An inverse with few correct digits would give witnesses that waste money, so it counts as a failure.</summary>
    private bool TryRefactor() => Slack.TryRefactor(columns, absorbed.Span) && Inverse.Drift.Value < 1e-3 && !Slack.HasDecayed;

    private bool IsMuchOfTheTarget()
    {
        double size = 0;
        for (int k = 0; k < columns.Count; k++)
        {
            size += columns[k].WeightedSquares(target.Space.InverseDiagonal);
        }

        return size > 0 && (isSeparate || size > 0.1 * target.Size);
    }

    private Finding Absorb()
    {
        bool isCurrent = !needs.Credits || Slack.TryCredit();
        if (!(isCurrent && (Slack.IsTrusted || Inverse.Changes == 0 || Slack.TryAudit(columns, absorbed.Span))) && !TryRefactor())
        {
            return Finding.Undecided;
        }

        workspace.Cancellation.ThrowIfCancellationRequested();
        double q = Quadratic = Share * Inverse.Probe(Arrival);
        if (Inverse is LocalInverse { IsWorn: true } && TryRefactor())
        {
            q = Quadratic = Share * Inverse.Probe(Arrival);
        }

        if (q >= 0 && q < limit)
        {
            // Nothing is tested against the slack after a separate demand's last arrival.
            if (!isSeparate || position + 1 < passes * columns.Count)
            {
                Inverse.Change(Arrival, -Share);
                absorbed[position % columns.Count] += Share;
            }

            return Finding.Covered;
        }

        if (needs.TakesAnyWitness && q > 0 && double.IsFinite(q))
        {
            Shortfall.Begin();
            return Finding.Short;
        }

        return q > 1.001 && !needs.TakesAnyWitness && Slack.IsTrusted ? Finding.Violated : Finding.Undecided;
    }
}
