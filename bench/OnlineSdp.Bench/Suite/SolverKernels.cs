using OnlineSdp.Bench.Instances;
using OnlineSdp.Cli.Generators;
using OnlineSdp.Factors;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using static OnlineSdp.Bench.Suite.DenseKernels;

namespace OnlineSdp.Bench.Suite;

/// <summary>The parts of a step, each alone. Scores and the step search are built in, so they do not depend on the back end.</summary>
internal static class SolverKernels
{
    private const int Order = 400, Edges = 256;

    public static string Measure(Section section)
    {
        Grid.Row ScoresRow(string name, Lazy<IInstance> instance) =>
            Grid.Kernel(section, $"scores: {name}", (owned, on) => Scores(owned, on, instance.Value));
        return Grid.Measure(section, "kernel",
        [
            ScoresRow("factored, n = 10,000, m = 100", Generated.Factored(10_000, 100, 1)),
            ScoresRow("dense, n = 200, m = 100", Generated.Dense(200, 100, 1)),
            ScoresRow("sparse, n = 10,000, 10 entries each", new(() => Generated.InForm(MatrixForm.Sparse, 10_000, 100, 1, 4))),
            ScoresRow("diagonal, n = m = 5,000", Generated.Graph(5000, 1)),
            Grid.Kernel(section, $"slack update: {Edges} edges, m = 1,000", (owned, on) => SlackUpdate(owned, on, isBlocked: true)),
            Grid.Kernel(section, "the same, blocking off", (owned, on) => SlackUpdate(owned, on, isBlocked: false)),
            Grid.Kernel(section, $"eigen witness, m = {Order}", SmallestWitness),
            Grid.Kernel(section, $"pencil witness of a box, m = {Order}", PencilWitness),
            Grid.Kernel(section, "step search, 10,000 rates", (_, _) => Search(10_000)),
        ]);
    }

    private static Action Scores(List<IDisposable> owned, IBackend backend, IInstance instance)
    {
        CoveringProblem problem = ((MemoryInstance)instance).Problem;
        (double[] witness, double[] scores) = (Normal(problem.Dimension), new double[problem.Variables]);
        Workspace workspace = owned.Keep(new Workspace(backend));
        return () => problem.Matrices.Scores(witness, scores, workspace);
    }

    /// <summary>Probes each edge and takes it in. The edges are so light that the slack stays definite however often this runs.</summary>
    private static Action SlackUpdate(List<IDisposable> owned, IBackend backend, bool isBlocked)
    {
        const int Vertices = 1000;
        DenseMatrix matrix = Definite(owned, Vertices);
        BlockedInverse slack = owned.Keep(new BlockedInverse(matrix, owned.Keep(new Workspace(backend) { IsBlocked = isBlocked })));
        Factor(backend, matrix.View);
        slack.Start([.. Enumerable.Repeat(1.0, Vertices)]);
        var dice = new Dice(1);
        return () =>
        {
            for (int k = 0; k < Edges; k++)
            {
                Span<int> ends = [dice.Below(Vertices / 2), (Vertices / 2) + dice.Below(Vertices / 2)];
                var edge = new VectorView(ends, [0.5, -0.5]);
                slack.Probe(edge);
                slack.Change(edge, -1e-6);
            }
        };
    }

    private static Action SmallestWitness(List<IDisposable> owned, IBackend backend)
    {
        (DenseSum slack, DenseMatrix first) = (owned.Keep(new DenseSum(owned.Keep(new Workspace(backend)))), Definite(owned, Order));
        slack.Resize(Order);
        double[] diagonal = [.. Enumerable.Repeat(1.0, Order)], vector = new double[Order];
        return () =>
        {
            first.View.CopyLowerTo(slack.Matrix.View);
            slack.FindLowest(diagonal, vector);
        };
    }

    private static Action PencilWitness(List<IDisposable> owned, IBackend backend)
    {
        (DenseMatrix potential, DenseMatrix right, double[] vector) = (Definite(owned, Order), Definite(owned, Order), new double[Order]);
        return OnCopy(owned, Definite(owned, Order), left =>
        {
            potential.View.CopyLowerTo(right.View);
            if (!backend.TryLargestGeneralisedEigenpair(left, right.View, vector, out _))
            {
                throw new BenchException("The pencil was not definite, so its time would mean nothing.");
            }
        });
    }

    private static Action Search(int terms)
    {
        double[] weights = [.. Normal(terms).Select(Math.Abs)], rates = [.. Normal(terms + 1).Skip(1).Select(Math.Abs)];
        (var search, double gain) = (new IncreaseSearch(terms), 0.02 * weights.Sum());
        return () => search.Solve(weights, rates, gain);
    }
}
