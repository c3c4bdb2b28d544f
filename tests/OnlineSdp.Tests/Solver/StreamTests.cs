using CsCheck;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Solver;

/// <summary>Random streams that mix every form of matrix and of step. <see cref="Trial"/> has what is checked after each step.</summary>
public sealed class StreamTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void Mixed_forms_are_covered(Policy policy, Backend backend) => Property.Check(Shape.Small, 20, policy, backend, Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void Matrices_large_enough_for_blocked_updates_are_covered(Policy policy, Backend backend) => Property.Check(
        Gen.Select(Shape.Of(Gen.Int[17, 28], Gen.Int[1, 8], Gen.Int[4, 8]), Gen.OneOf(0, 0, 2), Gen.OneOf(0, 0, 3))
            .Select((shape, deficiency, growths) =>
                shape with { Deficiency = deficiency, Growths = growths, Density = shape.Density * shape.Density }),
        1,
        policy,
        backend,
        Cover);

    /// <summary>Each row is a structure that the small cases meet, at a size where the kernels and the slack's blocks take other paths.</summary>
    [Theory]
    [InlineData(Policy.Lean, Backend.Mkl, 50, nameof(Boxes.None), 0, 0, false)]
    [InlineData(Policy.Lean, Backend.Managed, 36, nameof(Boxes.All), 0, 0, false)]
    [InlineData(Policy.Lean, Backend.OpenBlas, 32, nameof(Boxes.None), 3, 0, false)]
    [InlineData(Policy.Lean, Backend.Managed, 30, nameof(Boxes.Some), 0, 4, true)]
    [InlineData(Policy.Paper, Backend.OpenBlas, 34, nameof(Boxes.None), 0, 3, false)]
    [InlineData(Policy.Paper, Backend.Mkl, 33, nameof(Boxes.All), 0, 0, true)]
    public void Dimensions_in_the_tens_are_covered(Policy policy, Backend backend, int m, string boxes, int missing, int growths, bool wild)
    {
        SolverOptions options = Property.Options(policy, backend);
        var shape = new Shape(Seed: m, Dimension: m, Variables: 8, Steps: 5, Enum.Parse<Boxes>(boxes))
        {
            Whole = missing > 0,
            Density = 0.2,
            Deficiency = missing,
            Growths = growths,
            Free = wild,
            Overreach = wild,
        };
        using var trial = new Trial(shape.Build(), options);
        trial.TakeAll();
        trial.CheckOwnVerdicts();
        Assert.Equal(wild, trial.Infeasible > 0);
        Assert.InRange(trial.Solver.CertifiedRatio, 1, wild ? double.MaxValue : trial.Guarantee);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void A_singular_sum_is_covered_on_its_range(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[1, 3], (shape, missing) => shape with { Deficiency = missing }), 20, policy, backend, Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void Growth_is_covered_from_any_dimension(Policy policy, Backend backend) => Property.Check(
        Gen.Select(Shape.Small, Gen.Int[1, 6], Gen.OneOf(0, 0, 1, 2), (shape, growths, missing) =>
            shape with { Growths = growths, Deficiency = missing }),
        20,
        policy,
        backend,
        Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void A_diagonal_problem_is_covered_before_and_after_it_stops_being_one(Policy policy, Backend backend) => Property.Check(
        Gen.Select(Shape.Small, Gen.Int[0, 14], Gen.OneOf(0, 0, 2, 6), (shape, steps, growths) =>
            shape with { DiagonalSteps = steps, Growths = growths }),
        20,
        policy,
        backend,
        Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void Zero_matrices_demands_and_bounds_are_covered(Policy policy, Backend backend) =>
        Property.Check(AnyStructure.Select(shape => shape with { Degenerate = true, Variables = shape.Variables - 1 }), 20, policy, backend, Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void Free_variables_are_covered(Policy policy, Backend backend) =>
        Property.Check(AnyStructure.Select(shape => shape with { Free = true }), 20, policy, backend, Cover);

    [Theory, MemberData(nameof(Solvers))]
    public void The_bound_is_zero_where_free_variables_cover_everything(Policy policy, Backend backend) =>
        Property.Check(AnyStructure.Select(shape => shape with { Boxes = Boxes.None, Whole = true }), 10, policy, backend, CoverForFree);

    [Theory, MemberData(nameof(Solvers))]
    public void An_infeasible_step_is_proved_so_and_changes_nothing(Policy policy, Backend backend)
    {
        int infeasible = 0;
        Gen<Shape> shapes = Gen.Select(AnyStructure, Gen.Bool, Gen.Bool, (shape, degenerate, free) =>
            shape with { Overreach = true, Degenerate = degenerate, Free = free });
        Property.Check(shapes, 30, policy, backend, (shape, options) =>
        {
            using var trial = new Trial(shape.Build(), options);
            trial.TakeAll();
            trial.CheckOwnVerdicts();
            infeasible += trial.Infeasible;
        });
        Assert.NotEqual(0, infeasible);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Separate_demands_are_covered_alone_and_beside_the_sum(Policy policy, Backend backend) => Property.Check(
        Gen.Select(AnyStructure, Gen.OneOf(0.5, 1), Gen.Bool, (shape, share, free) => shape with { Separate = share, Growths = 0, Free = free }),
        30,
        policy,
        backend,
        Cover);

    /// <summary>A growth pads them with zeros, which the variables may not be able to cover.</summary>
    [Theory, MemberData(nameof(Solvers))]
    public void Separate_demands_mix_with_growth_and_with_infeasible_steps(Policy policy, Backend backend) => Property.Check(
        Gen.Select(AnyStructure, Gen.Bool, Gen.Bool, (shape, over, degenerate) =>
            shape with { Separate = 0.5, Overreach = over, Degenerate = degenerate }),
        30,
        policy,
        backend,
        (shape, options) =>
        {
            using var trial = new Trial(shape.Build(), options);
            trial.TakeAll();
            trial.CheckOwnVerdicts();
        });

    internal static Gen<Shape> AnyStructure =>
        Gen.Select(Shape.Small, Gen.OneOf(0, 0, 1, 2), Gen.OneOf(0, 0, 2, 6), Gen.OneOf<int?>(null, null, null, 3, 99))
            .Select((shape, missing, growths, diagonal) => shape with { Deficiency = missing, Growths = growths, DiagonalSteps = diagonal });

    /// <summary>The shape's variables are free, and others that have costs are offered too.</summary>
    internal static void CoverForFree(Shape shape, SolverOptions options)
    {
        Case free = shape.Build().MapVariables(variable => variable with { Cost = 0 });
        Variable[] others = (shape with { Seed = shape.Seed + 1, Deficiency = 0 }).Build().Variables;
        Assert.Equal(0, Trial.Cover(free with { Variables = [.. free.Variables, .. others] }, options, costIsBounded: false).LowerBound);
    }

    private static void Cover(Shape shape, SolverOptions options) => Trial.Cover(shape.Build(), options, costIsBounded: !shape.Free);
}
