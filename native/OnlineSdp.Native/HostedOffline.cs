namespace OnlineSdp.Native;

/// <summary>A handle that only keeps its steps, for a plan.</summary>
internal sealed class HostedOffline(int dimension, Options options) : HostedProblem(dimension, options)
{
    private OfflineInstance? instance;

    public override State State => new(Instance.Steps, 0, 0, Variables, Dimension, Options.Policy, Instance.Backend);

    protected override string Kind => "an offline one";

    protected override CoveringProblem Current => Instance.Problem;

    private OfflineInstance Instance => instance ??= new OfflineInstance(BuildFirst(), Options.Backend, Options.Threads);

    public override void Close()
    {
        instance?.Dispose();
        instance = null;
    }

    protected override void AddLater(SymmetricMatrix matrix, double cost, double upper, double owned, string? name) =>
        Instance.AddVariable(matrix, cost, upper, name, owned);

    protected override ReadOnlyMemory<double> Take(in StepArgument step, CancellationToken token)
    {
        switch (step.Kind)
        {
            case StepKind.Add:
                Instance.Add(step.Matrix.Copy(Dimension, Tolerance));
                break;
            case StepKind.Require:
                Instance.Require(step.Matrix.Copy(Dimension, Tolerance));
                break;
            case StepKind.Raise:
                Instance.Raise(step.Matrix.Copy(Dimension, Tolerance));
                break;
            default:
                Instance.Grow(step.Growth(Dimension + 1));
                break;
        }

        return default;
    }

    protected override PlanResult Plan(PlanOptions options, CancellationToken token) => Instance.Plan(options, token);
}
