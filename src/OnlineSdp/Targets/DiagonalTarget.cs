using OnlineSdp.Frames;

namespace OnlineSdp.Targets;

/// <summary>A target for which everything so far is diagonal: a covering LP. A step costs as much as the rows that it touches.</summary>
internal sealed class DiagonalTarget(CoveringProblem original, SeparateDemands separate) : ITarget
{
    private CoveringProblem? grown;
    private int keptDimension = original.Dimension;

    /// <summary>Once there are separate demands: B's diagonal, each row's largest separate demand, and the number of that demand.</summary>
    private (JournalArray Sum, JournalArray Alone, JournalArray Owners, Transaction All)? parts;

    public DiagonalRows Rows { get; } = new(original.Matrices);

    /// <summary>
    /// The most that B or a separate demand asks of each row. Its changed entries are the rows of the last step, until the next one is staged.
    /// </summary>
    public JournalArray Demand { get; } = new(original.Dimension);

    /// <summary>The problem before any growth, which has the same costs and bounds.</summary>
    public CoveringProblem Original => original;

    public int Dimension => Rows.Count;

    public int Variables => original.Variables;

    public CoveringProblem Problem =>
        Dimension == original.Dimension ? original : grown ??= original.WithMatrices(Rows.Extend(original.Matrices), isRounded: false);

    public double[]? Units => null;

    public double UnitsNeeded => 0;

    public bool HasDemand => false;

    public SeparateDemands Separate => separate;

    /// <summary>The diagonal of B.</summary>
    public JournalArray Sum => parts?.Sum ?? Demand;

    /// <summary>The separate demand that sets a row's demand, or −1 if B does.</summary>
    public int Owner(int row) => parts is { } own && own.Alone[row] > own.Sum[row] ? (int)own.Owners[row] : -1;

    public bool Takes(StepData step) => step.KeepsDiagonal(original.Matrices);

    public double[]? Stage(StepData step)
    {
        Demand.Commit();
        if (step.Growth is { } growth)
        {
            StageGrowth(growth);
        }
        else if (step.NewTarget is { } target)
        {
            StageTarget(target);
        }
        else if (step.Separate is { } demand && separate.TryAdd(demand))
        {
            StageSeparate(separate.Count - 1);
        }

        for (int k = 0; k < step.Factors?.Count; k++)
        {
            if (step.Factors[k] is { Value: [var root] } factor)
            {
                SetSum(factor.CoordinateAt(0), Sum[factor.CoordinateAt(0)] + (root * root));
            }
        }

        foreach ((int row, _, double value) in step.Increment?.LowerEntries() ?? [])
        {
            PsdCheck.RequireDiagonalEntry(row, value, "The increment");
            SetSum(row, Sum[row] + value);
        }

        foreach (int row in Demand.Changed)
        {
            if (Rows[row].Dot(original.UpperBounds) < (1 - Contract.BoxSlack) * Demand[row])
            {
                return new Axis(row).ToArray(Dimension);
            }
        }

        return null;
    }

    public void Commit()
    {
        parts?.All.Commit();
        keptDimension = Dimension;
    }

    public void Rollback()
    {
        Demand.Rollback();
        parts?.All.Rollback();
        grown = Dimension == keptDimension ? grown : null;
        Rows.Truncate(keptDimension);
    }

    public void Write(BinaryWriter writer, CoveringProblem _)
    {
        writer.Write(Dimension - original.Dimension);
        for (int j = original.Dimension; j < Dimension; j++)
        {
            writer.WriteSparse(Rows[j]);
        }

        writer.WriteVector(Sum.Span);
    }

    public void Read(BinaryReader reader)
    {
        var added = new VectorList();
        reader.ReadVectors(added, Variables);
        for (int k = 0; k < added.Count; k++)
        {
            BinaryIO.Require(Array.TrueForAll(added[k].Value.ToArray(), value => value > 0), "a grown row");
            Rows.Add(added[k]);
        }

        BinaryIO.Require(separate.FitIn(Dimension), "a separate demand");
        Restore(reader.ReadAmounts(Dimension));
    }

    /// <summary>Starts from a diagonal of B, and the separate demands that there are.</summary>
    public void Restore(ReadOnlySpan<double> sum)
    {
        Demand.Restore(sum);
        for (int demand = 0; demand < separate.Count; demand++)
        {
            BinaryIO.Require(separate.Matrix(demand, Dimension).IsDiagonal(), "a separate demand");
            StageSeparate(demand);
        }

        Commit();
        Demand.Commit();
    }

    public SymmetricMatrix ToMatrix() => MatrixOperations.FromDiagonal(Sum.Span);

    public double Load(ReadOnlySpan<double> x)
    {
        double load = 0;
        for (int j = 0; j < Dimension; j++)
        {
            load = Demand[j] > 0 ? Math.Max(load, Demand[j] / Rows[j].Dot(x)) : load;
        }

        return load;
    }

    public void Dispose()
    {
    }

    private void SetSum(int row, double value) => Demand[row] = Math.Max(Sum[row] = value, parts?.Alone[row] ?? 0);

    private void StageSeparate(int demand)
    {
        if (parts is null)
        {
            var all = new Transaction();
            parts = (all.Array(Dimension), all.Array(Dimension), all.Array(Dimension), all);
            Sum.Restore(Demand.Span);
        }

        (_, JournalArray alone, JournalArray owners, _) = parts.Value;
        foreach ((int row, _, double value) in separate.Matrix(demand, Dimension).DiagonalEntries())
        {
            PsdCheck.RequireDiagonalEntry(row, value, "The demand");
            if (value > alone[row])
            {
                (alone[row], owners[row], Demand[row]) = (value, demand, Math.Max(value, Demand[row]));
            }
        }
    }

    private void StageTarget(SymmetricMatrix target)
    {
        double[] diagonal = new double[Dimension];
        target.AddDiagonalTo(diagonal);
        for (int j = 0; j < diagonal.Length; j++)
        {
            PsdCheck.RequireDiagonalEntry(j, diagonal[j], "The target");
            if (diagonal[j] < (1 - Math.Max(original.Tolerance, PsdCheck.Rounding)) * Sum[j])
            {
                throw IncrementFactoriser.Shrinks(j, Sum[j], diagonal[j]);
            }

            if (diagonal[j] != Sum[j])
            {
                SetSum(j, diagonal[j]);
            }
        }
    }

    private void StageGrowth(Growth growth)
    {
        int row = Dimension;
        foreach (int variable in growth.Variables)
        {
            try
            {
                PsdCheck.RequireDiagonalEntry(row, growth.Row(variable).Value is [var value] ? value : 0, "With its new row, the matrix");
            }
            catch (CoveringInputException refusal)
            {
                throw original.InColumn(refusal, variable);
            }
        }

        double demand = growth.TargetRow.Value is [var given] ? given : 0;
        PsdCheck.RequireDiagonalEntry(row, demand, "With its new row, the target");
        Rows.Add(growth);
        Demand.Lengthen(row + 1);
        parts?.Sum.Lengthen(row + 1);
        parts?.Alone.Lengthen(row + 1);
        parts?.Owners.Lengthen(row + 1);
        SetSum(row, demand);
        grown = null;
    }
}
