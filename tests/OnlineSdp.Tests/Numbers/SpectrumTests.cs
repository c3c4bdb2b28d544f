using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Numbers;

/// <summary>Nearly singular and clustered spectra, and boxes that fit exactly, on cases whose optimum is known.</summary>
public sealed class SpectrumTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void Nearly_dependent_factors_are_resolved_to_a_condition_of_1e18(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[1, 9]), 15, policy, backend, (drawn, options) =>
        {
            (Case stream, double optimum) = Independent(drawn.Item1, drawn.Item2, spare: 2);
            (double cost, double bound) = Trial.Cover(stream, options);
            Assert.InRange(optimum, bound * (1 - 1e-6), cost * (1 + 1e-6));
        });

    [Theory, MemberData(nameof(Solvers))]
    public void A_squeezed_space_is_covered_in_every_form(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[1, 5], Gen.OneOf(0, 0, 2)), 15, policy, backend, (drawn, options) =>
            Trial.Cover(Squeezed(drawn.Item1 with { Growths = drawn.Item3 }, drawn.Item2), options));

    [Theory, MemberData(nameof(Solvers))]
    public void Past_what_entries_can_resolve_a_step_is_covered_or_refused_but_never_guessed(Policy policy, Backend backend)
    {
        (long steps, long covered) = (0, 0);
        Property.Check(Gen.Select(Shape.Small, Gen.Int[6, 12], Gen.OneOf(0, 0, 2)), 15, policy, backend, (drawn, options) =>
        {
            (Shape shape, int digits, int growths) = drawn;
            Case stream = Squeezed(shape with { Growths = growths }, digits) with { Blur = growths > 0 ? 1e-8 : 1e-10 };
            using var trial = new Trial(stream, options);
            trial.TakeAllThatCanBeDecided();
            (steps, covered) = (steps + stream.Moves.Length, covered + trial.Solver.Steps);
        });
        TestContext.Current.TestOutputHelper?.WriteLine($"{covered} of {steps} steps were covered");
        Assert.InRange(covered, 2 * steps / 3, steps);
    }

    [Fact]
    public void A_sparse_frame_drops_a_coordinate_that_has_a_large_part_in_the_null_direction()
    {
        Case stream = Squeezed(new(Seed: 1901826266, Dimension: 4, Variables: 6, Steps: 6, Boxes.Some) { Whole = true, Density = 0.3 }, digits: 8);
        using var trial = new Trial(stream with { Blur = 1e-10 }, new SolverOptions { ForcesSparse = true, Backend = Backend.Managed });
        trial.TakeAllThatCanBeDecided();
        Assert.NotEqual(0, trial.Solver.Steps);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Clustered_eigenvalues_are_covered(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[4, 17]), 10, policy, backend, (drawn, options) =>
        {
            (Shape shape, var random) = (drawn.Item1, new Random(drawn.Item1.Seed));
            double upper = shape.Boxes == Boxes.None ? double.PositiveInfinity : 2.0 * shape.Steps / shape.Variables;
            Piece NearIdentity() => new(
                [.. ScalingTests.Rotation(shape.Dimension, random).EnumerateColumns()
                    .Select(q => (q * (1 + (Math.Pow(10, -drawn.Item2) * random.NextDouble()))).ToArray())],
                (MatrixForm)random.Next(4));
            Variable[] variables = [.. Enumerable.Range(0, shape.Variables).Select(_ => new Variable(NearIdentity(), 1, upper))];
            Move[] moves = [.. Enumerable.Range(0, shape.Steps)
                .Select(t => new Move(t % 2 == 0 ? MoveKind.Increment : MoveKind.WholeTarget, NearIdentity()))];
            (double cost, double bound) = Trial.Cover(new Case(shape.Dimension, variables, moves), options);
            Assert.InRange(shape.Steps, bound * 0.999, cost * 1.001);
        });

    [Theory, MemberData(nameof(Solvers))]
    public void A_box_that_fits_exactly_is_covered(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[0, 4]), 15, policy, backend, (drawn, options) =>
        {
            (Case stream, double optimum) =
                Independent(drawn.Item1 with { Boxes = drawn.Item1.Whole ? Boxes.All : Boxes.Some }, drawn.Item2, spare: 1);
            (double cost, double bound) = Trial.Cover(stream, options, costIsBounded: false);
            Assert.True(cost <= 16 * Math.Log(2 * stream.Variables.Length) * optimum, $"The cost is too high: {cost} for {optimum}.");
            Assert.InRange(optimum, bound * (1 - 1e-9), cost * (1 + 2e-9));
        });

    [Theory, MemberData(nameof(Solvers))]
    public void A_box_that_is_slightly_too_small_is_infeasible(Policy policy, Backend backend) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[0, 2], Gen.Int[1, 7]), 15, policy, backend, (drawn, options) =>
        {
            Shape shape = drawn.Item1 with { Boxes = drawn.Item1.Whole ? Boxes.All : Boxes.Some };
            using var trial = new Trial(Independent(shape, drawn.Item2, spare: 1 - Math.Pow(10, -drawn.Item3)).Stream, options);
            trial.TakeAll();
            Assert.NotEqual(0, trial.Infeasible);
        });

    /// <summary>A map with singular values from 1 down to 10^−digits.</summary>
    private static Matrix<double> Squeeze(int m, int digits, Random random) =>
        ScalingTests.Rotation(m, random)
        * Matrix<double>.Build.Diagonal(m, m, j => Math.Pow(10, j == 0 ? 0 : j == 1 ? -digits : -digits * random.NextDouble()))
        * ScalingTests.Rotation(m, random);

    internal static Case Squeezed(Shape shape, int digits)
    {
        Matrix<double> map = Squeeze(shape.Dimension, digits, new Random(shape.Seed));
        return shape.Build().MapPieces(piece => piece.Map(g => [.. map * Vector<double>.Build.Dense(g)]));
    }

    /// <summary>
    /// With independent aᵢ and B = Σ wᵢaᵢaᵢᵀ, x covers exactly when x ≥ w. Each demand is an aᵢ times a power of two, which does not round.
    /// </summary>
    internal static (Case Stream, double Optimum) Independent(Shape shape, int digits, double spare)
    {
        var random = new Random(shape.Seed);
        double[][] rows = Squeeze(shape.Dimension, digits, random).ToColumnArrays();
        (int Row, double Size)[] demands =
            [.. Enumerable.Range(0, shape.Steps).Select(t => (t == 0 ? 0 : random.Next(rows.Length), Math.ScaleB(1, random.Next(-2, 3))))];
        double[] needed = [.. rows.Select((_, i) => demands.Where(demand => demand.Row == i).Sum(demand => demand.Size * demand.Size))];
        Variable[] variables = [.. rows.Select((row, i) => new Variable(
            new Piece([row]),
            Math.Exp(Normal.Sample(random, 0, 1)),
            shape.Boxes == Boxes.All || (shape.Boxes == Boxes.Some && i % 2 == 0) ? spare * Math.Max(needed[i], 0.0625) : double.PositiveInfinity))];
        Move[] moves = [.. demands.Select(demand =>
            new Move(MoveKind.DenseVector, new Piece([Array.ConvertAll(rows[demand.Row], value => demand.Size * value)])))];
        return (new Case(shape.Dimension, variables, moves), variables.Zip(needed, (variable, amount) => variable.Cost * amount).Sum());
    }
}
