using OnlineSdp.Frames;

namespace OnlineSdp.Targets;

/// <summary>The general target: checks each step in the caller's coordinates, and restates it in working ones.</summary>
internal sealed class MatrixTarget : ITarget
{
    private readonly Workspace workspace;
    private readonly FrameBuilder frames;
    private readonly IncrementFactoriser factoriser;
    private readonly GrowthCheck growthCheck;
    private readonly VectorList mapped;
    private VectorList? added;
    private State now;
    private State kept;

    /// <param name="space">The problem in its frame.</param>
    /// <param name="earlier">A target with B so far.</param>
    /// <param name="separate">The separate demands so far.</param>
    /// <param name="maySparse">Whether sums may be held by their entries.</param>
    /// <param name="workspace">The solver's.</param>
    public MatrixTarget(WorkingSpace space, ITarget? earlier, SeparateDemands separate, bool maySparse, Workspace workspace)
    {
        (this.workspace, Separate, mapped, frames) =
            (workspace, separate, new(1, space.Problem.Dimension), WorkingSpace.BuilderFor(space.Problem, workspace));
        (factoriser, growthCheck) = (new(workspace, space.Problem.Tolerance), new(workspace, space.Problem.Tolerance));
        now = new State(space, null!, null!, null!, [], maySparse, 0, 0);
        Hold(earlier?.ToMatrix(), (earlier as MatrixTarget)?.SumIn(space.Frame));
        PrepareAll();
        kept = now;
    }

    public WorkingSpace Space => now.Space;

    /// <summary>The space before the staged step.</summary>
    public WorkingSpace CommittedSpace => kept.Space;

    public bool IsGrowing => Space != CommittedSpace;

    /// <summary>B, in working coordinates.</summary>
    public TargetSum Sum => now.Sum;

    /// <summary>The separate demand that is in hand, staged on a zero matrix.</summary>
    public TargetSum Alone => now.Alone;

    /// <summary>The number of that demand.</summary>
    public int InHand { get; private set; }

    /// <summary>The separate demand that the staged step is about, or −1 for B.</summary>
    public int LeadDemand { get; private set; } = -1;

    /// <summary>That matrix, until another demand is put in hand.</summary>
    public TargetSum Lead => LeadDemand < 0 ? Sum : Alone;

    public SeparateDemands Separate { get; }

    public int Dimension => Problem.Dimension;

    public CoveringProblem Problem => Space.Problem;

    public double[] Units => Space.Units;

    public double UnitsNeeded => now.UnitsNeeded;

    /// <summary>The trace of B, in natural units.</summary>
    public double Size => now.Size;

    public bool HasDemand { get; private set; }

    /// <summary>A separate demand in working coordinates.</summary>
    public WorkingDemand Working(int demand) => now.Separate[demand];

    public TargetSum Demand(bool isSeparate) => isSeparate ? Alone : Sum;

    /// <summary>B or the separate demand in hand, in the caller's coordinates.</summary>
    public SymmetricMatrix AsGiven(TargetSum demand) => demand == Sum ? ToMatrix() : Separate.Matrix(InHand, Dimension);

    /// <summary>The working diagonal on whose scale that rounds.</summary>
    public double[] RoundingScale(TargetSum demand) => Space.RoundingScale([.. demand.Diagonal.Span], DiagonalOf(AsGiven(demand)));

    /// <summary>The same for a separate demand, or −1 for B, and its working matrix. Null if that rounds on its own scale.</summary>
    public double[]? RoundingScale(int demand, SymmetricMatrix working) => Space.Frame.HasCombinations
        ? Space.RoundingScale(DiagonalOf(working), DiagonalOf(demand < 0 ? ToMatrix() : Separate.Matrix(demand, Dimension)))
        : null;

