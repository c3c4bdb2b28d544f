using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Service;

namespace OnlineSdp.Tests.Guarantees;

public sealed class AdviceTests
{
    public static TheoryData<Policy, bool> Solvers => ServiceCases.PoliciesAndUnits;

    [Theory]
    [InlineData(new[] { 1.0 }, 0.5, "The advice", null)]
    [InlineData(new[] { 1, -1.0 }, 0.5, "\"tie\"", 1)]
    [InlineData(new[] { double.NaN, 1 }, 0.5, "NaN", 0)]
    [InlineData(new[] { 1, double.PositiveInfinity }, 0, "\"tie\"", 1)]
    [InlineData(new[] { 1, 1.0 }, 1.5, "trust", null)]
    [InlineData(new[] { 1, 1.0 }, double.NaN, "trust", null)]
    public void Bad_advice_is_refused_by_name_and_the_earlier_stays(double[] advice, double trust, string words, int? variable)
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1]]));
        solver.AddVariable(SymmetricMatrix.Diagonal([2]), name: "tie");
        solver.Advise([3, 4]);
        byte[] before = ServiceCases.State(solver);
        var refusal = Assert.Throws<CoveringInputException>(() => solver.Advise(advice, trust));
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(variable, refusal.Variable);
        Assert.Equal(before, ServiceCases.State(solver));
    }

    [Fact]
    public void The_paper_policy_takes_none()
    {
        using var solver = new OnlineSolver(Families.Vertices(1), new() { Policy = Policy.Paper });
        Assert.Contains("paper", Assert.Throws<CoveringInputException>(() => solver.Advise([1])).Message, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_trust_of_0_changes_nothing(Policy policy, bool isWhole) =>
        ServiceCases.Check(ServiceCases.Any, 6, policy, isWhole, (stream, options) =>
        {
            using Trial alone = new(stream, options), advised = new(stream, options);
            alone.TakeAll();
            advised.TakeAll(_ => advised.Solver.Advise([.. advised.X.Select(x => x + 5)], trust: 0));
            Assert.Equal(ServiceCases.State(alone.Solver), ServiceCases.State(advised.Solver));
        });

    [Theory, InlineData(1), InlineData(2)]
    public void A_good_forecast_nearly_reaches_the_optimum_and_junk_costs_little(int seed)
    {
        var problem = CoveringProblem.FromRows(Families.Gaussian(2000, 20, seed));
        double[][] demands = Families.Gaussian(20, 20, 10 + seed), noise = Families.Gaussian(20, 20, 20 + seed);
        T After<T>(IEnumerable<double[]> stream, double[]? advice, Func<OnlineSolver, T> read)
        {
            using var solver = new OnlineSolver(problem);
            solver.Advise(advice ?? new double[2000], advice is null ? 0 : OnlineSolver.DefaultTrust);
            stream.ToList().ForEach(g => solver.Add(g));
            return read(solver);
        }

        double CostWith(double[]? advice) => After(demands, advice, solver => solver.Cost);
        PlanResult exact = After(demands, null, solver => solver.Plan()),
            noisy = After(demands.Zip(noise, (g, e) => g.Zip(e, (a, b) => a + (0.1 * b)).ToArray()), null, solver => solver.Plan());
        double[] junk = new double[2000];
        Array.ForEach(new Random(seed).GetItems([.. Enumerable.Range(0, 2000)], 40), i => junk[i] = exact.Cost);
        Assert.InRange(CostWith(null) / exact.Cost, 1.25, 1.6);
        Assert.InRange(CostWith(exact.Solution.ToArray()) / exact.Cost, 0.99, 1.10);
        Assert.InRange(CostWith(noisy.Solution.ToArray()) / exact.Cost, 0.99, 1.15);
        Assert.InRange(CostWith(junk) / CostWith(null), 0.9, 1.6);
    }

    /// <summary>Here the plan is within the bounds with its margin, since they were lower when it was made.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    public void The_plan_of_the_stream_bounds_its_cost(double trust) => ServiceCases.Check(
        ServiceCases.Any.Select(shape => shape with { Late = 0, Overreach = false, Free = false, Separate = shape.Growths > 0 ? 0 : shape.Separate }),
        30,
        Policy.Lean,
        isWhole: false,
        (stream, options) =>
        {
            using Trial first = new(stream, options), advised = new(stream.MapVariables(v => v with { Upper = 1.02 * v.Upper }), options);
            first.TakeAll();
            PlanResult plan = first.Solver.Plan();
            advised.Solver.Advise(plan.Solution.Span, trust);
            advised.TakeAll();
            Assert.True(
                advised.Solver.Cost <= 1.1 * (1 + (1 / (2 * trust * trust))) * plan.Cost, $"The cost is too high: {advised.Solver.Cost}, {plan}.");
        });

    [Fact]
    public void Advice_stays_within_the_whole_bounds()
    {
        var problem = CoveringProblem.FromRows([[1, 0], [0, 1]], upperBounds: [1.5, 100]);
        using var solver = new OnlineSolver(problem, new() { Integer = true });
        solver.Advise([1.5, 0], trust: 1);
        solver.Add([0, 5]);
        Assert.Equal([1, 25], solver.SolverCore.Holdings.Solution.Span.ToArray().Select(x => Math.Round(x, 3)));
    }

    [Fact]
    public void Advice_to_buy_nothing_more_of_what_is_owned_buys_none()
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1, 0], [0, 1]]).WithOwned([1000, 0]));
        solver.Advise([1000, 0], trust: 1);
        solver.Add([0, 1]);
        Assert.Equal(1000, solver.Solution[0]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Advice_survives_a_checkpoint_and_a_new_variable(bool isWhole)
    {
        var problem = CoveringProblem.FromRows([[1, 0], [1, 0], [0, 1]], costs: [1, 3, 1]);
        using var solver = new OnlineSolver(problem, new() { Integer = isWhole });
        solver.Advise([0, 9, 1], trust: 1);
        solver.Add([0, 1]);
        solver.AddVariable(SymmetricMatrix.Diagonal([1, 0]));
        using var loaded = OnlineSolver.Load(new MemoryStream(ServiceCases.State(solver)), problem);
        loaded.Add([3, 0]);
        Assert.InRange(loaded.Solution[1], 8, 9.2);
    }
}
