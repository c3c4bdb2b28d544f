using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Oracle;
using OnlineSdp.Tests.Service;

namespace OnlineSdp.Tests.Planning;

public sealed class PlanTests
{
    public static TheoryData<Backend> Backends => [Backend.Managed, Backend.Mkl, Backend.OpenBlas];

    private static Gen<Shape> Feasible =>
        ServiceCases.Any.Select(shape => shape with { Overreach = false, Separate = shape.Growths > 0 ? 0 : shape.Separate });

    [Theory, MemberData(nameof(Backends))]
    public void A_plan_covers_and_proves_its_bound(Backend backend) => Property.Check(Feasible, 30, Policy.Lean, backend, (shape, options) =>
        Assert.Equal(StepStatus.Covered, Plan(shape.Build(), options).Plan.Status));

    [Fact]
    public void Infeasible_input_gets_a_direction()
    {
        int infeasible = 0;
        Property.Check(ServiceCases.Any.Select(shape => shape with { Overreach = true }), 60, Policy.Lean, Backend.Managed, (shape, options) =>
            infeasible += Plan(shape.Build(), options).Plan.Status == StepStatus.Infeasible ? 1 : 0);
        Assert.NotEqual(0, infeasible);
    }

    [Fact]
    public void The_gap_closes_around_the_optimum_of_CSDP()
    {
        Csdp.Require();
        Gen<Shape> shapes = Gen.Select(Shape.Small, Gen.OneOf(0, 0.5, 1), Gen.Bool, Gen.OneOf<int?>(null, null, 99))
            .Select((shape, separate, owned, diagonal) => shape with { Separate = separate, Owned = owned, DiagonalSteps = diagonal });
        Property.Check(shapes, 20, Policy.Lean, Backend.Managed, (shape, options) =>
        {
            (PlanResult plan, Model model) = Plan(shape.Build().MapVariables(v => v with { Upper = v.Upper + 0.125 }), options);
            double optimum = Csdp.Optimum(model), error = 1e-5 * (optimum + 1);
            Assert.InRange(optimum, plan.LowerBound - error, plan.Cost + error);
            Assert.True(plan.IsGapClosed, $"The gap is open: {plan}, for {optimum}.");
        });
    }

    [Fact]
    public void A_diagonal_search_counts_what_is_owned_once() => CloseGap(
        new(Seed: -657856024, Dimension: 3, Variables: 8, Steps: 3, Boxes.None) { Whole = true, Density = 0.3, DiagonalSteps = 99, Owned = true });

    [Fact]
    public void A_variable_that_covers_too_much_at_its_bound_does_not_hold_the_dual_back()
    {
        CloseGap(new(Seed: 1307211108, Dimension: 6, Variables: 1, Steps: 3, Boxes.All) { Density = 0.6, DiagonalSteps = 99 });
        CloseGap(new(Seed: 1709918435, Dimension: 6, Variables: 9, Steps: 8, Boxes.All) { Density = 0.6, DiagonalSteps = 99, Separate = 0.5 });
    }

    [Fact]
    public void A_search_with_owned_amounts_notices_that_it_circles() =>
        CloseGap(new(Seed: -1258625244, Dimension: 2, Variables: 6, Steps: 5, Boxes.None) { Whole = true, Density = 0.6, Owned = true });

    [Fact]
    public void The_prices_of_a_search_settle() =>
        CloseGap(new(Seed: -469000529, Dimension: 6, Variables: 8, Steps: 4, Boxes.All) { Separate = 1, Owned = true });

    [Fact]
    public void A_separate_demand_regains_a_direction_that_its_rows_have_lost()
    {
        CloseGap(new(Seed: 209635813, Dimension: 5, Variables: 6, Steps: 9, Boxes.All) { Whole = true, Separate = 0.5, Owned = true });
        CloseGap(new(Seed: -1831723286, Dimension: 3, Variables: 8, Steps: 9, Boxes.None) { Whole = true, Separate = 1, Owned = true });
    }

