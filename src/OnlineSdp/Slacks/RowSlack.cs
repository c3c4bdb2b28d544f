using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>The slack of a diagonal problem. Every witness is a row, and no m × m matrix exists.</summary>
internal sealed class RowSlack(DiagonalTarget target, Holdings holdings, SlackNeeds needs, Workspace workspace) : ISlack
{
    /// <summary>The rows of one step rise together in this many passes, so that each purchase is made with all of them in view.</summary>
    private const int Passes = 8;

    private const int MaxWitnessesForRow = 10_000_000;

    private static readonly double[] One = [1];

    private Growable<int> rows = new(16);
    private Growable<double> ratios;
    private int passes;
    private int position;
    private int phase;
    private int witnesses;
    private double cover;

    public Constraint Constraint
    {
        get
        {
            // The sum of a row rounds, so it is met with that much to spare.
            VectorView row = target.Rows[Row];
            return new(row.Index, row.Value, Demand * (1 + (2.3e-16 * (row.Length + 4))), WitnessKind.Row);
        }
    }

    public VectorView Witness => new(rows.Span.Slice(position % rows.Count, 1), One);

    public IShortfall? Shortfall => null;

    public Constraint Seeds => default;

    public double Lack => 0;

    public ReadOnlySpan<int> Weak => default;

    /// <summary>Null: the target finds a row that the box cannot cover when it stages the step.</summary>
    public double[]? Proof => null;

    private int Row => rows[position % rows.Count];

    private double Demand
    {
        get
        {
            int pass = 1 + (position / rows.Count);
            double whole = target.Demand[Row], before = pass < passes ? target.Demand.Before[position % rows.Count] : whole;
            return before + ((whole - before) * pass / passes);
        }
    }

    public void Begin(double bound)
    {
        target.Demand.Changed.CopyTo(rows.Take(target.Demand.Changed.Length));
        Restart(rows.Count > 1 && needs.TakesAnyWitness ? Passes : 1);
    }

    public Verdict Examine()
    {
        while (true)
        {
            for (; position < passes * rows.Count; position++, witnesses = 0)
            {
                cover = target.Rows[Row].Dot(holdings.Amounts.Span);
                if (!(cover >= Constraint.Demand))
                {
                    workspace.Tally.Witnesses++;
                    return Verdict.Violated;
                }
            }

            if (holdings.Phases <= phase)
            {
                return Verdict.Covered;
            }

            // A new phase starts from small amounts, and has to cover every row again.
            for (rows.Truncate(0); rows.Count < target.Dimension;)
            {
                rows.Add(rows.Count);
            }

            Restart(1);
        }
    }

    public void Credit(bool moved)
    {
        if (!moved && cover >= (1 - (1.5 * Contract.BoxSlack)) * Demand)
        {
            (position, witnesses) = (position + 1, 0);
        }
        else if (!moved || ++witnesses > MaxWitnessesForRow)
        {
            throw new PrecisionException($"Covering row {Row} needs numbers outside the range of double precision. Change the units of the data.");
        }
    }

    public void Commit()
    {
    }

    public void Rollback()
    {
    }

    public void Dispose()
    {
    }

    /// <summary>Algorithm 3 takes the row with the least potential for its demand first.</summary>
    private void Restart(int passCount)
    {
        (passes, position, witnesses, phase) = (passCount, 0, 0, Math.Max(holdings.Phases, 1));
        if (rows.Count <= 1 || needs.Box is not { } box)
        {
            return;
        }

        ratios.Take(rows.Count).Clear();
        for (int k = 0; k < rows.Count; k++)
        {
            VectorView row = target.Rows[rows[k]];
            for (int p = 0; p < row.Length; p++)
            {
                ratios[k] += row.Value[p] * box.Cap(row.Index[p]) / target.Demand[rows[k]];
            }
        }

        ratios.Span.Sort(rows.Span);
    }
}
