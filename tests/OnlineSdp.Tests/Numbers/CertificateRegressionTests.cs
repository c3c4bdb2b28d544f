using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Numbers;

/// <summary>
/// Cases with everything scaled at once whose certificates were wrong. Rounding decides which back end meets a fault, so each runs on all.
/// </summary>
public sealed class CertificateRegressionTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void The_dual_is_feasible_where_replaced_axes_cancel_in_a_load(Policy policy, Backend backend) =>
        Run(new(Seed: 1238239180, Dimension: 3, Variables: 2, Steps: 3, Boxes.Some) { Degenerate = true, Overreach = true }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_multiplier_of_a_free_variable_covers_its_load_and_the_packing_grows(Policy policy, Backend backend) =>
        Run(new(Seed: 1712226497, Dimension: 4, Variables: 5, Steps: 7, Boxes.All) { Growths = 2, Free = true }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_dual_is_worth_what_it_claims_where_replaced_axes_cancel_in_its_value(Policy policy, Backend backend) =>
        Run(new(Seed: -127866400, Dimension: 6, Variables: 1, Steps: 3, Boxes.Some) { Whole = true }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_packing_has_the_value_of_the_matrix_returned(Policy policy, Backend backend) =>
        Run(new(Seed: 1132409409, Dimension: 6, Variables: 1, Steps: 4, Boxes.None) { Whole = true, Density = 0.6 }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void The_packing_grows_along_replaced_axes(Policy policy, Backend backend) =>
        Run(new(Seed: -262591251, Dimension: 6, Variables: 4, Steps: 6, Boxes.Some) { Free = true }, policy, backend);

    [Theory, MemberData(nameof(Solvers))]
    public void A_direction_misses_the_unbounded_variables_as_given(Policy policy, Backend backend) =>
        Assert.NotEqual(0, Run(new(Seed: 1112800685, Dimension: 6, Variables: 1, Steps: 8, Boxes.Some) { Density = 0.6 }, policy, backend));

    [Theory, MemberData(nameof(Solvers))]
    public void A_new_coordinate_is_not_dropped_because_one_matrix_drowns_the_others(Policy policy, Backend backend) =>
        Run(new(Seed: -81253556, Dimension: 4, Variables: 1, Steps: 1, Boxes.Some) { Density = 0.3, Growths = 2, Free = true }, policy, backend);

    /// <summary>Every step must be decided, and the bound must be of use. Returns the number of infeasible steps.</summary>
    private static int Run(Shape shape, Policy policy, Backend backend)
    {
        using var trial = new Trial(ScalingTests.WithEverythingScaled(shape), Property.Options(policy, backend));
        trial.TakeAll();
        Assert.True(trial.Solver.LowerBound > 0, "The bound was given up.");
        return trial.Infeasible;
    }
}
