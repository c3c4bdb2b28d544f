using OnlineSdp.Checkpoints;
using OnlineSdp.Engine;
using OnlineSdp.Offline;

namespace OnlineSdp;

/// <summary>
/// Keeps Σ xᵢAᵢ ⪰ B at low cost as the target B grows, without ever lowering x. A step that is refused, infeasible or cancelled leaves
/// the solution and the target as they were. One thread at a time may use a solver; any number of solvers may share a problem.
/// </summary>
public sealed class OnlineSolver : IDisposable
{
    /// <summary>The trust in advice for which none is given.</summary>
    public const double DefaultTrust = 0.5;

    private readonly UseGuard guard = new(nameof(OnlineSolver));
    private readonly VectorList arrival = new(1, 1024);
    private readonly bool isFork;
    private readonly Succession cores;

    /// <summary>Starts with B = 0, and x at the owned amounts.</summary>
    /// <exception cref="BackendUnavailableException">The back end that the options name is not installed.</exception>
    /// <exception cref="CoveringInputException">The problem is past a limit or the available memory.</exception>
    public OnlineSolver(CoveringProblem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (Problem, cores) = (problem, new(new SolverCore(problem, options ?? new SolverOptions())));
    }

    private OnlineSolver(CoveringProblem problem, (SolverCore SolverCore, byte[] Tag) checkpoint) =>
        (Problem, cores, CheckpointTag) = (problem, new(checkpoint.SolverCore), checkpoint.Tag);

    private OnlineSolver(OnlineSolver original) => (Problem, cores, isFork) = (original.Problem, new(original.cores.Whole.Fork()), true);

    /// <summary>The problem as it was given, before any growth or added variable.</summary>
    public CoveringProblem Problem { get; }

    /// <summary>The problem with the dimensions and the variables that have been added.</summary>
    public CoveringProblem CurrentProblem => Look(core => core.Current);

    /// <summary>The number of variables, added ones included.</summary>
    public int Variables => guard.Read(cores).Variables;

    /// <summary>The bytes that were saved with the checkpoint that this solver was loaded from. Empty for a new solver.</summary>
    public ReadOnlyMemory<byte> CheckpointTag { get; }

    /// <summary>The current x. It is a view that the next step changes; copy it to keep it.</summary>
    public ReadOnlySpan<double> Solution => Whole.Solution;

    /// <summary>
    /// The variables that the last step raised, in ascending order; none if it was not accepted. It is a view that the next step changes.
    /// </summary>
    public ReadOnlySpan<int> Changed => Settled.Changed;

    /// <inheritdoc cref="StepResult.Cost"/>
    public double Cost => Settled.Result.Cost;

    /// <inheritdoc cref="StepResult.FractionalCost"/>
    public double FractionalCost => Settled.Result.FractionalCost;

    /// <inheritdoc cref="StepResult.LowerBound"/>
    public double LowerBound => Whole.Result.LowerBound;

    /// <inheritdoc cref="StepResult.CertifiedRatio"/>
    public double CertifiedRatio => Whole.Result.CertifiedRatio;

    /// <summary>The number of steps accepted.</summary>
    public long Steps => Settled.Steps;

    /// <summary>The size of the matrices, growth included.</summary>
    public int Dimension => Settled.Dimension;

    /// <summary>The back end in use, which is never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend => Settled.Workspace.Backend.Kind;

    /// <summary>The policy in use.</summary>
    public Policy Policy => Settled.Options.Policy;

    /// <summary>Counters and times of the work so far.</summary>
    public SolverStatistics Statistics => Settled.Statistics;

    internal SolverCore SolverCore => cores.Whole;

    /// <summary>The state for a step that has begun.</summary>
    private SolverCore Core => cores.Settled;

    /// <summary>The state to read what no added variable changes.</summary>
    private SolverCore Settled => guard.Read(cores).Settled;

    /// <summary>The state to read anything else.</summary>
    private SolverCore Whole => guard.Read(cores).IsBehind ? guard.Run(() => cores.Whole) : cores.Whole;