    /// <summary>Puts a separate demand in hand.</summary>
    public void Recall(int demand)
    {
        (SymmetricMatrix matrix, VectorList columns, double residual) = Working(InHand = demand);
        Alone.Rollback();
        bool isTrusted = matrix.Form == MatrixForm.Factored || !Space.Frame.HasCombinations;
        Alone.Stage(StepData.Add(matrix, matrix.Dimension), isTrusted ? columns : null, residual);
    }

    /// <summary>A direction that no variable covers, along which B or a separate demand is positive. Null if there is none.</summary>
    public double[]? FindOutside()
    {
        double[]? outside = PrepareAll() ?? Space.Range.FindOutside(ToMatrix(), Sum.ToMatrix(), isRounded: false);
        kept.IsOutside = now.IsOutside = outside is not null;
        return outside;
    }

    public bool Takes(StepData step) => true;

    public double[]? Stage(StepData step)
    {
        added = null;
        if (Sum.Kind.IsSparse && IsDense(step))
        {
            now.MaySparse = false;
            Hold(now.Given.ToMatrix(), Sum.ToMatrix());
        }

        LeadDemand = step.Separate is null ? -1 : Separate.Count;
        double[]? outside = step switch
        {
            { Growth: { } growth } => StageGrowth(growth),
            { Separate: { } demand } => StageSeparate(demand),
            { Factors: { } factors } => StageFactors(factors),
            _ => StageEntries(step),
        };
        HasDemand = Lead.IsPositive;
        foreach (int j in Lead.Diagonal.Changed)
        {
            now.UnitsNeeded = Math.Max(now.UnitsNeeded, Lead.Diagonal[j] * Space.InverseDiagonal[j]);
        }

        now.Size += Sum.Diagonal.Gain(Space.InverseDiagonal);
        if (IsGrowing)
        {
            MeasureSum();
        }
        now.IsOutside |= outside is not null;
        return outside;
    }

    public void Commit()
    {
        now.Given.Commit();
        Sum.Commit();
        Alone.Rollback();
        growthCheck.Commit(added, Dimension);
        kept.DisposeWhatIsNotIn(now);
        (kept, LeadDemand) = (now, -1);
    }

    public void Rollback()
    {
        LeadDemand = -1;
        now.DisposeWhatIsNotIn(kept);
        now = kept;
        now.Given.Rollback();
        Sum.Rollback();
        Alone.Rollback();
        now.Separate.RemoveRange(Separate.Committed, now.Separate.Count - Separate.Committed);
        growthCheck.Rollback();
        frames.Forget();
    }

    public void Write(BinaryWriter writer, CoveringProblem original)
    {
        SpaceRecord.Write(writer, Space, original);
        now.Given.Write(writer);
        if (!Space.Frame.IsIdentity)
        {
            Sum.Write(writer);
        }
    }

    /// <summary>Reads what follows the space, which this target was made from.</summary>
    public void Read(BinaryReader reader)
    {
        SymmetricMatrix given = TargetSum.Read(reader, Dimension, workspace);
        Hold(given, Space.Frame.IsIdentity ? null : TargetSum.Read(reader, Space.Dimension, workspace));
        kept.DisposeWhatIsNotIn(now);
        kept = now;
    }

    public SymmetricMatrix ToMatrix() => now.Given.ToMatrix();

    public void Dispose()
    {
        now.DisposeWhatIsNotIn(default);
        factoriser.Dispose();
    }

    private static double[] DiagonalOf(SymmetricMatrix matrix)
    {
        double[] diagonal = new double[matrix.Dimension];
        matrix.AddDiagonalTo(diagonal);
        return diagonal;
    }

    /// <summary>B in another frame, if the working sum has digits along replaced axes that B's own entries have lost. Otherwise null.</summary>
    private SymmetricMatrix? SumIn(Frame next) =>
        Space.Frame.HasCombinations && !next.IsIdentity && !now.IsOutside ? Space.Frame.Towards(next).Map(Sum.ToMatrix()) : null;

