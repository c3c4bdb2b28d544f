using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Solver;

namespace OnlineSdp.Tests.Numbers;

/// <summary>Units, rotations and repeats change neither the cover, nor the validity of the bound, nor the guarantee on the cost.</summary>
public sealed class ScalingTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void Each_coordinate_may_have_its_own_scale(Policy policy, Backend backend) => CheckEquivalent(policy, backend, ScaleCoordinates);

    [Theory, MemberData(nameof(Solvers))]
    public void Each_variable_may_have_its_own_unit(Policy policy, Backend backend) =>
        CheckEquivalent(policy, backend, (stream, random) => stream.MapVariables(variable =>
        {
            double scale = Scale(random);
            return new Variable(Times(variable.Matrix, scale), variable.Cost * scale, variable.Upper / scale);
        }));

    [Theory, MemberData(nameof(Solvers))]
    public void The_space_may_be_rotated(Policy policy, Backend backend) => CheckEquivalent(policy, backend, grows: false, change: (stream, random) =>
    {
        Matrix<double> rotation = Rotation(stream.Dimension, random);
        return stream.MapPieces(piece => piece.Map(g => [.. rotation * Vector<double>.Build.Dense(g)]));
    });

    [Theory, MemberData(nameof(Solvers))]
    public void Variables_may_be_repeated(Policy policy, Backend backend) => CheckEquivalent(policy, backend, (stream, random) => stream with
    {
        Variables = [.. stream.Variables.SelectMany(variable =>
        {
            int copies = random.GetItems([1, 2, 8], 1)[0];
            return Enumerable.Repeat(variable with { Upper = variable.Upper / copies }, copies);
        })],
    });

    [Theory, MemberData(nameof(Solvers))]
    public void Each_cost_may_have_its_own_scale(Policy policy, Backend backend) => Check(policy, backend, ScaleCosts);

    [Theory, MemberData(nameof(Solvers))]
    public void Each_matrix_may_have_its_own_scale(Policy policy, Backend backend) => Check(policy, backend, ScaleMatrices);

    [Theory, MemberData(nameof(Solvers))]
    public void Each_demand_may_have_its_own_scale(Policy policy, Backend backend) => Check(policy, backend, ScaleDemands);

    [Theory, MemberData(nameof(Solvers))]
    public void With_everything_scaled_at_once_every_answer_is_still_right(Policy policy, Backend backend)
    {
        (int steps, int undecided) = (0, 0);
        Gen<Shape> shapes = Gen.Select(StreamTests.AnyStructure, Gen.Bool, Gen.Bool, (shape, free, wild) =>
            shape with { Free = free, Overreach = wild, Degenerate = wild });
        Property.Check(shapes, 20, policy, backend, (shape, options) =>
        {
            Case stream = WithEverythingScaled(shape);
            using var trial = new Trial(stream, options);
            (steps, undecided) = (steps + stream.Moves.Length, undecided + trial.TakeAllThatCanBeDecided());
        });
        TestContext.Current.TestOutputHelper?.WriteLine($"{undecided} of {steps} steps were not accepted");
        Assert.InRange(undecided, 0, steps / 20);
    }

    internal static Case ScaleCoordinates(Case stream, Random random)
    {
        double[] scales = [.. Enumerable.Range(0, stream.LastDimension).Select(_ => Scale(random))];
        return stream.MapPieces(piece => piece.Map(g => [.. g.Zip(scales, (value, scale) => value * scale)]));
    }

    internal static Case ScaleCosts(Case stream, Random random) =>
        stream.MapVariables(variable => variable with { Cost = variable.Cost * Scale(random) });

    internal static Case ScaleMatrices(Case stream, Random random) => stream.MapVariables(variable =>
    {
        double scale = Scale(random);
        return variable with { Matrix = Times(variable.Matrix, scale), Upper = variable.Upper / scale };
    });

    internal static Case ScaleDemands(Case stream, Random random) =>
        stream.MapVariables(variable => variable with { Upper = variable.Upper * 1e9 }) with
        {
            Moves = [.. stream.Moves.Select(move => move with { Piece = Times(move.Piece, Scale(random)) })],
        };

    internal static Case WithEverythingScaled(Shape shape)
    {
        var random = new Random(shape.Seed);
        Case stream = ScaleCoordinates(shape.Build(), random)
            .MapVariables(variable => new Variable(Times(variable.Matrix, Scale(random)), variable.Cost * Scale(random), variable.Upper));
        return stream with { Blur = shape.Deficiency > 0 || shape.Degenerate ? 1e-10 : 0 };
    }

    internal static Matrix<double> Rotation(int m, Random random) => Matrix<double>.Build.Random(m, m, new Normal(random)).QR().Q;

    /// <summary>Between 1e-9 and 1e9, and often at either end.</summary>
    internal static double Scale(Random random) => Math.Pow(10, Math.Clamp((22 * random.NextDouble()) - 11, -9, 9));

    private static Piece Times(Piece piece, double scale) => piece.Map(g => Array.ConvertAll(g, value => value * Math.Sqrt(scale)));

    /// <summary>A change rounds the data, so what was exactly singular is so no more.</summary>
    internal static Case Changed(Shape shape, Func<Case, Random, Case> change) =>
        change(shape.Build(), new Random(shape.Seed)) with { Blur = shape.Deficiency > 0 ? 1e-14 : 0 };

    private static void Check(Policy policy, Backend backend, Func<Case, Random, Case> change) =>
        Property.Check(StreamTests.AnyStructure, 15, policy, backend, (shape, options) => Trial.Cover(Changed(shape, change), options));

    /// <summary>For a change that keeps the optimum, each run's bound must also be below the other's cost.</summary>
    private static void CheckEquivalent(Policy policy, Backend backend, Func<Case, Random, Case> change, bool grows = true) =>
        Property.Check(StreamTests.AnyStructure.Select(shape => grows ? shape : shape with { Growths = 0 }), 10, policy, backend, (shape, options) =>
        {
            var (plain, changed) = (Trial.Cover(shape.Build(), options), Trial.Cover(Changed(shape, change), options));
            Assert.True(Math.Max(plain.LowerBound, changed.LowerBound) <= Math.Min(plain.Cost, changed.Cost),
                $"A bound is above the optimum: {plain}, {changed}.");
        });
}
