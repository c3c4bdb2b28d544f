using CsCheck;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Service;

public sealed class CandidateTests
{
    public static TheoryData<Policy, bool> Solvers => ServiceCases.PoliciesAndUnits;

    [Theory, MemberData(nameof(Solvers))]
    public void New_variables_cover_what_was_infeasible(Policy policy, bool isWhole)
    {
        int infeasible = 0;
        Gen<Shape> shapes = ServiceCases.Any.Select(shape =>
            shape with { Late = shape.Late + 2, Overreach = false, Separate = shape.Growths > 0 ? 0 : shape.Separate });
        ServiceCases.Check(shapes, 20, policy, isWhole, (stream, options) =>
        {
            using var trial = new Trial(stream, options);
            CoveringProblem shared = trial.Solver.Problem;
            Assert.Equal(0, trial.TakeAll());
            trial.CheckOwnVerdicts();
            infeasible += trial.Infeasible;

            CoveringProblem all = trial.Solver.CurrentProblem;
            Assert.Equal((stream.FirstVariables.Length, stream.Dimension), (shared.Variables, shared.Dimension));
            Assert.Equal((stream.Variables.Length, stream.LastDimension), (all.Variables, all.Dimension));
            Assert.Equal(stream.Variables.Select(v => (v.Cost, v.Upper, v.Owned)), all.CostArray.Zip(all.UpperArray, all.OwnedArray));
        });
        Assert.NotEqual(0, infeasible);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Everything_survives_a_checkpoint_before_any_move(Policy policy, bool isWhole) =>
        ServiceCases.Check(ServiceCases.Any, 20, policy, isWhole, (stream, options) =>
        {
            (var random, int moves) = (new Random(stream.Moves.Length), 0);
            using var trial = new Trial(stream, options);
            trial.TakeAll(_ =>
            {
                if (policy == Policy.Lean && moves++ % 4 == 1)
                {
                    trial.Solver.Advise([.. trial.X.Select(_ => random.Next(2) * 20 * random.NextDouble())], random.Next(3) / 2.0);
                }

                trial.Resume();
            });
            trial.Resume();
            trial.CheckOwnVerdicts();
        });

    /// <summary>The entries of such a target say nothing of its thin directions, so it has to be carried from one frame to the next.</summary>
    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void Nearly_dependent_factors_keep_their_digits(Policy policy) =>
        Property.Check(Gen.Select(Shape.Small, Gen.Int[4, 9]), 15, policy, Backend.Managed, (drawn, options) =>
        {
            Case stream = Numbers.SpectrumTests.Squeezed(drawn.Item1 with { Boxes = Boxes.None }, drawn.Item2)
                .MapPieces(piece => piece with { Form = MatrixForm.Factored });
            Move[] moves = [.. stream.Moves.Where(move => move.Kind != MoveKind.WholeTarget), new(MoveKind.Candidate, new Piece([]))];
            using var trial = new Trial(stream with { Variables = [.. stream.Variables, stream.Variables[0]], Moves = moves }, options);
            Assert.Equal(0, trial.TakeAll());
            trial.CheckOwnVerdicts();
            trial.Resume();
            PlanResult plan = trial.Solver.Plan();
            Assert.True(trial.Model.Covers(plan.Solution.ToArray(), 1 - 1e-6), "The plan does not cover.");
            trial.Model.Check(plan.Dual, trial.Model.Cover(trial.X));

            // With the identity among the variables, the thin directions are plain ones.
            trial.Solver.AddVariable(SymmetricMatrix.Diagonal([.. Enumerable.Repeat(1.0, stream.Dimension)]));
            using var loaded = OnlineSolver.Load(new MemoryStream(ServiceCases.State(trial.Solver)), trial.Solver.Problem);
            Assert.Equal(trial.Solver.Solution, loaded.Solution);
        });

    [Theory]
    [InlineData(Policy.Lean, false)]
    [InlineData(Policy.Lean, true)]
    [InlineData(Policy.Paper, false)]
    [InlineData(Policy.Paper, true)]
    public void A_cheap_newcomer_takes_over_and_lowers_the_bound(Policy policy, bool isDiagonal)
    {
        using var solver = new OnlineSolver(Families.Vertices(2), new() { Policy = policy });
        SymmetricMatrix Demand(double size) =>
            isDiagonal ? SymmetricMatrix.Diagonal([size, size]) : SymmetricMatrix.Dense(2, [size, size, size, size]);
        double before = solver.Add(Demand(1)).Cost;
        Assert.Equal(2, solver.AddVariable(Demand(1), cost: 1e-3, name: "cheap"));
        Assert.InRange(solver.LowerBound, 0, 1e-3);

        Assert.InRange(solver.Add(Demand(1000)).Cost, before, policy == Policy.Lean ? before + 1.2 : 4 * before);
        Assert.Equal("cheap", solver.CurrentProblem.Name(2));
    }

    [Fact]
    public void A_refused_variable_is_named_and_the_others_stay()
    {
        using var solver = new OnlineSolver(Families.Vertices(2));
        SymmetricMatrix unit = SymmetricMatrix.Diagonal([1, 1]);
        solver.AddVariable(unit, owned: 2);
        Func<int>[] refused =
        [
            () => solver.AddVariable(SymmetricMatrix.Dense(2, [1, 2, 2, 1])), () => solver.AddVariable(SymmetricMatrix.Diagonal([1])),
            () => solver.AddVariable(unit, cost: -1), () => solver.AddVariable(unit, upper: double.NaN),
            () => solver.AddVariable(unit, upper: 1, owned: 2),
        ];
        Assert.All(refused, add => Assert.Equal(3, Assert.Throws<CoveringInputException>(() => add()).Variable));
        Assert.Equal(3, solver.AddVariable(unit, owned: 1));
        Assert.Equal([0, 0, 2, 1], solver.Solution.ToArray());
    }

    /// <summary>A dense matrix is past the limit in this dimension.</summary>
    [Fact]
    public void A_variable_that_takes_the_problem_past_a_limit_is_dropped_and_the_run_goes_on()
    {
        int size = Limits.MaxMatrixDimension + 1;
        var dense = SymmetricMatrix.Factored(size, Enumerable.Repeat(1.0, size).ToArray());
        using var solver = new OnlineSolver(Families.Vertices(size), new() { Policy = Policy.Paper });
        using var offline = new OfflineInstance(solver.Problem);
        solver.Add([0], [1]);
        solver.AddVariable(dense);
        offline.AddVariable(dense);

        Assert.Equal(size, Assert.Throws<CoveringInputException>(() => solver.Add([1], [1])).Variable);
        Assert.Equal(size, Assert.Throws<CoveringInputException>(() => offline.Add([1], [1])).Variable);
        offline.Add([1], [1]);
        Assert.Equal((2, size, size), (solver.Add([1], [1]).Step, solver.Variables, offline.Problem.Variables));
    }

    [Fact]
    public void A_checkpoint_does_not_judge_an_added_matrix_again()
    {
        static CoveringProblem Empty(double tolerance) => new CoveringProblemBuilder(2, tolerance).Build();
        using var solver = new OnlineSolver(Empty(0.01));
        solver.AddVariable(SymmetricMatrix.Dense(2, [1, 1.001, 1.001, 1]), name: "");
        solver.AddVariable(SymmetricMatrix.Diagonal([1, 1]), name: "Träger");
        solver.AddVariable(SymmetricMatrix.Diagonal([1, 0]));
        solver.Add([1, 2]);
        using var loaded = OnlineSolver.Load(new MemoryStream(ServiceCases.State(solver)), Empty(0));
        Assert.Equal(solver.Solution, loaded.Solution);
        Assert.Equal(["", "Träger", null], Enumerable.Range(0, 3).Select(loaded.CurrentProblem.Name));
    }
}