    /// <summary>Holds B anew, sparse or dense as suits the variables and B itself.</summary>
    private void Hold(SymmetricMatrix? given, SymmetricMatrix? working)
    {
        now.MaySparse &= given is null || !IsDense(new StepData(NewTarget: given));
        bool isSparse = now.MaySparse && SumKind.SuitsSparse(Space.Matrices, workspace);
        if (!isSparse)
        {
            // The target, the slack's inverse, and one more to work in.
            InputChecks.RequireMatrixDimension(
                Dimension, now.MaySparse ? "" : " The paper policy and dense steps need such matrices; lean with sparse data does not.");
            Limits.RequireMemory(24L * Dimension * Dimension, $"A dense problem of dimension {Dimension}");
        }

        now.Given = new TargetSum(new SumKind(isSparse, workspace), Dimension, given);
        now.Sum = Space.Frame.IsIdentity
            ? now.Given
            : new TargetSum(new SumKind(isSparse, workspace), Space.Dimension, working ?? (given is null ? null : Space.Frame.Map(given)));

        now.Alone = new TargetSum(Sum.Kind, Space.Dimension);
        MeasureSum();
    }

    /// <summary>Takes B's size afresh, in units that may have changed.</summary>
    private void MeasureSum()
    {
        (now.Size, double largest) = Scans.DotAndLargestProduct(Sum.Diagonal.Span, Space.InverseDiagonal, Space.InverseDiagonal);
        now.UnitsNeeded = Math.Max(now.UnitsNeeded, largest);
    }

    /// <summary>Whether a step alone would fill much of a sparse sum, in a dimension that a dense one can have.</summary>
    private bool IsDense(StepData step)
    {
        SymmetricMatrix? matrix = step.Increment ?? step.NewTarget ?? step.Separate;
        VectorList? factors = step.Factors ?? matrix?.StoredFactors;
        double entries = matrix is null ? 0 : matrix.StoredEntries.Length + matrix.Packed.Length - matrix.Packed.AsSpan().Count(0.0);
        for (int k = 0; k < factors?.Count; k++)
        {
            entries = Math.Max(entries, Math.Pow(factors[k].Length, 2) / 2);
        }

        return entries > 500 + ((double)Dimension * Dimension / 8) && Dimension <= Limits.MaxMatrixDimension && !workspace.ForcesSparse;
    }

    private double[]? StageFactors(VectorList factors)
    {
        VectorList columns = MapAll(added = factors);
        now.Given.Stage(new StepData(Factors: factors), factors);
        if (Sum == now.Given)
        {
            return null;
        }

        Sum.Stage(new StepData(Factors: columns), columns);
        return Space.Range.FindOutside(factors, columns, Size);
    }

    private double[]? StageEntries(StepData step)
    {
        SymmetricMatrix matrix = step.Increment ?? step.NewTarget!;
        factoriser.Factor(
            matrix, step.Increment is null ? now.Given : null, Sum.Kind.IsSparse, step.Increment is null ? "The target" : "The increment");
        now.Given.Stage(step, added = factoriser.Columns, factoriser.Residual);
        if (Sum == now.Given)
        {
            return null;
        }

        // Along a replaced axis the columns' rounding error can exceed the increment itself.
        SymmetricMatrix working = Space.Frame.Map(matrix);
        VectorList? columns = Space.Frame.HasCombinations ? null : MapAll(factoriser.Columns);
        Sum.Stage(step.Increment is null ? new StepData(NewTarget: working) : new StepData(Increment: working), columns, factoriser.Residual);
        return Space.Range.FindOutside(matrix, working, factoriser.IsRounded, earlier: step.Increment is null ? 0 : Size);
    }

    private double[]? StageSeparate(SymmetricMatrix demand)
    {
        if (!Separate.TryAdd(demand))
        {
            return null;
        }

        double[]? outside = Prepare(demand);
        Recall(Separate.Count - 1);
        return outside;
    }