    [Fact]
    public void A_box_that_is_too_small_is_not_made_up_by_the_rounding_of_vast_amounts()
    {
        Shape[] shapes =
        [
            new(Seed: 773845288, Dimension: 2, Variables: 6, Steps: 1, Boxes.None) { Deficiency = 1, Overreach = true, Late = 3 },
            new(Seed: 1619923038, Dimension: 3, Variables: 10, Steps: 6, Boxes.None) { Deficiency = 1, Growths = 2, Overreach = true, Late = 1 },
        ];
        Assert.All(shapes, shape => Assert.Equal(StepStatus.Infeasible, Plan(shape.Build(), new() { Backend = Backend.Managed }).Plan.Status));
    }

    /// <summary>The dual grows without end, and the rounding error of a vast free amount seems to cover.</summary>
    [Fact]
    public void A_cover_below_the_bound_is_not_taken()
    {
        var shape = new Shape(1996211933, 6, 8, 3, Boxes.None) { Deficiency = 1, Free = true, Overreach = true, Separate = 1, Late = 3 };
        Assert.Equal(StepStatus.Infeasible, Plan(shape.Build(), new SolverOptions { Backend = Backend.Managed }).Plan.Status);
    }

    /// <summary>The target is all that the box holds, or a little more.</summary>
    [Theory]
    [InlineData(1, StepStatus.Covered)]
    [InlineData(1 - 1e-6, StepStatus.Infeasible)]
    public void A_box_that_fits_exactly_is_told_from_one_that_is_too_small(double upper, StepStatus status) => Property.Check(
        Gen.Select(Shape.Small, Gen.OneOf(0, 0, 1), Gen.OneOf<int?>(null, null, 99), Gen.OneOf(MoveKind.Increment, MoveKind.Require)),
        15,
        Policy.Lean,
        Backend.Managed,
        (drawn, options) =>
        {
            Case stream = (drawn.Item1 with { Whole = true, Deficiency = drawn.Item2, DiagonalSteps = drawn.Item3 }).Build();
            var all = new Piece([.. stream.Variables.SelectMany(v => v.Matrix.Factors)], stream.Moves[0].Piece.Form);
            stream = stream.MapVariables(v => v with { Upper = upper }) with { Moves = [new Move(drawn.Item4, all)] };
            Assert.Equal(all.Factors.Any(g => g.Any(value => value != 0)) ? status : StepStatus.Covered, Plan(stream, options).Plan.Status);
        });

