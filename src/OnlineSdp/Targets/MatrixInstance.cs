using OnlineSdp.Frames;
using OnlineSdp.Matrices;

namespace OnlineSdp.Targets;

/// <summary>The general instance: checks each step in the caller's coordinates, and restates it in working ones.</summary>
internal sealed class MatrixInstance : IInstance
{
    private readonly Workspace workspace;
    private readonly FrameBuilder frames;
    private readonly IncrementFactoriser factoriser;
    private readonly GrowthCheck growthCheck;
    private readonly VectorList mapped;
    private readonly Target given;
    private WorkingSpace keptSpace;
    private Target keptTarget;
    private VectorList? added;

    /// <summary>Starts from a target in the caller's coordinates, with a frame chosen now or the space of a checkpoint.</summary>
    public MatrixInstance(CoveringProblem problem, SymmetricMatrix? target, Workspace workspace, WorkingSpace? space = null)
    {
        (this.workspace, mapped) = (workspace, new(1, problem.Dimension));
        frames = WorkingSpace.BuilderFor(problem, workspace);
        (factoriser, growthCheck) = (new(workspace, problem.Tolerance), new(workspace, problem.Tolerance));
        keptSpace = Space = space ?? WorkingSpace.Of(problem, frames);
        given = new Target(problem.Dimension, workspace);
        keptTarget = Target = Space.Frame.IsIdentity ? given : new Target(Space.Dimension, workspace);
        if (target is not null)
        {
            given.Load(target);
        }

        if (target is not null && Target != given)
        {
            Target.Load(Space.Frame.Map(target));
        }
    }

    public WorkingSpace Space { get; private set; }

    /// <summary>The target in working coordinates.</summary>
    public Target Target { get; private set; }

    /// <summary>Working vectors whose g gᵀ sum to about the staged increment. Null for a growth, and when none can be trusted.</summary>
    public VectorList? Columns { get; private set; }

    /// <summary>The columns miss the increment by at most this multiple of the target's diagonal.</summary>
    public double Residual { get; private set; }

    public int Dimension => Problem.Dimension;

    public int Variables => Problem.Variables;

    public CoveringProblem Problem => Space.Problem;

    /// <summary>Refuses a size at which this many m × m matrices would not fit, before any is made.</summary>
    public static void RequireRoom(int dimension, int matrices)
    {
        InputChecks.RequireMatrixDimension(dimension);
        Limits.RequireMemory(8L * matrices * dimension * dimension, $"A problem of dimension {dimension} that is not diagonal");
    }

    public double[]? Stage(Step step)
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
        if (Target != given)
        {
            Target.Commit();
        }

        growthCheck.Commit(added, Dimension);
        (keptSpace, keptTarget) = (Space, Target);
    }

    public void Rollback()
    {
        if (Target != keptTarget)
        {
            Target.Dispose();
        }

        frames.Forget();
        (Space, Target) = (keptSpace, keptTarget);
        given.Rollback();
        Target.Rollback();
        growthCheck.Rollback();
    }

    public void Write(BinaryWriter writer, CoveringProblem original)
    {
        SpaceRecord.Write(writer, Space, original);
        given.Write(writer);
        if (Target != given)
        {
            Target.Write(writer);
        }
    }

    /// <summary>Reads what follows the space, which this instance was made from.</summary>
    public void ReadTargets(BinaryReader reader)
    {
        given.Read(reader);
        if (Target != given)
        {
            Target.Read(reader);
        }
    }

    public SymmetricMatrix CopyTarget() => given.ToMatrix();

    /// <summary>The working diagonal on whose scale the target rounds.</summary>
    public double[] TargetScale() => Space.RoundingScale(Target.Diagonal.ToArray(), given.Diagonal.ToArray());

    public double Load(ReadOnlySpan<double> x) => CoverCheck.Load(Space, x, Target, workspace);

    public void Dispose()
    {
        given.Dispose();
        Target.Dispose();
        factoriser.Dispose();
    }

    private double[]? StageFactors(VectorList factors)
    {
        given.Stage(new Step(Factors: factors));
        (added, Columns) = (factors, MapAll(factors));
        double[]? outside = null;
        if (Target != given)
        {
            Target.Stage(new Step(Factors: Columns));
            for (int k = 0; k < factors.Count && outside is null; k++)
            {
                outside = Space.Range.FindOutside(factors[k], Columns[k]);
            }
        }

        return outside;
    }

    private double[]? StageEntries(Step step)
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
        if (Target == given)
        {
            return null;
        }

        SymmetricMatrix working = Space.Frame.Map(matrix);
        Target.Stage(step.Increment is null ? new Step(NewTarget: working) : new Step(Increment: working));
        return Space.Range.FindOutside(matrix, working, factoriser.IsRounded);
    }

    private double[]? StageGrowth(Growth growth)
    {
        InputChecks.RequireMatrixDimension(growth.Dimension);
        bool isRounded = growthCheck.Require(growth, Problem, given);
        Space = Space.Grown(growth, isRounded, frames);
        if (Target == given && !Space.Frame.IsIdentity)
        {
            Target = new Target(given.Dimension, workspace);
            Target.Load(given.ToMatrix());
        }

        given.StageRow(growth.TargetRow);
        if (Target == given)
        {
            return null;
        }

        SymmetricMatrix whole = given.ToMatrix();
        if (Space.Dimension == keptSpace.Dimension)
        {
            return Space.Range.FindOutside(whole, Target.ToMatrix(), isRounded: false, onlyLast: true);
        }

        Target.StageRow(new VectorView(Space.Frame.MapRow(whole.LowerEntries(), Space.Dimension - 1)));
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
