using CsCheck;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Solver;

namespace OnlineSdp.Tests.Service;

/// <summary>Cases that mix owned amounts, new candidates and separate demands with every other structure.</summary>
internal static class ServiceCases
{
    public static TheoryData<Policy, bool> PoliciesAndUnits =>
        [(Policy.Lean, false), (Policy.Lean, true), (Policy.Paper, false), (Policy.Paper, true)];

    public static Gen<Shape> Any =>
        Gen.Select(StreamTests.AnyStructure, Gen.OneOf(0, 0.5, 1), Gen.Bool, Gen.OneOf(0, 1, 3, 6), Gen.Int[0, 7])
            .Select((shape, separate, owned, late, odd) =>
                shape with { Separate = separate, Owned = owned, Late = late, Free = odd == 0, Degenerate = odd == 1, Overreach = odd == 2 });

    /// <summary>With whole units, each bound leaves room for the next whole amount, and half a unit that cannot be bought.</summary>
    /// <remarks>They often leave Ax singular, so a demand that is in its range only up to rounding needs the blur.</remarks>
    public static void Check(Gen<Shape> shapes, int cases, Policy policy, bool isWhole, Action<Case, SolverOptions> assert) =>
        Property.Check(shapes, cases, policy, Backend.Managed, (shape, options) => assert(
            isWhole ? shape.Build().MapVariables(WithWholeBound) with { Blur = shape.Whole ? 0 : 1e-14 } : shape.Build(),
            options with { Integer = isWhole }));

    /// <summary>All of a solver's state that is saved.</summary>
    public static byte[] State(OnlineSolver solver) => Checkpoints.CheckpointTests.Bytes(solver);

    private static Variable WithWholeBound(Variable v) => v with { Upper = v.Owned + Math.Ceiling(v.Upper - v.Owned) + 0.5 };
}
