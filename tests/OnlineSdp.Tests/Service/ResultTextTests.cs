using System.Globalization;

namespace OnlineSdp.Tests.Service;

public sealed class ResultTextTests
{
    [Fact]
    public void Results_print_their_values()
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1, 0]], costs: [2.5]), new() { Integer = true });
        using var offline = new OfflineInstance(solver.Problem);
        offline.Add([0, 1]);
        StepQuote quote = solver.Quote(copy => copy.Add([3, 0]));
        StepResult step = solver.Add([3, 0]), infeasible = solver.Add([0, 1]);
        (PlanResult plan, PackingSolution packing) = (solver.Plan(), solver.GetPacking());
        (object Result, object Value)[] printed =
        [
            (quote, 22.5), (step, 22.5), (infeasible, "0, 1"), (solver.Verify(), 22.5), (solver.GetDual(), solver.LowerBound),
            (packing, packing.Value),
            (plan, plan.Cost), (offline.Plan(), "0, 1"), (solver.Statistics, solver.Statistics.Witnesses), (solver.Problem, "dimension 2"),
            (solver.GetDual().Matrix, 2),
        ];
        Assert.All(printed, pair =>
        {
            Assert.Contains(Convert.ToString(pair.Value, CultureInfo.InvariantCulture)!, pair.Result.ToString(), StringComparison.Ordinal);
            Assert.DoesNotContain("OnlineSdp.", pair.Result.ToString(), StringComparison.Ordinal);
        });
    }
}
