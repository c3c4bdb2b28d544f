using System.Diagnostics.CodeAnalysis;
using System.Text;
using static System.FormattableString;

namespace OnlineSdp.Native;

/// <summary>A handle that takes variables and steps. The first variables go to a builder, and what solves them is made when needed.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer to free, and Cancel may reach it at any time, even after Close.")]
internal abstract class HostedProblem : Hosted
{
    private CoveringProblemBuilder? builder;
    private CoveringProblem? named;
    private volatile CancellationTokenSource cancellation = new();

    protected HostedProblem(int dimension, Options given)
    {
        if (!Enum.IsDefined(given.Policy) || !Enum.IsDefined(given.Backend) || given.Threads < 0)
        {
            throw new CoveringInputException(
                $"An option is out of range: the policy is {(int)given.Policy}, the back end {(int)given.Backend} and the threads {given.Threads}.");
        }

        (Dimension, Tolerance) = (dimension, given.Tolerance == 0 ? CoveringProblem.DefaultTolerance : given.Tolerance);
        builder = new CoveringProblemBuilder(dimension, Tolerance);
        Options = new SolverOptions
        {
            Policy = given.Policy,
            Backend = given.Backend,
            Threads = given.Threads == 0 ? null : given.Threads,
            Integer = given.Integer != 0,
            Seed = given.Seed,
        };

        // A missing back end should fail now, and not after the caller has added every variable.
        new OnlineSolver(new CoveringProblemBuilder(0).Build(), Options).Dispose();
    }

    public override (int Variables, int Dimension) Size => (Variables, Dimension);

    protected int Variables { get; private set; }

    protected int Dimension { get; private set; }

    protected double Tolerance { get; }

    protected SolverOptions Options { get; }

    /// <summary>The problem with all the variables so far.</summary>
    protected abstract CoveringProblem Current { get; }

    public void AddVariable(in MatrixArgument argument, double cost, double upper, double owned, string? name)
    {
        SymmetricMatrix matrix = ReadVariable(argument, upper, owned, name);
        if (builder is null)
        {
            AddLater(matrix, cost, upper, owned, name);
        }
        else
        {
            builder.SetOwned(builder.Add(matrix, cost, upper, name), owned);
            Close();
        }

        Resize(Variables + 1, Dimension);
    }

    public void Start()
    {
        // Reading the state makes what solves the first variables, while they are still at hand.
        _ = State;
        builder = null;
    }

    public Code Take(in StepArgument step)
    {
        Direction = Take(step, Begin());
        if (!Direction.IsEmpty)
        {
            return Failures.Infeasible();
        }

        builder = null;
        Dimension += step.Kind == StepKind.Grow ? 1 : 0;
        return Code.Ok;
    }

    /// <summary>Null if nothing covers the steps.</summary>
    public HostedResult? Plan(double gap, double seconds)
    {
        if (!(seconds >= 0))
        {
            throw new CoveringInputException(Invariant($"The time limit is {seconds}. It must be 0 or more seconds."));
        }

        PlanResult plan = Plan(new PlanOptions { Gap = gap, TimeLimit = seconds < int.MaxValue ? TimeSpan.FromSeconds(seconds) : null }, Begin());
        Direction = plan.Direction;
        return Direction.IsEmpty ? new(State with { Cost = plan.Cost, LowerBound = plan.LowerBound }, plan.Solution, plan.Dual) : null;
    }

    /// <summary>The only member that may run beside another.</summary>
    public void Cancel() => cancellation.Cancel();

    public unsafe nint LendName(int variable) =>
        (uint)variable >= (uint)Variables ? throw new CoveringInputException($"There is no variable {variable}: there are {Variables}, from 0.")
        : (named ??= Current).Name(variable) is { } name ? (nint)Lend<byte>(Encoding.UTF8.GetBytes(name + '\0'))
        : 0;

    /// <summary>Only while the first variables are open.</summary>
    protected CoveringProblem BuildFirst() => builder!.Build();

    protected virtual void Resize(int variables, int dimension) => (Variables, Dimension, named, Direction) = (variables, dimension, null, default);

    /// <summary>Starts a call that can be cancelled.</summary>
    protected virtual CancellationToken Begin()
    {
        Direction = default;
        if (cancellation.IsCancellationRequested)
        {
            cancellation = new CancellationTokenSource();
        }

        return cancellation.Token;
    }

    protected abstract void AddLater(SymmetricMatrix matrix, double cost, double upper, double owned, string? name);

    /// <summary>Returns a direction if the step is infeasible.</summary>
    protected abstract ReadOnlyMemory<double> Take(in StepArgument step, CancellationToken token);

    protected abstract PlanResult Plan(PlanOptions options, CancellationToken token);

    /// <summary>The builder cannot take a variable back, so the owned amount is checked before it goes in.</summary>
    private SymmetricMatrix ReadVariable(in MatrixArgument argument, double upper, double owned, string? name)
    {
        try
        {
            double most = upper is >= 0 and < 1e100 ? upper : 1e100;
            return owned >= 0 && owned <= most
                ? argument.Copy(Dimension, Tolerance)
                : throw new CoveringInputException(Invariant($"The owned amount is {owned}. It must be from 0 to {most}."));
        }
        catch (CoveringInputException refusal)
        {
            throw new CoveringInputException($"Variable {Variables}{(name is null ? "" : $" (\"{name}\")")}: {refusal.Message}", refusal);
        }
    }
}
