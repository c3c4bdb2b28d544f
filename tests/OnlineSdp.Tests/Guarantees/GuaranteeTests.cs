using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Service;

namespace OnlineSdp.Tests.Guarantees;

/// <summary>The bounds of lean, with and without advice, against adversaries that choose each step after seeing x.</summary>
public sealed class GuaranteeTests
{
    private static readonly string[] Traps = ["trap-diagonal", "trap-general"];
    private static readonly string[] Others = ["halving-diagonal", "halving-general", "weakest", "weakest-box"];

    public static TheoryData<string, bool, bool> Games => AllWays([.. Traps, .. Others]);

    /// <summary>In a deep trap no discount makes the advised set the best value.</summary>
    public static TheoryData<string, bool, bool> AdvisedGames => AllWays(["deep-trap-diagonal", "deep-trap-general", "weakest", "weakest-box"]);

    public static TheoryData<Policy, bool> Solvers => ServiceCases.PoliciesAndUnits;

    [Theory, MemberData(nameof(Games))]
    public void The_cost_is_within_the_guarantee(string name, bool isSeparate, bool isWhole)
    {
        var adversary = Adversary.Named(name);
        using OnlineSolver solver = Start(adversary, isWhole);
        double optimum = adversary.Play(solver, isSeparate);
        Assert.InRange(solver.FractionalCost / optimum, 1 - 1e-9, adversary.Guarantee);

        // Whole units may cost ρ times as much. They use that only where the units that span a general problem are dear beside its optimum.
        Assert.InRange(solver.Cost / optimum, 1 - 1e-9, name == "trap-general" && isWhole ? Adversary.Trap.Size / optimum : adversary.Guarantee);

        // The best value alone would buy every single set of a trap, which the guarantee does not allow. Only the guard buys the shared one.
        double shared = solver.SolverCore.Holdings.Solution.Span[^1];
        Assert.True(!Traps.Contains(name) || (Adversary.Trap.Size > adversary.Guarantee * optimum && shared > 0.5));
    }

    [Theory, MemberData(nameof(AdvisedGames))]
    public void Advice_that_covers_bounds_the_cost(string name, bool isSeparate, bool isWhole) => Assert.All([0.3, 0.5, 1], trust =>
    {
        var adversary = Adversary.Named(name);
        using OnlineSolver solver = Start(adversary, isWhole);
        solver.Advise(adversary.Advice, trust);
        adversary.Play(solver, isSeparate);
        double most = 1.1 * (1 + (1 / (2 * trust * trust)));
        Assert.InRange(solver.FractionalCost / adversary.AdviceCost, 0, most);
    });

    /// <summary>The advice is far too much of every other variable, and none of the one that the optimum of a trap has.</summary>
    [Theory, MemberData(nameof(Games))]
    public void Wrong_advice_keeps_the_guarantee_up_to_a_constant(string name, bool isSeparate, bool isWhole) => Assert.All([0.5, 1], trust =>
    {
        var adversary = Adversary.Named(name);
        using OnlineSolver solver = Start(adversary, isWhole);
        solver.Advise([.. Enumerable.Range(0, solver.Variables).Select(i => 1e4 * (i % 2))], trust);
        double optimum = adversary.Play(solver, isSeparate), most = (1 + (2 * trust * trust)) * adversary.Guarantee;
        Assert.InRange(solver.FractionalCost / optimum, 1 - 1e-9, most);
    });

    [Theory, MemberData(nameof(Solvers))]
    public void Repeating_a_separate_demand_buys_nothing(Policy policy, bool isWhole) => ServiceCases.Check(
        ServiceCases.Any.Select(shape => shape with { Separate = 0.6, Overreach = false, Late = 0, Growths = 0 }), 15, policy, isWhole,
        (stream, options) =>
        {
            using var trial = new Trial(stream, options);
            trial.TakeAll();
            foreach ((int k, Move move) in stream.Moves.Where(move => move.Kind == MoveKind.Require).Index())
            {
                if (k == 1)
                {
                    trial.Resume();
                }

                (double cost, double fractional) = (trial.Solver.Cost, trial.Solver.FractionalCost);
                StepResult again = trial.Take(move);
                Assert.Equal((StepStatus.Covered, cost, fractional), (again.Status, again.Cost, again.FractionalCost));
                Assert.Empty(trial.Solver.Changed.ToArray());
            }
        });

    private static OnlineSolver Start(Adversary adversary, bool isWhole) =>
        new(adversary.Problem, new() { Integer = isWhole, Backend = Backend.Managed, Threads = 1 });

    private static TheoryData<string, bool, bool> AllWays(string[] names) =>
        [.. from name in names from isSeparate in (bool[])[false, true] from isWhole in (bool[])[false, true] select (name, isSeparate, isWhole)];
}
