using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Policies;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Paper;

/// <summary>One phase of Algorithm 2: its budget α, its own x and Y, and its count of witnesses.</summary>
internal sealed record Phase(double Budget, Matrix<double> Dual)
{
    public int Witnesses { get; set; }

    public double[] Amounts { get; set; } = [];

    /// <summary>B•Y at the step in which the phase finished; null while it lasts.</summary>
    public double? FinalValue { get; set; }
}

/// <summary>Drives the solver's phase policy with Math.NET's witnesses and keeps the books of each phase, which the solver itself does not.</summary>
internal sealed class PhaseRun : IBoundSource
{
    private readonly PhasePolicy policy;
    private readonly Matrix<double>[] matrices;

    public PhaseRun(Case stream, Action<PhaseRun>? afterStep = null)
    {
        (CoveringProblem problem, var feeder) = (stream.Problem(), new Feeder(stream));
        (policy, Model) = (new PhasePolicy(problem, new Transaction()), feeder.Model);
        matrices = Array.ConvertAll(Model.Matrices, matrix => matrix.Rounded());
        foreach (Move move in stream.Moves)
        {
            feeder.Accept(feeder.Prepare(move));
            Model = feeder.Model;
            Cover(Model.Target.Rounded());
            afterStep?.Invoke(this);
        }
    }

    public Model Model { get; private set; }

    public List<Phase> Phases { get; } = [];

    public double[] Solution => policy.Holdings.Solution.Span.ToArray();

    public double Logarithm => Math.Log(2 * matrices.Length);

    double IBoundSource.Known => 0;

    public static double Inner(Matrix<double> a, Matrix<double> b) => a.PointwiseMultiply(b).Enumerate().Sum();

    public double Load(int variable, Matrix<double> dual) => Inner(matrices[variable], dual) / Model.Costs[variable];

    double IBoundSource.Refine(double goal) => 0;

    private void Cover(Matrix<double> target)
    {
        if (Phases.Count == 0 && target.Trace() > 0)
        {
            policy.Start(matrices.Zip(Model.Costs, (matrix, cost) => cost * target.Trace() / matrix.Trace()).Min());
            BeginPhase(target);
        }

        while (Phases.Count > 0)
        {
            Phase phase = Phases[^1];
            var evd = matrices.Zip(phase.Amounts).Aggregate(-target, (sum, term) => sum + (term.Second * term.First)).Evd(Symmetricity.Symmetric);
            if (evd.EigenValues[0].Real >= 0)
            {
                return;
            }

            Matrix<double> witness = evd.EigenVectors.Column(0).OuterProduct(evd.EigenVectors.Column(0));
            double[] scores = Array.ConvertAll(matrices, matrix => Inner(matrix, witness)), before = Solution;
            Purchase purchase = policy.Buy(new Direction(scores, Inner(target, witness)), this);
            Assert.True(purchase.Moved);
            phase.Witnesses++;
            phase.Dual.Add(purchase.Weight * witness, phase.Dual);

            // The solution is the sum of the phases, so what it gained beyond a new phase's first amounts belongs to this one.
            phase.Amounts =
                [.. phase.Amounts.Select((amount, i) => amount + Solution[i] - before[i] - (purchase.EndsPhase ? policy.Holdings.Amounts[i] : 0))];
            if (purchase.EndsPhase)
            {
                phase.FinalValue = Inner(target, phase.Dual);
                BeginPhase(target);
            }
        }
    }

    private void BeginPhase(Matrix<double> target) =>
        Phases.Add(new Phase(policy.Budget, 0 * target) { Amounts = policy.Holdings.Amounts.Span.ToArray() });

    private sealed class Direction(double[] scores, double demand) : IViolation
    {
        public Constraint Constraint => new(Enumerable.Range(0, scores.Length).ToArray(), scores, demand);

        public IShortfall? Shortfall => null;
    }
}
