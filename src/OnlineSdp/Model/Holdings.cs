namespace OnlineSdp;

/// <summary>What has been bought. A policy writes it; the slack and the dual read it, and need to know nothing else of the policy.</summary>
internal sealed class Holdings : ITransactional
{
    private readonly CoveringProblem problem;
    private IndexSet[] watchers = [];
    private (double Cost, int Phases, Prices Prices, double Level) kept;

    /// <param name="problem">The variables.</param>
    /// <param name="hasPhases">Whether the amounts that have to cover are less than the solution.</param>
    public Holdings(CoveringProblem problem, bool hasPhases)
    {
        (this.problem, Solution, Prices) = (problem, new(problem.Variables), new(problem));
        (Amounts, kept.Prices) = (hasPhases ? new(problem.Variables) : Solution, Prices);
        Solution.Restore(problem.Owned);
        Amounts.Restore(problem.Owned);
    }

    /// <summary>The x that the caller sees.</summary>
    public JournalArray Solution { get; }

    /// <summary>The vector that has to cover the target. It is at most the solution.</summary>
    public JournalArray Amounts { get; }

    /// <summary>c · x, at the true costs.</summary>
    public double Cost { get; private set; }

    /// <summary>The number of phases begun. The amounts fall back when it changes.</summary>
    public int Phases { get; set; }

    public Prices Prices { get; set; }

    /// <summary>What the caller has advised, if anything. It changes only between steps.</summary>
    public Advice? Advice { get; set; }

    /// <summary>Raises the solution to a value, if it is below.</summary>
    public void Publish(int variable, double value)
    {
        if (value > Solution[variable])
        {
            Cost += problem.CostArray[variable] * (value - Solution[variable]);
            Solution[variable] = value;
            foreach (IndexSet raised in watchers)
            {
                raised.Add(variable);
            }
        }
    }

    /// <summary>From now on, adds each variable that rises to a set.</summary>
    public IndexSet Watch() => (watchers = [.. watchers, new(problem.Variables)])[^1];

    public void Unwatch(IndexSet raised) => watchers = Array.FindAll(watchers, other => other != raised);

    public void Commit()
    {
        Solution.Commit();
        Amounts.Commit();
        kept = (Cost, Phases, Prices, Prices.Level);
    }

    public void Rollback()
    {
        Solution.Rollback();
        Amounts.Rollback();
        (Cost, Phases, Prices) = (kept.Cost, kept.Phases, kept.Prices);
        if (kept.Level != Prices.Level)
        {
            Prices.SetLevel(kept.Level);
        }
    }

    /// <summary>Replaces the solution, outside any step.</summary>
    public void Restore(ReadOnlySpan<double> solution, double cost)
    {
        Solution.Restore(WithOwned(solution));
        Cost = cost;
        BinaryIO.Require(Math.Abs(Scans.Dot(solution, problem.Costs) - cost) <= 1e-6 * cost, "the cost");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteAmounts(Solution.Span);
        writer.Write(Cost);
        writer.Write(Phases);
        if (Amounts != Solution)
        {
            writer.WriteAmounts(Amounts.Span);
        }
    }

    public void Read(BinaryReader reader)
    {
        Restore(reader.ReadAmounts(problem.Variables), reader.ReadAmount());
        Phases = reader.ReadIndex(int.MaxValue / 2);
        if (Amounts != Solution)
        {
            Amounts.Restore(WithOwned(reader.ReadAmounts(problem.Variables)));
        }

        for (int i = 0; i < problem.Variables; i++)
        {
            BinaryIO.Require(Amounts[i] <= Solution[i] && Solution[i] <= problem.UpperArray[i], "the solution");
        }
    }

    private double[] WithOwned(ReadOnlySpan<double> amounts) => [.. amounts.ToArray().Zip(problem.OwnedArray, Math.Max)];
}
