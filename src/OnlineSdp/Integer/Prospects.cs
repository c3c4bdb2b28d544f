using OnlineSdp.Targets;

namespace OnlineSdp.Integer;

/// <summary>For each variable of a diagonal problem, the number of its rows that have no demand yet. It decides between equal offers.</summary>
internal sealed class Prospects(int variables) : ITransactional
{
    private JournalArray? counts;
    private bool isKept;

    public double this[int variable] => counts?[variable] ?? 0;

    /// <summary>Follows a staged step. The counts depend on the target alone, so a checkpoint does not hold them.</summary>
    public void Follow(DiagonalTarget target, StepData step)
    {
        JournalArray demand = target.Demand;
        if (counts is null)
        {
            counts = new JournalArray(variables);
            for (int j = 0; j < target.Dimension; j++)
            {
                Add(counts, target.Rows[j], demand[j] == 0 ? 1 : 0);
            }

            return;
        }

        for (int k = 0; k < demand.Changed.Length; k++)
        {
            int j = demand.Changed[k];
            Add(counts, target.Rows[j], (demand[j] == 0 ? 1 : 0) - (step.Growth is null && demand.Before[k] == 0 ? 1 : 0));
        }
    }

    /// <summary>Forgets the counts, when the problem is not diagonal.</summary>
    public void Clear() => counts = null;

    public void Commit()
    {
        counts?.Commit();
        isKept = counts is not null;
    }

    public void Rollback()
    {
        counts = isKept ? counts : null;
        counts?.Rollback();
        isKept = counts is not null;
    }

    private static void Add(JournalArray counts, VectorView row, int change)
    {
        for (int p = 0; p < row.Length && change != 0; p++)
        {
            counts[row.Index[p]] += change;
        }
    }
}
