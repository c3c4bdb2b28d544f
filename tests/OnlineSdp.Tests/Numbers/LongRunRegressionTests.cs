using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Solver;

namespace OnlineSdp.Tests.Numbers;

/// <summary>
/// One case for each fault that the property tests meet only in long runs. Each fails without its fix, on at least one policy and back end.
/// </summary>
public sealed class LongRunRegressionTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void A_cheap_variable_is_not_priced_as_a_free_one(Policy policy, Backend backend) => Cover(
        new(Seed: 546925114, Dimension: 4, Variables: 2, Steps: 9, Boxes.Some) { Whole = true, Density = 0.3, DiagonalSteps = 3 },
        ScalingTests.ScaleCosts, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void Matrices_of_far_different_sizes_are_balanced(Policy policy, Backend backend) => Cover(
        new(Seed: 1067339536, Dimension: 5, Variables: 5, Steps: 7, Boxes.None) { Density = 0.3, Deficiency = 2, Growths = 2 },
        ScalingTests.ScaleMatrices, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_rounding_error_of_lifted_variables_does_not_empty_the_bound(Policy policy, Backend backend) => Cover(
        new(Seed: -1229307805, Dimension: 6, Variables: 1, Steps: 10, Boxes.None) { Density = 0.3, Growths = 2 },
        ScalingTests.ScaleCosts, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void Algorithm_3_covers_under_bounds_far_above_the_amounts(Policy policy, Backend backend) => Cover(
        new(Seed: -1055855952, Dimension: 5, Variables: 6, Steps: 6, Boxes.Some) { Deficiency = 2 },
        ScalingTests.ScaleDemands, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_loads_of_cheap_variables_stay_in_the_dual(Policy policy, Backend backend)
    {
        var shape = new Shape(Seed: -1166757307, Dimension: 6, Variables: 3, Steps: 10, Boxes.None)
        {
            Whole = true,
            Density = 0.6,
            Degenerate = true,
            Free = true,
            Overreach = true,
        };
        using var trial = new Trial(ScalingTests.WithEverythingScaled(shape), Property.Options(policy, backend));
        trial.TakeAll();
        Assert.NotEqual(0, trial.Solver.Steps);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Rounding_error_gives_no_bound_where_free_variables_cover_everything(Policy policy, Backend backend) => StreamTests.CoverForFree(
        new(Seed: 1101971744, Dimension: 3, Variables: 5, Steps: 6, Boxes.None) { Whole = true, Deficiency = 1, Growths = 6 },
        Property.Options(policy, backend));

    [Theory, MemberData(nameof(Solvers))]
    public void What_earlier_phases_bought_of_rounded_matrices_takes_no_cover_away(Policy policy, Backend backend) => CoverSixDigits(
        new(Seed: -480220950, Dimension: 6, Variables: 7, Steps: 6, Boxes.None) { Density = 0.6, Deficiency = 3, Growths = 2 }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_growth_that_magnifies_the_rounding_is_not_called_covered(Policy policy, Backend backend) => CoverSixDigits(
        new(Seed: 233083478, Dimension: 6, Variables: 6, Steps: 7, Boxes.None) { Density = 0.6, Deficiency = 3, Growths = 6 }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void Verify_finds_a_cover_that_is_indefinite_by_rounding(Policy policy, Backend backend) => CoverSixDigits(
        new(Seed: -1213502957, Dimension: 2, Variables: 4, Steps: 4, Boxes.None) { Density = 0.3, Deficiency = 2, Growths = 6 }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void Lifted_prices_fall_when_the_target_outgrows_them(Policy policy, Backend backend) => Cover(
        new(Seed: -227399242, Dimension: 5, Variables: 2, Steps: 3, Boxes.Some) { Density = 0.3, Growths = 6, DiagonalSteps = 99 },
        ScalingTests.ScaleCoordinates, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_dual_of_negative_value_gives_way_to_zero(Policy policy, Backend backend) => CoverSixDigits(
        new(Seed: 232783933, Dimension: 4, Variables: 1, Steps: 7, Boxes.None) { Density = 0.6, Deficiency = 3 }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_demand_as_small_as_the_rounding_of_the_unbounded_variables_proves_nothing(Policy policy, Backend backend)
    {
        var shape = new Shape(Seed: -2038774812, Dimension: 3, Variables: 10, Steps: 3, Boxes.Some) { Whole = true };
        using var trial = new Trial(SpectrumTests.Squeezed(shape, digits: 10) with { Blur = 1e-10 }, Property.Options(policy, backend));
        trial.TakeAllThatCanBeDecided();
        Assert.Equal(0, trial.Infeasible);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_free_variable_whose_rounding_error_is_a_bargain_leaves_no_bound(Policy policy, Backend backend) => Decide(
        ScalingTests.WithEverythingScaled(new(Seed: 54372297, Dimension: 6, Variables: 1, Steps: 9, Boxes.None) { Free = true }), policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_small_factor_outside_the_range_proves_nothing_of_a_large_target(Policy policy, Backend backend)
    {
        var shape = new Shape(Seed: -955341807, Dimension: 2, Variables: 7, Steps: 9, Boxes.Some) { Whole = true, Density = 0.3 };
        Decide(SpectrumTests.Squeezed(shape, digits: 8) with { Blur = 1e-10 }, policy, backend);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_box_with_some_bounds_far_below_the_others_may_fit_exactly(Policy policy, Backend backend)
    {
        var shape = new Shape(Seed: 1054886873, Dimension: 5, Variables: 9, Steps: 9, Boxes.Some);
        Cover(SpectrumTests.Independent(shape, digits: 2, spare: 1).Stream, policy, backend, costIsBounded: false);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_growth_that_magnifies_the_rounding_a_little_is_covered_with_a_margin(Policy policy, Backend backend) => Cover(
        new Shape(Seed: 1832020898, Dimension: 6, Variables: 3, Steps: 1, Boxes.Some) { Deficiency = 1, Growths = 6 }.Build(), policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void An_axis_within_the_rounding_of_a_heavy_matrix_does_not_spoil_the_later_ones(Policy policy, Backend backend)
    {
        Decide(ScalingTests.WithEverythingScaled(new(Seed: -873076823, Dimension: 5, Variables: 1, Steps: 3, Boxes.None) { Free = true }),
            policy, backend);
        Decide(ScalingTests.WithEverythingScaled(new(Seed: -370359371, Dimension: 6, Variables: 3, Steps: 4, Boxes.Some) { Density = 0.6 }),
            policy, backend);
    }

    [Fact]
    public void Such_an_axis_does_not_spoil_the_bound_of_a_sparse_frame() => Cover(
        new(Seed: -1553659873, Dimension: 6, Variables: 2, Steps: 6, Boxes.None) { Density = 0.3, Deficiency = 2 },
        ScalingTests.ScaleCosts, Policy.Lean, Backend.Mkl);

    [Theory, MemberData(nameof(Solvers))]
    public void A_new_row_beside_vast_amounts_is_not_overbought(Policy policy, Backend backend) => Cover(
        new(Seed: -1419162745, Dimension: 6, Variables: 9, Steps: 1, Boxes.Some) { Whole = true, Deficiency = 2, Growths = 6 },
        ScalingTests.ScaleCosts, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_growth_that_changes_the_units_leaves_the_prices_at_the_scale_of_the_target(Policy policy, Backend backend)
    {
        Shape[] shapes =
        [
            new(Seed: -1461518015, Dimension: 3, Variables: 7, Steps: 8, Boxes.None) { Density = 0.3, Growths = 2, DiagonalSteps = 99 },
            new(Seed: -1995410333, Dimension: 4, Variables: 7, Steps: 6, Boxes.None) { Density = 0.6, Growths = 6, DiagonalSteps = 3 },
            new(Seed: -1821878198, Dimension: 2, Variables: 3, Steps: 3, Boxes.None) { Density = 0.3, Growths = 2, DiagonalSteps = 3 },
        ];
        Array.ForEach(shapes, shape => Cover(shape, ScalingTests.ScaleCoordinates, policy, backend));
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_cap_that_has_risen_leaves_no_negative_pressure_in_a_checkpoint(Policy policy, Backend backend)
    {
        var shape = new Shape(Seed: 1598518325, Dimension: 4, Variables: 1, Steps: 4, Boxes.None)
        {
            Growths = 2,
            Free = true,
            Overreach = true,
            Owned = true,
        };
        using var trial = new Trial(shape.Build(), Property.Options(policy, backend));
        trial.TakeAll();
        trial.Resume();
    }

    private static void Cover(Shape shape, Func<Case, Random, Case> change, Policy policy, Backend backend) =>
        Cover(ScalingTests.Changed(shape, change), policy, backend);

    private static void Cover(Case stream, Policy policy, Backend backend, bool costIsBounded = true) =>
        OnEachPath(policy, backend, options => Trial.Cover(stream, options, costIsBounded));

    private static void Decide(Case stream, Policy policy, Backend backend) => OnEachPath(policy, backend, options =>
    {
        using var trial = new Trial(stream, options);
        trial.TakeAllThatCanBeDecided();
        Assert.NotEqual(0, trial.Solver.Steps);
    });

    /// <summary>Lean runs once more with every sum held sparse.</summary>
    private static void OnEachPath(Policy policy, Backend backend, Action<SolverOptions> assert)
    {
        assert(Property.Options(policy, backend));
        if (policy == Policy.Lean)
        {
            assert(Property.Options(policy, backend) with { ForcesSparse = true });
        }
    }

    private static void CoverSixDigits(Shape shape, Policy policy, Backend backend) =>
        Assert.NotEqual(0, RoundedDataTests.CoverSixDigits(shape, Property.Options(policy, backend)).Covered);
}
