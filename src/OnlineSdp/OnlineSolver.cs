using OnlineSdp.Checkpoints;
using OnlineSdp.Engine;

namespace OnlineSdp;

/// <summary>
/// Keeps Σ xᵢAᵢ ⪰ B at low cost as the target B grows, without ever lowering x. A step that is refused, infeasible or cancelled leaves
/// the solution and the target as they were. One thread at a time may use a solver; any number of solvers may share a problem.
/// </summary>
public sealed class OnlineSolver : IDisposable
{
    private readonly UseGuard guard = new(nameof(OnlineSolver));
    private readonly VectorList arrival = new(1, 1024);
    private readonly SolverCore core;

    /// <summary>Starts with x = 0 and B = 0.</summary>
    /// <exception cref="BackendUnavailableException">The back end that the options name is not installed.</exception>
    /// <exception cref="CoveringInputException">The problem is past a limit or the available memory.</exception>
    public OnlineSolver(CoveringProblem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (Problem, core) = (problem, new SolverCore(problem, options ?? new SolverOptions()));
    }

    private OnlineSolver(CoveringProblem problem, (SolverCore SolverCore, byte[] Tag) checkpoint) =>
        (Problem, core, CheckpointTag) = (problem, checkpoint.SolverCore, checkpoint.Tag);

    /// <summary>The problem as it was given, before any growth.</summary>
    public CoveringProblem Problem { get; }

    /// <summary>The bytes that were saved with the checkpoint that this solver was loaded from. Empty for a new solver.</summary>
    public ReadOnlyMemory<byte> CheckpointTag { get; }

    /// <summary>The current x. It is a view that the next step changes; copy it to keep it.</summary>
    public ReadOnlySpan<double> Solution => guard.Read(core).Solution;

    /// <summary>The variables that the last step raised, in ascending order; none if it was not accepted. It is a view that the next step changes.</summary>
    public ReadOnlySpan<int> Changed => guard.Read(core).Changed;

    /// <inheritdoc cref="StepResult.Cost"/>
    public double Cost => guard.Read(core).Result.Cost;

    /// <inheritdoc cref="StepResult.FractionalCost"/>
    public double FractionalCost => guard.Read(core).Result.FractionalCost;

    /// <inheritdoc cref="StepResult.LowerBound"/>
    public double LowerBound => guard.Read(core).Result.LowerBound;

    /// <inheritdoc cref="StepResult.CertifiedRatio"/>
    public double CertifiedRatio => guard.Read(core).Result.CertifiedRatio;

    /// <summary>The number of steps accepted.</summary>
    public long Steps => guard.Read(core).Steps;

    /// <summary>The size of the matrices, growth included.</summary>
    public int Dimension => guard.Read(core).Engine.Target.Dimension;

    /// <summary>The back end in use, which is never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend => guard.Read(core).Workspace.Backend.Kind;

    /// <summary>The policy in use.</summary>
    public Policy Policy => guard.Read(core).Options.Policy;

    /// <summary>Counters and times of the work so far.</summary>
    public SolverStatistics Statistics => guard.Read(core).Statistics;

    internal SolverCore SolverCore => core;

