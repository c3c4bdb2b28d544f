using System.Runtime.CompilerServices;

namespace OnlineSdp.Diagnostics;

/// <summary>A sum of tallies. It holds whole numbers only, so that the order of summing cannot make a total fall.</summary>
internal struct WorkTotals
{
    public long Steps;
    public long Witnesses;
    public long Refactorisations;
    public long Eigenproblems;
    public long SlackUpdates;
    public StageTicks Ticks;

    public void Add(Tally tally)
    {
        Steps += tally.Steps;
        Witnesses += tally.Witnesses;
        Refactorisations += tally.Refactorisations;
        Eigenproblems += tally.Eigenproblems;
        SlackUpdates += tally.SlackUpdates;
        for (int stage = 0; stage < Tally.Stages; stage++)
        {
            Ticks[stage] += tally.Ticks[stage];
        }
    }

    [InlineArray(Tally.Stages)]
    public struct StageTicks
    {
        private long first;
    }
}
