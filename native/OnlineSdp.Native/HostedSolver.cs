namespace OnlineSdp.Native;

/// <summary>A handle that buys at each step.</summary>
internal sealed class HostedSolver(int dimension, Options options) : HostedProblem(dimension, options)
{
    private OnlineSolver? solver;

    // Kept while nothing changes, since the caller reads it part by part.
    private DualCertificate? dual;

    public override State State => StateOf(Solver);

    protected override string Kind => "a solver";

    protected override ReadOnlySpan<double> Solution => Solver.Solution;

    protected override DualCertificate Dual => dual ??= Solver.GetDual();

    protected override CoveringProblem Current => Solver.CurrentProblem;

    private OnlineSolver Solver => solver ??= new OnlineSolver(BuildFirst(), Options);

    /// <summary>Null if the step is infeasible.</summary>
    public HostedResult? Quote(StepArgument step)
    {
        CancellationToken token = Begin();
        HostedResult? quoted = null;
        Direction = Solver.Quote(copy =>
        {
            StepResult result = Send(copy, step, token);
            quoted = new(StateOf(copy), copy.Solution.ToArray());
            return result;
        }).Result.Direction;
        return Direction.IsEmpty ? quoted : null;
    }

    public void Advise(ReadOnlySpan<double> x, double trust)
    {
        Solver.Advise(x, trust);
        Start();
    }

    public void ImproveBound()
    {
        CancellationToken token = Begin();
        Solver.ImproveBound(token);
    }

    public void Save(string path) => Solver.Save(path);

    public void Load(string path)
    {
        if (solver?.Steps > 0)
        {
            throw new MisuseException(Code.TooLate, "A step has been accepted, and loading would lose its purchases. Load into a new solver.");
        }

        var loaded = OnlineSolver.Load(path, solver?.Problem ?? BuildFirst(), Options);
        Close();
        solver = loaded;
        Resize(loaded.Variables, loaded.Dimension);
        Start();
    }

    public override void Close()
    {
        solver?.Dispose();
        solver = null;
    }

    protected override void Resize(int variables, int dimension)
    {
        dual = null;
        base.Resize(variables, dimension);
    }

    protected override CancellationToken Begin()
    {
        dual = null;
        return base.Begin();
    }

    protected override void AddLater(SymmetricMatrix matrix, double cost, double upper, double owned, string? name) =>
        Solver.AddVariable(matrix, cost, upper, name, owned);

    protected override ReadOnlyMemory<double> Take(in StepArgument step, CancellationToken token) => Send(Solver, step, token).Direction;

    protected override PlanResult Plan(PlanOptions options, CancellationToken token) => Solver.Plan(options, token);

    private static State StateOf(OnlineSolver of) => new(of.Steps, of.Cost, of.LowerBound, of.Variables, of.Dimension, of.Policy, of.Backend);

    // A single vector is passed as it lies, which allocates nothing.
    private StepResult Send(OnlineSolver to, in StepArgument step, CancellationToken token) => step.Kind switch
    {
        StepKind.Add when step.Matrix.IsSparseFactor => to.Add(step.Matrix.Rows, step.Matrix.Values, token),
        StepKind.Add when step.Matrix.IsDenseFactor(Dimension) => to.Add(step.Matrix.Values, token),
        StepKind.Add => to.Add(step.Matrix.Copy(Dimension, Tolerance), token),
        StepKind.Require when step.Matrix.IsSparseFactor => to.Require(step.Matrix.Rows, step.Matrix.Values, token),
        StepKind.Require when step.Matrix.IsDenseFactor(Dimension) => to.Require(step.Matrix.Values, token),
        StepKind.Require => to.Require(step.Matrix.Copy(Dimension, Tolerance), token),
        StepKind.Raise => to.Raise(step.Matrix.Copy(Dimension, Tolerance), token),
        _ => to.Grow(step.Growth(Dimension + 1), token),
    };
}