    /// <summary>Resumes from a checkpoint file.</summary>
    /// <param name="path">A file that <see cref="Save(string, ReadOnlySpan{byte})"/> wrote.</param>
    /// <param name="problem">The problem that the saved solver was made with, before any growth.</param>
    /// <param name="options">The policy and the rounding must be the saved ones; the back end and the threads may differ. Null takes the saved ones.</param>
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
        arrival.AddChecked(demand, core.Engine.Target.Dimension);
        return core.Take(new StepData(arrival), cancellation);
    }

    /// <summary>Raises the target by g gᵀ for a sparse g and covers it. Once warm, this allocates nothing.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Add(ReadOnlySpan<int> index, ReadOnlySpan<double> value, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(index, value, core.Engine.Target.Dimension);
        return core.Take(new StepData(arrival), cancellation);
    }

    /// <summary>Raises the target by a positive semidefinite matrix and covers it.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Add(SymmetricMatrix increment, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return core.Take(StepData.Add(increment, core.Engine.Target.Dimension), cancellation);
    }

    /// <summary>
    /// Covers g gᵀ by itself, from now on. It does not join the target, so demands that are met one at a time share their cover.
    /// A demand that repeats an earlier one buys nothing.
    /// </summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(ReadOnlySpan<double> demand, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(demand, core.Engine.Target.Dimension);
        return core.Take(StepData.Require(arrival, core.Engine.Target.Dimension), cancellation);
    }

    /// <summary>Covers g gᵀ by itself from now on, for a sparse g.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(ReadOnlySpan<int> index, ReadOnlySpan<double> value, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        arrival.AddChecked(index, value, core.Engine.Target.Dimension);
        return core.Take(StepData.Require(arrival, core.Engine.Target.Dimension), cancellation);
    }

    /// <summary>Covers a positive semidefinite matrix by itself, from now on.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Require(SymmetricMatrix demand, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return core.Take(StepData.Require(demand, core.Engine.Target.Dimension), cancellation);
    }

    /// <summary>Replaces the target by one that dominates it, and covers that.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Raise(SymmetricMatrix target, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return core.Take(StepData.Raise(target, core.Engine.Target.Dimension), cancellation);
    }

    /// <summary>Adds a dimension to every matrix and to the target, and covers that. The problem that other solvers share does not change.</summary>
    /// <inheritdoc cref="Add(ReadOnlySpan{double}, CancellationToken)" path="/exception"/>
    public StepResult Grow(Growth growth, CancellationToken cancellation = default)
    {
        using UseGuard.Use use = BeginStep();
        return core.Take(StepData.Grow(growth, core.Engine.Target.Dimension, core.Problem.Variables), cancellation);
    }

    /// <summary>Confirms the cover by one Cholesky factorisation of Σ xᵢAᵢ − B, formed afresh. It is several times quicker than <see cref="Verify"/>.</summary>
    public bool Certify() => guard.Run(() => core.Certify());

    /// <summary>Measures how well the solution covers the target, by one eigenproblem on the data.</summary>
    public CoverReport Verify() => guard.Run(() => core.Verify());

    /// <summary>The dual solution behind <see cref="LowerBound"/>.</summary>
    public DualCertificate GetDual() => guard.Run(() => core.Dual());

    /// <summary>The online solution of the packing problem.</summary>
    public PackingSolution GetPacking() => guard.Run(() => core.Packing());

    /// <summary>Saves a checkpoint atomically: whenever the process dies, the file is the old checkpoint or the new one. Saving changes no later result.</summary>
    /// <param name="path">The file. While it is being written, a second one with ".partial" added to the name exists beside it.</param>
    /// <param name="tag">Any bytes of the caller's, such as a position in its input, which come back as <see cref="CheckpointTag"/>.</param>
    public void Save(string path, ReadOnlySpan<byte> tag = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using UseGuard.Use use = guard.Enter();
        CheckpointFile.WriteAtomically(path, core, Problem, tag.ToArray());
    }

    /// <summary>Writes a checkpoint to a stream, which stays open.</summary>
    public void Save(Stream stream, ReadOnlySpan<byte> tag = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using UseGuard.Use use = guard.Enter();
        CheckpointFile.Write(stream, core, Problem, tag.ToArray());
    }

    /// <summary>Frees the matrices. A second call does nothing.</summary>
    /// <exception cref="InvalidOperationException">Another thread is in a step. Cancel that first.</exception>
    public void Dispose()
    {
        if (guard.Close())
        {
            core.Dispose();
        }
    }

    private UseGuard.Use BeginStep()
    {
        UseGuard.Use use = guard.Enter();
        core.ForgetChanges();
        arrival.Clear();
        return use;
    }
}
