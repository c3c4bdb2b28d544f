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
    private readonly TargetSum given;
    private TargetSum keptSum;
    private VectorList? added;

    /// <summary>Starts from a target in the caller's coordinates, with a frame chosen now or the space of a checkpoint.</summary>
    public MatrixTarget(CoveringProblem problem, SymmetricMatrix? target, Workspace workspace, WorkingSpace? space = null)
    {
        (this.workspace, mapped) = (workspace, new(1, problem.Dimension));
        frames = WorkingSpace.BuilderFor(problem, workspace);
        (factoriser, growthCheck) = (new(workspace, problem.Tolerance), new(workspace, problem.Tolerance));
        CommittedSpace = Space = space ?? WorkingSpace.Of(problem, frames);
        given = new TargetSum(problem.Dimension, workspace);
        keptSum = Sum = Space.Frame.IsIdentity ? given : new TargetSum(Space.Dimension, workspace);
        if (target is not null)
        {
            given.Replace(target);
        }

        if (target is not null && Sum != given)
        {
            Sum.Replace(Space.Frame.Map(target));
        }
    }

    public WorkingSpace Space { get; private set; }

    /// <summary>The space before the staged step.</summary>
    public WorkingSpace CommittedSpace { get; private set; }

    public bool IsGrowing => Space != CommittedSpace;

    /// <summary>The target in working coordinates.</summary>
    public TargetSum Sum { get; private set; }

    /// <summary>Working vectors whose g gᵀ sum to about the staged increment. Null for a growth, and when none can be trusted.</summary>
    public VectorList? Columns { get; private set; }

    /// <summary>The columns miss the increment by at most this multiple of the target's diagonal.</summary>
    public double Residual { get; private set; }

    public int Dimension => Problem.Dimension;

    public CoveringProblem Problem => Space.Problem;

    public double[] Units => Space.Units;

    public double UnitsNeeded => Scans.DotAndLargestProduct(Sum.Diagonal, Space.InverseDiagonal, Space.InverseDiagonal).Largest;

    /// <summary>Refuses a size at which this many m × m matrices would not fit, before any is made.</summary>
    public static void RequireRoom(int dimension, int matrices)
    {
        InputChecks.RequireMatrixDimension(dimension);
        Limits.RequireMemory(8L * matrices * dimension * dimension, $"A problem of dimension {dimension} that is not diagonal");
    }

    public bool Takes(StepData step) => true;

    public double[]? Stage(StepData step)
    {
        (Columns, Residual, added) = (null, 0, null);
        if (step.Growth is { } growth)
        {
            return StageGrowth(growth);
        }

        return step.Factors is { } factors ? StageFactors(factors) : StageEntries(step);
    }

    public void Commit()
    {
        given.Commit();
        if (Sum != given)
        {
            Sum.Commit();
        }

        growthCheck.Commit(added, Dimension);
        (CommittedSpace, keptSum) = (Space, Sum);
    }

    public void Rollback()
    {
        if (Sum != keptSum)
        {
            Sum.Dispose();
        }

        frames.Forget();
        (Space, Sum) = (CommittedSpace, keptSum);
        given.Rollback();
        Sum.Rollback();
        growthCheck.Rollback();
    }

    public void Write(BinaryWriter writer, CoveringProblem original)
    {
        SpaceRecord.Write(writer, Space, original);
        given.Write(writer);
        if (Sum != given)
        {
            Sum.Write(writer);
        }
    }

    /// <summary>Reads what follows the space, which this target was made from.</summary>
    public void Read(BinaryReader reader)
    {
        given.Read(reader);
        if (Sum != given)
        {
            Sum.Read(reader);
        }
    }

    public SymmetricMatrix ToMatrix() => given.ToMatrix();

    public void Dispose()
    {
        given.Dispose();
        Sum.Dispose();
        factoriser.Dispose();
    }

    private double[]? StageFactors(VectorList factors)
    {
        given.Stage(new StepData(Factors: factors));
        (added, Columns) = (factors, MapAll(factors));
        double[]? outside = null;
        if (Sum != given)
        {
            Sum.Stage(new StepData(Factors: Columns));
            for (int k = 0; k < factors.Count && outside is null; k++)
            {
                outside = Space.Range.FindOutside(factors[k], Columns[k]);
            }
        }

        return outside;
    }

    private double[]? StageEntries(StepData step)
    {
        SymmetricMatrix matrix = step.Increment ?? step.NewTarget!;
        if (step.Increment is null)
        {
            factoriser.FactorDifference(matrix, given);
        }
        else
        {
            factoriser.FactorIncrement(matrix);
        }

        given.Stage(step);
        (added, Residual) = (factoriser.Columns, factoriser.Residual);

        // Along a replaced axis the columns' rounding error can exceed the increment itself.
        Columns = Space.Frame.HasCombinations ? null : MapAll(factoriser.Columns);
        if (Sum == given)
        {
            return null;
        }

        SymmetricMatrix working = Space.Frame.Map(matrix);
        Sum.Stage(step.Increment is null ? new StepData(NewTarget: working) : new StepData(Increment: working));
        return Space.Range.FindOutside(matrix, working, factoriser.IsRounded);
    }

    private double[]? StageGrowth(Growth growth)
    {
        InputChecks.RequireMatrixDimension(growth.Dimension);
        bool isRounded = growthCheck.Require(growth, Problem, given);
        Space = Space.Grown(growth, isRounded, frames);
        if (Sum == given && !Space.Frame.IsIdentity)
        {
            Sum = new TargetSum(given.Dimension, workspace);
            Sum.Replace(given.ToMatrix());
        }

        given.StageRow(growth.TargetRow);
        if (Sum == given)
        {
            return null;
        }

        SymmetricMatrix whole = given.ToMatrix();
        if (Space.Dimension == CommittedSpace.Dimension)
        {
            return Space.Range.FindOutside(whole, Sum.ToMatrix(), isRounded: false, onlyLast: true);
        }

        Sum.StageRow(new VectorView(Space.Frame.MapRow(whole.LowerEntries(), Space.Dimension - 1)));
        return null;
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
}
