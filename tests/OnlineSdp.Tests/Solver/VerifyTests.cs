using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Numbers;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Solver;

public sealed class VerifyTests
{
    [Theory, MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_load_of_any_x_is_the_least_multiple_of_it_that_covers(Backend backend)
    {
        TestBackends.Require(backend);
        Gen<Shape> shapes = Gen.Select(StreamTests.AnyStructure, Gen.Bool, (shape, overreach) =>
            shape with { Whole = true, Overreach = overreach, Degenerate = overreach });
        Property.Check(shapes, 60, stream: (uint)backend, assert: shape =>
        {
            var random = new Random(shape.Seed);
            (OfflineInstance offline, Model model) = Sum(shape.Build(), backend);
            using (offline)
            {
                CheckLoad(offline, model, Array.ConvertAll(model.Costs, _ => random.NextDouble()));
                CheckLoad(offline, model, Array.ConvertAll(model.Costs, _ => random.Next(2) * random.NextDouble()));
                CheckLoad(offline, model, Array.ConvertAll(model.Costs, _ => Math.Sqrt(ScalingTests.Scale(random))));
            }
        });
    }

    [Fact]
    public void An_offline_instance_holds_the_sum_of_its_steps_and_the_grown_problem() =>
        Property.Check(StreamTests.AnyStructure.Select(shape => shape with { Whole = true, Overreach = true }), 60, shape =>
        {
            Case stream = shape.Build();
            (OfflineInstance offline, Model model) = Sum(stream, Backend.Managed);
            using (offline)
            {
                Assert.Equal(stream.Moves.Length, offline.Steps);
                Assert.Equal(model.Target.Rounded().ToRowMajorArray(), offline.Target.ToArray());
                Assert.All(model.Matrices, (matrix, i) => Assert.Equal(matrix.Rounded().ToRowMajorArray(), offline.Problem.Matrix(i).ToArray()));
            }
        });

    [Theory]
    [InlineData(1, 1, true, true)]
    [InlineData(1 - 1e-10, 1, true, true)]
    [InlineData(1 - 1e-8, 1, false, true)]
    [InlineData(5, 0, false, true)]
    [InlineData(1, 2.5, false, false)]
    [InlineData(9, -1e-30, false, false)]
    public void A_report_tells_a_cover_from_a_near_miss(double first, double second, bool covered, bool withinBounds)
    {
        using var offline = new OfflineInstance(CoveringProblem.FromRows([[1, 1], [1, -2]], [3, 5], [double.PositiveInfinity, 2]));
        offline.Add(SymmetricMatrix.Dense(2, [2, -1, -1, 5]));
        CoverReport report = offline.Verify([first, second]);
        Assert.Equal((covered, withinBounds, (3 * first) + (5 * second)), (report.Covered, report.WithinBounds, report.Cost));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void Certify_and_Verify_notice_a_solution_that_does_not_cover(double coupling)
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1, coupling], [0, 1]]));
        solver.Add([1, coupling]);
        Assert.True(solver.Certify() && solver.Verify().Covered);
        solver.SolverCore.Holdings.Solution[0] = 0.999;
        Assert.False(solver.Certify() || solver.Verify().Covered);
    }

    private static (OfflineInstance Offline, Model Model) Sum(Case stream, Backend backend)
    {
        (var offline, var feeder) = (new OfflineInstance(stream.Problem(), backend), new Feeder(stream));
        foreach (Move move in stream.Moves)
        {
            Call call = feeder.Prepare(move);
            call.Offline(offline);
            feeder.Accept(call);
        }

        return (offline, feeder.Model);
    }

    private static void CheckLoad(OfflineInstance offline, Model model, double[] x)
    {
        x = [.. x.Zip(model.Upper, (amount, upper) => upper > 0 ? amount : 0)];
        CoverReport report = offline.Verify(x);
        double load = Math.Clamp(report.Load, 1e-200, 1e200);
        Assert.True(double.IsInfinity(report.Load) || model.Covers(x, (1 - 1e-9) / load), $"The load is too low: {report.Load}.");
        Assert.True(report.Load == 0 || !model.Covers(x, (1 + 1e-9) / load), $"The load is too high: {report.Load}.");
        Assert.Equal(model.Cost(x), report.Cost, 1e-12 * report.Cost);
        Assert.Equal(x.Zip(model.Upper).All(pair => pair.First <= pair.Second), report.WithinBounds);
    }
}