    /// <summary>Resumes from a checkpoint file.</summary>
    /// <param name="path">A file that <see cref="Save(string, ReadOnlySpan{byte})"/> wrote.</param>
    /// <param name="problem">The problem that the saved solver was made with, before any growth.</param>
    /// <param name="options">
    /// The policy and the rounding must be the saved ones; the back end and the threads may differ. Null takes the saved ones.
    /// </param>
    /// <exception cref="CheckpointException">The checkpoint is damaged, or is not for this problem and these options.</exception>
    public static OnlineSolver Load(string path, CoveringProblem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        using FileStream stream = CheckpointFile.Open(path);
        return new OnlineSolver(problem, CheckpointFile.Read(stream, path, problem, options));
    }

    /// <summary>Resumes from the checkpoint that fills the rest of a stream.</summary>
    /// <inheritdoc cref="Load(string, CoveringProblem, SolverOptions?)" path="/exception"/>
    public static OnlineSolver Load(Stream stream, CoveringProblem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(problem);
        return new OnlineSolver(problem, CheckpointFile.Read(stream, "The checkpoint", problem, options));
    }

    /// <summary>Raises the target by g gᵀ and covers it. Once warm, this allocates nothing.</summary>
    /// <param name="demand">The vector g.</param>
    /// <param name="cancellation">Stops the step, which is then undone.</param>
    /// <exception cref="CoveringInputException">The step is not valid, or is past a limit.</exception>
    /// <exception cref="PrecisionException">Double precision cannot decide whether the step is covered.</exception>
    /// <exception cref="OperationCanceledException">The step was cancelled.</exception>
    public StepResult Add(ReadOnlySpan<double> demand, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(demand, Core.Dimension);
        return Core.Take(new StepData(arrival), cancellation);
    }

