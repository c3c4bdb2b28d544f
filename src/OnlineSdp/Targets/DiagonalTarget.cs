using OnlineSdp.Frames;

namespace OnlineSdp.Targets;

/// <summary>A target for which everything so far is diagonal: a covering LP. A step costs as much as the rows that it touches.</summary>
internal sealed class DiagonalTarget(CoveringProblem original) : ITarget
{
    private CoveringProblem? grown;
    private int keptDimension = original.Dimension;

    public DiagonalRows Rows { get; } = new(original.Matrices);

    /// <summary>The diagonal of B. Its changed entries are the rows of the last step, until the next one is staged.</summary>
    public JournalArray Demand { get; } = new(original.Dimension);

    /// <summary>The problem before any growth, which has the same costs and bounds.</summary>
    public CoveringProblem Original => original;

    public int Dimension => Rows.Count;

    public int Variables => original.Variables;

    public CoveringProblem Problem =>
        Dimension == original.Dimension ? original : grown ??= original.WithMatrices(Rows.Extend(original.Matrices), isRounded: false);

    public double[]? Units => null;

    public double UnitsNeeded => 0;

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

        for (int k = 0; k < step.Factors?.Count; k++)
        {
            if (step.Factors[k] is { Value: [var root] } factor)
            {
                Demand[factor.CoordinateAt(0)] += root * root;
            }
        }

        foreach ((int row, _, double value) in step.Increment?.LowerEntries() ?? [])
        {
            PsdCheck.RequireDiagonalEntry(row, value, "The increment");
            Demand[row] += value;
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

    public void Commit() => keptDimension = Dimension;

    public void Rollback()
    {
        Demand.Rollback();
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

        writer.WriteVector(Demand.Span);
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

        Demand.Restore(reader.ReadAmounts(keptDimension = Dimension));
    }

    public SymmetricMatrix ToMatrix() => MatrixOperations.FromDiagonal(Demand.Span);

    public double Load(ReadOnlySpan<double> x)
    {
        double load = 0;
        for (int j = 0; j < Dimension; j++)
        {
            load = Demand[j] > 0 ? Math.Max(load, Demand[j] / Rows[j].Dot(x)) : load;
        }

        return load;
    }

    /// <summary>Whether the target is positive in a row that no variable can cover at all.</summary>
    public bool HasEmptyRowInDemand() => Enumerable.Range(0, Dimension).Any(j => Demand[j] > 0 && Rows[j].Dot(original.UpperBounds) == 0);

    public void Dispose()
    {
    }

    private void StageTarget(SymmetricMatrix target)
    {
        double[] diagonal = new double[Dimension];
        target.AddDiagonalTo(diagonal);
        for (int j = 0; j < diagonal.Length; j++)
        {
            PsdCheck.RequireDiagonalEntry(j, diagonal[j], "The target");
            if (diagonal[j] < (1 - Math.Max(original.Tolerance, PsdCheck.Rounding)) * Demand[j])
            {
                throw IncrementFactoriser.Shrinks(j, Demand[j], diagonal[j]);
            }

            if (diagonal[j] != Demand[j])
            {
                Demand[j] = diagonal[j];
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
                throw InputChecks.InVariable(refusal, variable, original.Name(variable));
            }
        }

        double demand = growth.TargetRow.Value is [var given] ? given : 0;
        PsdCheck.RequireDiagonalEntry(row, demand, "With its new row, the target");
        Rows.Add(growth);
        Demand.Lengthen(row + 1);
        (Demand[row], grown) = (demand, null);
    }
}
