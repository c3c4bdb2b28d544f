using CsCheck;

namespace OnlineSdp.Tests.Cases;

internal enum Boxes
{
    None,
    Some,
    All,
}

/// <summary>The kind of a random case.</summary>
internal sealed record Shape(int Seed, int Dimension, int Variables, int Steps, Boxes Boxes)
{
    /// <summary>Small whole numbers, with which singular data is exactly singular and ties are common.</summary>
    public bool Whole { get; init; }

    /// <summary>The share of a vector's entries that are not zero.</summary>
    public double Density { get; init; } = 1;

    /// <summary>The dimensions that are missing from the span of the variables.</summary>
    public int Deficiency { get; init; }

    /// <summary>The dimensions that arrive by growth.</summary>
    public int Growths { get; init; }

    /// <summary>The first steps that are diagonal, in a problem whose variables all are. Null for a general problem.</summary>
    public int? DiagonalSteps { get; init; }

    /// <summary>Whether some matrices, demands and upper bounds are zero, and the variables may be too few to span the space.</summary>
    public bool Degenerate { get; init; }

    /// <summary>Whether some costs are zero.</summary>
    public bool Free { get; init; }

    /// <summary>Whether some demands are out of reach. Otherwise every step can be covered.</summary>
    public bool Overreach { get; init; }

    /// <summary>The share of the steps that are separate demands.</summary>
    public double Separate { get; init; }

    /// <summary>Whether some amounts are owned.</summary>
    public bool Owned { get; init; }

    /// <summary>
    /// The variables that arrive between steps, so that a step may be infeasible before. One of them is general and may have a bound, whatever
    /// the others are.
    /// </summary>
    public int Late { get; init; }

    public static Gen<Shape> Small => Of(Gen.Int[1, 6], Gen.Int[1, 10], Gen.Int[1, 10]);

    public static Gen<Shape> Of(Gen<int> dimension, Gen<int> variables, Gen<int> steps) =>
        Gen.Select(Gen.Int.Uniform, dimension, variables, steps, Gen.OneOf(Boxes.None, Boxes.None, Boxes.Some, Boxes.All), Gen.Bool,
            Gen.OneOf(1, 0.6, 0.3))
            .Select((seed, m, n, t, boxes, whole, density) => new Shape(seed, m, n, t, boxes) { Whole = whole, Density = density });

    public Case Build() => new CaseMaker(this).Make();
}