    /// <summary>Raises the target by g gᵀ for a sparse g and covers it. Once warm, this allocates nothing.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Add(ReadOnlySpan<int> index, ReadOnlySpan<double> value, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(index, value, Core.Dimension);
        return Core.Take(new StepData(arrival), cancellation);
    }

    /// <summary>Raises the target by a positive semidefinite matrix and covers it.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Add(SymmetricMatrix increment, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return Core.Take(StepData.Add(increment, Core.Dimension), cancellation);
    }

    /// <summary>
    /// Covers g gᵀ by itself, from now on. It does not join the target, so demands that are met one at a time share their cover.
    /// A demand that repeats an earlier one buys nothing.
    /// </summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(ReadOnlySpan<double> demand, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(demand, Core.Dimension);
        return Core.Take(StepData.Require(arrival, Core.Dimension), cancellation);
    }

    /// <summary>Covers g gᵀ by itself from now on, for a sparse g.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(ReadOnlySpan<int> index, ReadOnlySpan<double> value, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(index, value, Core.Dimension);
        return Core.Take(StepData.Require(arrival, Core.Dimension), cancellation);
    }

    /// <summary>Covers a positive semidefinite matrix by itself, from now on.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(SymmetricMatrix demand, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return Core.Take(StepData.Require(demand, Core.Dimension), cancellation);
    }

    /// <summary>Replaces the target by one that dominates it, and covers that.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Raise(SymmetricMatrix target, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return Core.Take(StepData.Raise(target, Core.Dimension), cancellation);
    }

    /// <summary>Adds a dimension to every matrix and to the target, and covers that. The problem that other solvers share does not change.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Grow(Growth growth, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return Core.Take(StepData.Grow(growth, Core.Dimension, Core.Catalogue.Given.Variables), cancellation);
    }

    /// <summary>
    /// Adds a candidate between steps, and returns its index. Nothing that was bought is taken back, and the problem that other solvers share does
    /// not change. The lower bound is then against all candidates so far, and may fall.
    /// </summary>
    /// <param name="matrix">A positive semidefinite matrix, in the present dimension.</param>
    /// <param name="cost">The cost of a unit.</param>
    /// <param name="upper">The most that x may be.</param>
    /// <param name="name">A name for messages and results.</param>
    /// <param name="owned">The amount that x starts at, free of charge.</param>
    /// <exception cref="CoveringInputException">
    /// The variable is not valid, and is not added. If new variables take the problem past a limit, the next call that needs them throws and drops
    /// them.
    /// </exception>
    public int AddVariable(SymmetricMatrix matrix, double cost = 1, double upper = double.PositiveInfinity, string? name = null, double owned = 0)
    {
        using UseGuard.Use use = guard.Enter();
        return cores.Add(matrix, cost, upper, name, owned);
    }

    /// <summary>
    /// Says what a step would buy and cost, by taking it on a copy: <c>solver.Quote(copy => copy.Add(g))</c>. This solver does not change, and the
    /// same step taken next gives exactly that result.
    /// </summary>
    /// <param name="step">Takes the step on the copy, which is of no use afterwards.</param>
    public StepQuote Quote(Func<OnlineSolver, StepResult> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        using UseGuard.Use use = guard.Enter();
        using var copy = new OnlineSolver(this);
        return new StepQuote(step(copy), Core.Result.Cost, cores.Whole.Solution, copy.Whole.Catalogue.Given.Owned, copy.Solution);
    }

    /// <summary>
    /// Leans later purchases towards an x, such as the plan of a forecast, in place of any advice before. If it covers, the cost stays within a
    /// constant times its cost. If it is wrong, the logarithmic guarantee still holds.
    /// </summary>
    /// <param name="advice">An amount for each variable.</param>
    /// <param name="trust">From 0, which ignores the advice, to 1.</param>
    /// <exception cref="CoveringInputException">The length is wrong, a number is not allowed, or the policy is not lean.</exception>
    public void Advise(ReadOnlySpan<double> advice, double trust = DefaultTrust)
    {
        using UseGuard.Use use = guard.Enter();
        Advice? leaning = Advice.Of(advice, trust, cores.Whole.Catalogue, cores.Whole.Problem.UpperArray);
        if (leaning != cores.Whole.Holdings.Advice)
        {
            cores.Settle().Advise(leaning);
        }
    }

    /// <summary>Spends up to about a third of the work so far on a better <see cref="LowerBound"/>, and returns it.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public double ImproveBound(CancellationToken cancellation = default)
    {
        using UseGuard.Use use = guard.Enter();
        return cores.Settle().ImproveBound(cancellation);
    }

    /// <summary>The fractional optimum of the accepted steps, with hindsight. The solver does not change.</summary>
    /// <inheritdoc cref="OfflineInstance.Plan" path="/param"/>
    public PlanResult Plan(PlanOptions? options = null, CancellationToken cancellation = default) =>
        Look(core => Planner.WithHindsight(core, options ?? new(), cancellation));

    /// <summary>
    /// Confirms the cover by one Cholesky factorisation of Σ xᵢAᵢ − B, formed afresh. It is several times quicker than <see cref="Verify"/>.
    /// </summary>
    public bool Certify() => Look(core => core.Certify());

    /// <summary>Measures how well the solution covers the target, by one eigenproblem on the data.</summary>
    public CoverReport Verify() => Look(core => core.Verify());

    /// <summary>The dual solution behind <see cref="LowerBound"/>.</summary>
    public DualCertificate GetDual() => Look(core => core.Dual());

    /// <summary>The online solution of the packing problem.</summary>
    public PackingSolution GetPacking() => Look(core => core.Packing());

    /// <summary>
    /// Saves a checkpoint atomically: whenever the process dies, the file is the old checkpoint or the new one. Saving changes no later result.
    /// </summary>
    /// <param name="path">The file. While it is being written, a second one with ".partial" added to the name exists beside it.</param>
    /// <param name="tag">Any bytes of the caller's, such as a position in its input, which come back as <see cref="CheckpointTag"/>.</param>
    public void Save(string path, ReadOnlySpan<byte> tag = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using UseGuard.Use use = guard.Enter();
        CheckpointFile.WriteAtomically(path, cores.Whole, Problem, tag.ToArray());
    }

    /// <summary>Writes a checkpoint to a stream, which stays open.</summary>
    public void Save(Stream stream, ReadOnlySpan<byte> tag = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using UseGuard.Use use = guard.Enter();
        CheckpointFile.Write(stream, cores.Whole, Problem, tag.ToArray());
    }

    /// <summary>Frees the matrices. A second call does nothing.</summary>
    /// <exception cref="InvalidOperationException">Another thread is in a step. Cancel that first.</exception>
    public void Dispose()
    {
        if (guard.Close())
        {
            cores.Close(isFork);
        }
    }

    private T Look<T>(Func<SolverCore, T> look) => guard.Run(() => cores.Whole.Look(look));

    private UseGuard.Use BeginStep()
    {
        _ = Whole;
        UseGuard.Use use = guard.Enter();
        cores.Settle().ForgetChanges();
        arrival.Clear();
        return use;
    }
}
