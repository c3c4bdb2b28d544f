namespace OnlineSdp;

/// <summary>
/// The costs that a policy works with. They are the true ones, except that a free or nearly free variable is lifted to a tiny price:
/// at its true cost the policy would buy so much of it that the rest of Ax would be lost in its rounding error.
/// </summary>
internal sealed class Prices
{
    /// <summary>All lifted variables together, in the amounts that the target could use, cost at most about this share of the optimum.</summary>
    private const double Share = 1e-5;

    /// <summary>Before anything is known of the optimum, a free variable costs this share of the cheapest other one.</summary>
    private const double FirstShare = 1e-6;

    /// <summary>
    /// A positive cost is lifted only to this share of a free variable's price, which is about as low as double precision bears.
    /// The optimum may want a vast amount of a cheap variable for a direction that it barely covers, and a lift would hide that.
    /// </summary>
    private const double ShareOfFree = 1e-4;

    private readonly double[] costs;
    private readonly double[]? units;
    private readonly double cheapest = double.PositiveInfinity;
    private readonly double mean;
    private readonly bool hasFree;
    private double reach;
    private double knownBound;

    /// <summary>
    /// True costs throughout, for a diagonal problem: its rows cannot drown one another, and its free variables are bought outright.
    /// </summary>
    public Prices(CoveringProblem problem)
    {
        (costs, Values, Inverse) = (problem.CostArray, problem.CostArray, new double[problem.Variables]);
        for (int i = 0; i < costs.Length; i++)
        {
            Inverse[i] = costs[i] > 0 && problem.UpperArray[i] > 0 ? 1 / costs[i] : 0;
        }
    }

    /// <param name="problem">The problem.</param>
    /// <param name="units">The natural unit of each variable, in which costs are compared.</param>
    /// <param name="level">The level to start from; 0 for the first.</param>
    public Prices(CoveringProblem problem, double[] units, double level)
    {
        (costs, this.units, Values, Inverse) = (problem.CostArray, units, new double[units.Length], new double[units.Length]);
        for (int i = 0; i < costs.Length; i++)
        {
            cheapest = costs[i] * units[i] > 0 ? Math.Min(cheapest, costs[i] * units[i]) : cheapest;
            mean += costs[i] * units[i] / costs.Length;
            hasFree |= costs[i] == 0 && units[i] > 0;
        }

        cheapest = double.IsFinite(cheapest) ? cheapest : 1;
        SetLevel(level > 0 ? level : FirstShare * cheapest);
    }

    public double[] Values { get; private set; }

    /// <summary>1 / price, and 0 for a variable that a policy must leave alone.</summary>
    public double[] Inverse { get; private set; }

    /// <summary>The price of a free variable's natural unit.</summary>
    public double Level { get; private set; }

    /// <summary>The number of variables whose price is above their cost.</summary>
    public int Lifted { get; private set; }

    public Prices Copy()
    {
        var copy = (Prices)MemberwiseClone();
        (copy.Values, copy.Inverse) = ([.. Values], [.. Inverse]);
        return copy;
    }

    public bool AreFor(double[] currentUnits) => units == currentUnits;

    public bool IsLifted(int variable) => Values[variable] > costs[variable];

    /// <summary>Takes the scale of a new target.</summary>
    /// <param name="unitsNeeded">About how many natural units of every variable would cover it.</param>
    /// <param name="trueBound">A lower bound at the true costs.</param>
    public void Observe(double unitsNeeded, double trueBound) => (reach, knownBound) = (unitsNeeded * costs.Length, trueBound);

    /// <summary>
    /// Lowers the prices if the target has outgrown them, so that the lift and not the costs may be what a bound at these prices measures.
    /// Returns whether it did; the bound must then be found again.
    /// </summary>
    public bool LowerIfOutgrown(double bound, double cost)
    {
        double scale = Math.Max(bound, cost);
        return Lifted > 0 && Level * reach > 1e3 * Share * scale && Follow(scale);
    }

    /// <summary>Follows a lower bound at the current prices. Returns whether any price changed.</summary>
    public bool Follow(double bound)
    {
        if (!(reach > 0))
        {
            return false;
        }

        double least = Math.Min(FirstShare * cheapest, knownBound > 0 ? Share * knownBound / reach : double.PositiveInfinity);
        double level = Math.Max(least, Share * Math.Min(bound / reach, mean));
        if ((level < 8 * Level && level > Level / 8) || (!hasFree && ShareOfFree * Math.Max(level, Level) <= cheapest))
        {
            return false;
        }

        SetLevel(level);
        return true;
    }

    public void SetLevel(double level)
    {
        (Level, Lifted) = (level, 0);
        for (int i = 0; i < units?.Length; i++)
        {
            Values[i] = units[i] > 0 ? Math.Max(costs[i], (costs[i] > 0 ? ShareOfFree : 1) * level / units[i]) : costs[i];
            Inverse[i] = units[i] > 0 ? 1 / Values[i] : 0;
            Lifted += IsLifted(i) ? 1 : 0;
        }
    }
}
