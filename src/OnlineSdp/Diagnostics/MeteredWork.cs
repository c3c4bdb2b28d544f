namespace OnlineSdp.Diagnostics;

/// <summary>
/// Enters one solver's tally in the totals of the process. A listener reads the tallies when it collects, so a step publishes nothing.
/// The finalizer takes a solver that was never disposed off the list.
/// </summary>
internal sealed class MeteredWork : IDisposable, IShared
{
    private static readonly Lock Gate = new();
    private static readonly HashSet<Tally> Live = [];
    private static WorkTotals retired;
    private static bool hasMeter;

    private readonly Tally tally;

    public MeteredWork(Tally tally)
    {
        this.tally = tally;
        bool isFirst;
        lock (Gate)
        {
            Live.Add(tally);
            (isFirst, hasMeter) = (!hasMeter, true);
        }

        if (isFirst)
        {
            SolverMeter.Start();
        }
    }

    ~MeteredWork() => Retire();

    public static int Solvers
    {
        get
        {
            lock (Gate)
            {
                return Live.Count;
            }
        }
    }

    /// <summary>The work of every solver so far. It never falls.</summary>
    public static WorkTotals Totals()
    {
        lock (Gate)
        {
            WorkTotals totals = retired;
            foreach (Tally running in Live)
            {
                totals.Add(running);
            }

            return totals;
        }
    }

    public void Dispose()
    {
        Retire();
        GC.SuppressFinalize(this);
    }

    private void Retire()
    {
        lock (Gate)
        {
            if (Live.Remove(tally))
            {
                retired.Add(tally);
            }
        }
    }
}