    private double[]? StageGrowth(Growth growth)
    {
        bool isRounded = growthCheck.Require(growth, Problem, now.Given, factoriser);
        now.Space = Space.Grown(growth, isRounded, frames);
        now.Given.StageRow(growth.TargetRow);
        now.UnitsNeeded = 0;
        double[]? outside = null;
        if (Sum.Kind.IsSparse != (now.MaySparse && SumKind.SuitsSparse(Space.Matrices, workspace)) || (Sum == now.Given && !Space.Frame.IsIdentity))
        {
            Hold(now.Given.ToMatrix(), null);
        }
        else if (Sum != now.Given && Space.Dimension > CommittedSpace.Dimension)
        {
            Sum.StageRow(new VectorView(Space.Frame.MapRow(now.Given.ToMatrix().LowerEntries(), Space.Dimension - 1)));
        }

        if (Space.Dimension == CommittedSpace.Dimension)
        {
            outside = Space.Range.FindOutside(now.Given.ToMatrix(), Sum.ToMatrix(), isRounded: false, onlyLast: true);
        }

        // A separate demand gains a zero row, and the new coordinate may take cover from it.
        now.Alone = Alone.Dimension == Space.Dimension ? Alone : new TargetSum(Sum.Kind, Space.Dimension);
        outside = PrepareAll() ?? outside;
        for (int demand = 0; !Lead.IsPositive && demand < Separate.Count; demand++)
        {
            Recall(LeadDemand = demand);
        }

        return outside;
    }

    private double[]? PrepareAll()
    {
        (double[]? outside, now.Separate) = (null, []);
        for (int demand = 0; demand < Separate.Count; demand++)
        {
            outside = Prepare(Separate.Matrix(demand, Dimension)) ?? outside;
            foreach ((int j, _, double value) in Working(demand).Matrix.DiagonalEntries())
            {
                now.UnitsNeeded = Math.Max(now.UnitsNeeded, value * Space.InverseDiagonal[j]);
            }
        }

        return outside;
    }

    /// <summary>Checks a separate demand, and adds it to the working ones. Returns a direction along which no variable covers it.</summary>
    private double[]? Prepare(SymmetricMatrix demand)
    {
        SymmetricMatrix working = Space.Frame.Map(demand);
        if (demand.Form != MatrixForm.Factored)
        {
            factoriser.Factor(demand, null, Sum.Kind.IsSparse, "The demand");
        }

        WorkingDemand prepared = demand.Form == MatrixForm.Factored
            ? new(working, working.StoredFactors!, 0)
            : new(working, MapAll(factoriser.Columns).Clone(), factoriser.Residual);
        now.Separate.Add(prepared);
        return Space.Range.FindOutside(demand, working, double.IsInfinity(prepared.Residual));
    }

    private VectorList MapAll(VectorList vectors)
    {
        if (Space.Frame.IsIdentity)
        {
            return vectors;
        }

        mapped.Clear();
        for (int k = 0; k < vectors.Count; k++)
        {
            Space.Frame.Map(vectors[k], mapped);
        }

        return mapped;
    }

    /// <summary>All that a step may replace. <c>Given</c> is B in the caller's coordinates, and is <c>Sum</c> itself in the identity frame.</summary>
    private record struct State(
        WorkingSpace Space, TargetSum Given, TargetSum Sum, TargetSum Alone, List<WorkingDemand> Separate, bool MaySparse, double UnitsNeeded,
        double Size)
    {
        /// <summary>Whether a demand has a part that the working coordinates do not hold. Only an offline instance commits such a step.</summary>
        public bool IsOutside { get; set; }

        public readonly void DisposeWhatIsNotIn(in State other)
        {
            foreach (TargetSum sum in (ReadOnlySpan<TargetSum>)[Given, Sum, Alone])
            {
                (sum == other.Given || sum == other.Sum || sum == other.Alone ? null : sum)?.Dispose();
            }
        }
    }
}

/// <summary>A separate demand in working coordinates, with vectors whose g gᵀ miss it by at most a multiple of its diagonal.</summary>
internal readonly record struct WorkingDemand(SymmetricMatrix Matrix, VectorList Columns, double Residual);