    [Fact]
    public void A_plan_that_is_stopped_at_once_still_covers() => Property.Check(Feasible, 30, Policy.Lean, Backend.Managed, (shape, options) =>
        Assert.Equal(StepStatus.Covered, Plan(shape.Build(), options, new() { TimeLimit = TimeSpan.Zero }).Plan.Status));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Progress_is_told_and_a_stopped_plan_says_that_its_gap_is_open(bool isDiagonal)
    {
        using var offline =
            new OfflineInstance(isDiagonal ? Families.Sets(60, seed: 1) : CoveringProblem.FromRows(Families.Gaussian(200, 10, seed: 1)));
        offline.Add(SymmetricMatrix.Diagonal([.. Enumerable.Range(1, offline.Problem.Dimension).Select(j => 1.0 + (j % 3))]));
        using var stop = new CancellationTokenSource();
        Reports all = new(null), first = new(stop);
        PlanResult whole = offline.Plan(new() { Gap = 0.2, Progress = all, TimeLimit = Timeout.InfiniteTimeSpan });
        PlanResult[] stopped =
        [
            offline.Plan(new() { Gap = 1e-4, Progress = first }, stop.Token), offline.Plan(null, stop.Token),
            offline.Plan(new() { TimeLimit = TimeSpan.Zero }),
        ];

        Assert.True(whole.IsGapClosed);
        Assert.Equal(all.Select(report => report.LowerBound).Order(), all.Select(report => report.LowerBound));
        Assert.Equal(whole.LowerBound, all[^1].LowerBound);
        Assert.Equal(Assert.Single(first).LowerBound, stopped[0].LowerBound);
        Assert.All(stopped, plan => Assert.True(offline.Verify(plan.Solution.Span).Covered && !plan.IsGapClosed && plan.LowerBound <= whole.Cost));
        Assert.Equal(whole.Solution.Span, offline.Plan(new() { Gap = 0.2 }).Solution.Span);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    public void A_bad_gap_is_refused(double gap)
    {
        using var offline = new OfflineInstance(Families.Vertices(1));
        Assert.Contains("gap", Assert.Throws<CoveringInputException>(() => offline.Plan(new() { Gap = gap })).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void Hindsight_is_no_dearer_than_the_run(Policy policy) => ServiceCases.Check(ServiceCases.Any, 20, policy, false, (stream, options) =>
    {
        using var trial = new Trial(stream, options);
        trial.TakeAll();
        PlanResult plan = trial.Solver.Plan();
        Assert.Equal(StepStatus.Covered, plan.Status);
        Check(plan, trial.Model);
        Assert.InRange(plan.Cost, trial.Solver.LowerBound, trial.Solver.Cost * (1 + 1e-12));
        Assert.True(plan.LowerBound >= (1 - 1e-6) * trial.Solver.LowerBound, $"The run had a better bound: {trial.Solver.LowerBound} > {plan}.");
        trial.CheckUnchanged();
    });

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void An_improved_bound_is_valid_after_any_move(Policy policy) => ServiceCases.Check(
        ServiceCases.Any.Select(shape => shape with { Overreach = true }), 20, policy, false, (stream, options) =>
        {
            using var trial = new Trial(stream, options);
            var cancelled = new CancellationToken(canceled: true);
            trial.TakeAll(move =>
            {
                trial.ImproveBound();
                Assert.Throws<OperationCanceledException>(() => trial.Solver.ImproveBound(cancelled));
                Assert.Throws<OperationCanceledException>(() => trial.Solver.Add(new double[trial.Solver.Dimension], cancelled));
                trial.CheckOwnVerdicts();
            });
            trial.ImproveBound();
            trial.Resume();
        });

    private static void CloseGap(Shape shape) => Assert.All([false, true], isSparse => Assert.True(Plan(
        shape.Build().MapVariables(v => v with { Upper = v.Upper + 0.125 }),
        new() { Backend = Backend.Managed, ForcesSparse = isSparse }).Plan.IsGapClosed));

    /// <summary>Plans halfway too, which must not disturb the steps after it.</summary>
    private static (PlanResult Plan, Model Model) Plan(Case stream, SolverOptions options, PlanOptions? how = null)
    {
        using var offline = new OfflineInstance(stream.Problem(), options);
        var feeder = new Feeder(stream);
        foreach ((int t, Move move) in stream.Moves.Index())
        {
            if (t == stream.Moves.Length / 2)
            {
                Check(offline.Plan(how), feeder.Model);
            }

            if (move.Kind == MoveKind.Candidate)
            {
                (Piece matrix, double cost, double upper, double owned) = feeder.NextVariable();
                offline.AddVariable(matrix.Given(feeder.Model.Target.Order), cost, upper, owned: owned);
                continue;
            }

            Call call = feeder.Prepare(move);
            call.Offline(offline);
            feeder.Accept(call);
        }

        PlanResult plan = offline.Plan(how);
        Check(plan, feeder.Model);
        Assert.Equal(plan.Status == StepStatus.Covered, offline.Verify(plan.Solution.Span).Covered);
        return (plan, feeder.Model);
    }

    private static void Check(PlanResult plan, Model model)
    {
        double[] x = plan.Solution.ToArray();
        if (plan.Status == StepStatus.Infeasible)
        {
            model.CheckProof(plan.Direction.ToArray());
            Assert.Equal(model.Owned, x);
            Assert.False(plan.IsGapClosed);
            return;
        }

        Assert.True(x.Index().All(entry => entry.Item >= model.Owned[entry.Index] && entry.Item <= model.Upper[entry.Index]), "x is out of bounds.");
        Assert.True(model.Covers(x), "The plan does not cover.");
        Assert.Equal(model.Cost(x), plan.Cost, (1e-12 * plan.Cost) + model.CostError);
        Assert.InRange(plan.LowerBound, 0, plan.Cost);
        Assert.Equal(plan.Cost <= 1.01 * plan.LowerBound, plan.IsGapClosed);
        model.Check(plan.Dual, model.Cover(x));
    }

    private sealed class Reports(CancellationTokenSource? stop) : List<PlanProgress>, IProgress<PlanProgress>
    {
        public void Report(PlanProgress value)
        {
            Add(value);
            stop?.Cancel();
        }
    }
}
