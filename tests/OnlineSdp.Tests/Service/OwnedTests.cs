using CsCheck;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Service;

public sealed class OwnedTests
{
    public static TheoryData<Policy, bool> Solvers => ServiceCases.PoliciesAndUnits;

    [Theory, MemberData(nameof(Solvers))]
    public void Only_what_is_bought_beyond_them_is_charged(Policy policy, bool isWhole) =>
        ServiceCases.Check(ServiceCases.Any.Select(shape => shape with { Owned = true, Late = 0 }), 20, policy, isWhole, (stream, options) =>
        {
            using var trial = new Trial(stream, options);
            trial.TakeAll();
            trial.CheckOwnVerdicts();
        });

    /// <summary>One demand takes many near-singular changes of a sparse inverse, and the next is short by 3%.</summary>
    [Fact]
    public void Separate_demands_on_a_nearly_full_sparse_slack_are_covered() => Trial.Cover(
        new Shape(-1091840829, 5, 9, 6, Boxes.None)
        {
            Whole = true,
            Density = 0.6,
            Deficiency = 1,
            Growths = 2,
            DiagonalSteps = 3,
            Degenerate = true,
            Separate = 1,
            Owned = true,
        }.Build(),
        new SolverOptions { Backend = Backend.Managed });

    /// <summary>What is owned is a plan of the stream, which has little to spare and is often singular.</summary>
    [Theory, MemberData(nameof(Solvers))]
    public void Amounts_that_cover_cost_nothing(Policy policy, bool isWhole) => ServiceCases.Check(
        ServiceCases.Any.Select(shape =>
            shape with { Owned = false, Late = 0, Overreach = false, Separate = shape.Growths > 0 ? 0 : shape.Separate }),
        15,
        policy,
        isWhole,
        (stream, options) =>
        {
            using var first = new Trial(stream, new SolverOptions { Backend = Backend.Managed });
            first.TakeAll();
            double[] owned = [.. first.Solver.Plan().Solution.ToArray().Select(x => (1 + 1e-6) * x)];
            Variable[] variables = [.. stream.Variables.Select((v, i) => v with { Owned = owned[i], Upper = v.Upper + owned[i] })];
            using var trial = new Trial(stream with { Variables = variables }, options);
            Assert.Equal(0, trial.TakeAll());
            Assert.Equal((0, 0), (trial.Solver.Cost, trial.Solver.FractionalCost));
            Assert.Equal(owned, trial.X);
            Assert.Equal(0, trial.Solver.Plan().Cost);
        });

    /// <summary>A design for the first demands is owned, and more demands arrive at once.</summary>
    [Theory]
    [InlineData(20, 20)]
    [InlineData(20, 1)]
    [InlineData(200, 1)]
    public void Adding_to_a_design_costs_about_what_the_plan_does(int earlier, int later)
    {
        var problem = CoveringProblem.FromRows(Families.Gaussian(500, 12, seed: 1));
        double[][] demands = Families.Gaussian(earlier + later, 12, seed: 2);
        SymmetricMatrix First(int count) => SymmetricMatrix.Factored(12, demands[..count].SelectMany(g => g).ToArray());
        using var design = new OfflineInstance(problem, Backend.Managed);
        design.Add(First(earlier));
        using var solver = new OnlineSolver(problem.WithOwned(design.Plan().Solution.Span), new() { Backend = Backend.Managed });
        solver.Add(First(earlier + later));
        PlanResult plan = solver.Plan();
        Assert.True(plan.IsGapClosed);
        Assert.InRange(solver.Cost / plan.Cost, 1, 1.2);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(2.5)]
    public void A_bad_amount_is_refused_by_its_variable(double amount)
    {
        var problem = CoveringProblem.FromRows([[1], [2]], upperBounds: [9, 2]);
        var refusal = Assert.Throws<CoveringInputException>(() => problem.WithOwned([1, amount]));
        Assert.Equal(1, refusal.Variable);
        Assert.Contains("owned amount", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_refused_growth_names_the_variable_and_not_its_column(double offDiagonal)
    {
        var builder = new CoveringProblemBuilder(1);
        Array.ForEach([0, 1, 2], i => builder.SetOwned(builder.AddDiagonal([0], [1]), 1));
        using var solver = new OnlineSolver(builder.Build());
        var growth = new Growth(2);
        growth.SetRow(2, [offDiagonal, -1]);
        Assert.Equal(2, Assert.Throws<CoveringInputException>(() => solver.Grow(growth)).Variable);
    }
}
