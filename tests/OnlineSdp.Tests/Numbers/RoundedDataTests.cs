using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Solver;

namespace OnlineSdp.Tests.Numbers;

/// <summary>Matrices as a saved file has them: PSD before their entries were cut to a few digits, and slightly indefinite after.</summary>
public sealed class RoundedDataTests
{
    public static TheoryData<Policy, Backend> Solvers => Property.Solvers;

    private static Gen<Shape> Shapes => StreamTests.AnyStructure.Select(shape => shape with { Whole = false, Deficiency = 0 });

    [Theory, MemberData(nameof(Solvers))]
    public void Six_digits_are_accepted_and_the_data_as_given_is_covered(Policy policy, Backend backend) =>
        Property.Check(Shapes, 20, policy, backend, (shape, options) => Trial.Cover(Rounded(shape.Build(), 6), options));

    [Theory, MemberData(nameof(Solvers))]
    public void Six_digits_of_a_singular_problem_are_covered_within_the_tolerance(Policy policy, Backend backend)
    {
        (int steps, int undecided) = (0, 0);
        Property.Check(Gen.Select(Shapes, Gen.Int[1, 3]), 20, policy, backend, (drawn, options) =>
        {
            (int taken, int refused) = CoverSixDigits(drawn.Item1 with { Deficiency = drawn.Item2, Boxes = Boxes.None }, options);
            (steps, undecided) = (steps + taken + refused, undecided + refused);
        });
        TestContext.Current.TestOutputHelper?.WriteLine($"{undecided} of {steps} steps were undecided");
        Assert.InRange(undecided, 0, steps / 20);
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Four_digits_are_accepted_under_a_wider_tolerance(Policy policy, Backend backend) =>
        Property.Check(Shapes, 10, policy, backend, (shape, options) =>
        {
            using var trial = new Trial(Rounded(shape.Build(), 4), options, tolerance: 1e-3);
            trial.TakeAll();
            Assert.Equal(0, trial.Infeasible);
        });

    [Theory]
    [InlineData(6, 1e-5, true)]
    [InlineData(6, 1e-9, false)]
    [InlineData(3, 1e-5, false)]
    [InlineData(3, 1e-2, true)]
    [InlineData(0, 0, true)]
    public void The_tolerance_decides_what_is_semidefinite(int digits, double tolerance, bool accepted)
    {
        SymmetricMatrix rankOne = new Piece([[1 / 3.0, 1000 / 7.0, 1e-4 / 11, Math.PI]], MatrixForm.Dense, digits).Given(4);
        var builder = new CoveringProblemBuilder(4, tolerance);
        builder.Add(SymmetricMatrix.Diagonal([1, 1, 1, 1]));
        using OnlineSolver adding = new(builder.Build()), raising = new(builder.Build());
        foreach (Action use in (Action[])[() => adding.Add(rankOne), () => raising.Raise(rankOne), () => builder.Add(rankOne)])
        {
            Assert.Equal(accepted ? null : typeof(CoveringInputException), Record.Exception(use)?.GetType());
        }
    }

    /// <summary>Runs a singular case with every matrix cut to six digits. Returns how many steps were covered, and how many undecided.</summary>
    internal static (int Covered, int Undecided) CoverSixDigits(Shape shape, SolverOptions options)
    {
        Case stream = shape.Build().MapPieces(piece => piece with { Form = MatrixForm.Dense });
        using var trial = new Trial(Rounded(stream, 6) with { Blur = shape.Growths > 0 ? 1e-3 : 1e-4 }, options);
        int undecided = trial.TakeAllThatCanBeDecided();
        Assert.True(trial.Infeasible == 0, "A step that can be covered was called infeasible.");
        trial.CheckOwnVerdicts();
        return (stream.Moves.Length - undecided, undecided);
    }

    /// <summary>
    /// Demands that come as vectors keep their digits, so that they stay within rounding of the whole targets and rows that follow.
    /// </summary>
    private static Case Rounded(Case stream, int digits) => stream with
    {
        Variables = [.. stream.Variables.Select(variable => variable with { Matrix = variable.Matrix with { Digits = digits } })],
        Moves = [.. stream.Moves.Select(move =>
            move.Kind is MoveKind.DenseVector or MoveKind.IndexedVector || (move.Piece.Form == MatrixForm.Factored && move.Kind != MoveKind.Grow)
            ? move
            : move with { Piece = move.Piece with { Digits = digits } })],
    };
}
