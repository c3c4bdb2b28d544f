using CsCheck;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Service;

/// <summary>Quotes, and the other calls that must change no bit of a run.</summary>
public sealed class QuoteTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    [Theory, MemberData(nameof(Solvers))]
    public void A_quote_is_the_next_step_and_changes_nothing(Policy policy, Backend backend) => Property.Check(
        Gen.Select(ServiceCases.Any, Gen.Bool), 12, policy, backend, (drawn, options) =>
            Compare(drawn.Item1, options with { Integer = drawn.Item2 }));

    [Theory, MemberData(nameof(Solvers))]
    public void So_it_is_with_blocked_updates(Policy policy, Backend backend) => Property.Check(
        Gen.Select(Gen.Int.Uniform, Gen.Int[17, 40], Gen.Bool),
        1,
        policy,
        backend,
        (drawn, options) => Compare(
            new Shape(drawn.Item1, drawn.Item2, 10, 6, Boxes.None) { Density = 0.2, Separate = 0.3, Late = 1 },
            options with { Integer = drawn.Item3 }));

    /// <summary>The work that a solver has counted sets how long it improves its bound, so looking must not count.</summary>
    [Fact]
    public void Looking_does_not_move_the_bound_of_a_larger_run()
    {
        var problem = CoveringProblem.FromRows(Families.Gaussian(300, 40, seed: 1));
        using OnlineSolver alone = new(problem, new() { Threads = 1 }), watched = new(problem, new() { Threads = 1 });
        foreach (double[] demand in Families.Gaussian(30, 40, seed: 2))
        {
            Assert.Equal(alone.Add(demand), watched.Add(demand));
            for (int look = 0; look < 5; look++)
            {
                _ = (watched.Certify(), watched.Verify(), watched.GetDual(), watched.GetPacking());
            }
        }

        Assert.Equal(alone.ImproveBound(), watched.ImproveBound());
        Assert.Equal(alone.SolverCore.Workspace.Tally.Work, watched.SolverCore.Workspace.Tally.Work);
    }

    [Fact]
    public void A_quote_that_is_refused_or_cancelled_leaves_the_solver_usable()
    {
        using var solver = new OnlineSolver(CoveringProblem.FromRows([[1, 0], [1, 1]]));
        solver.Add([1, 2]);
        byte[] before = ServiceCases.State(solver);
        Assert.Throws<CoveringInputException>(() => solver.Quote(copy => copy.Add([1])));
        Assert.Throws<OperationCanceledException>(() => solver.Quote(copy => copy.Add([3, 1], new CancellationToken(canceled: true))));
        Assert.Equal(before, ServiceCases.State(solver));
        Assert.Equal(2, solver.Add([3, 1]).Step);
    }

    [Fact]
    public void A_quote_may_try_a_variable_and_lists_only_what_is_bought()
    {
        using var solver = new OnlineSolver(Families.Vertices(2));
        StepQuote quote = solver.Quote(copy =>
        {
            copy.AddVariable(SymmetricMatrix.Diagonal([0, 1]), cost: 5, owned: 9);
            return copy.Add(SymmetricMatrix.Diagonal([1, 4]));
        });
        Assert.Equal([0], quote.Changed.ToArray());
        Assert.Equal(2, solver.Variables);
    }

    /// <summary>One solver only takes the moves. The other is quoted, saved, planned and read before each.</summary>
    private static void Compare(Shape shape, SolverOptions options)
    {
        Case stream = shape.Build().MapVariables(v => v with { Upper = Math.Ceiling(v.Upper) + 0.37 });
        using OnlineSolver alone = new(stream.Problem(), options), watched = new(alone.Problem, options);
        var feeder = new Feeder(stream);
        foreach ((int t, Move move) in stream.Moves.Index())
        {
            _ = (watched.LowerBound, watched.Verify(), watched.GetDual(), ServiceCases.State(watched),
                t % 5 == 3 ? watched.Plan(new() { Gap = 0.2 }) : null);
            watched.Quote(copy => copy.Add(Enumerable.Repeat(2.0, copy.Dimension).ToArray()));
            if (move.Kind == MoveKind.Candidate)
            {
                (Piece matrix, double cost, double upper, double owned) = feeder.NextVariable();
                Array.ForEach([alone, watched], solver => solver.AddVariable(matrix.Given(solver.Dimension), cost, upper, owned: owned));
                continue;
            }

            if (options.Policy == Policy.Lean && t == 2)
            {
                Array.ForEach([alone, watched], solver => solver.Advise([.. Enumerable.Range(0, solver.Variables).Select(i => 1.5 * (i % 3))]));
            }

            (Call call, double before) = (feeder.Prepare(move), watched.Cost);
            StepQuote quote = watched.Quote(call.Online);
            StepResult result = call.Online(watched);
            Assert.True(Same(quote.Result, result), $"The quote is not the step: {quote.Result} for {result}.");
            Assert.True(Same(call.Online(alone), result), $"Looking changed the run: {result} at a cost of {alone.Cost}.");
            Assert.Equal(result.Cost - before, quote.Price);
            Assert.Equal(watched.Changed, quote.Changed.Span);
            Assert.Equal(quote.Changed.ToArray().Select(i => watched.Solution[i]), quote.Amounts.ToArray());
            if (result.Status == StepStatus.Covered)
            {
                feeder.Accept(call);
            }
        }

        Assert.Equal(ServiceCases.State(alone), ServiceCases.State(watched));
    }

    private static bool Same(StepResult one, StepResult other) =>
        one with { Direction = default } == other with { Direction = default } && one.Direction.Span.SequenceEqual(other.Direction.Span);
}
