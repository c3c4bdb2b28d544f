namespace OnlineSdp;

/// <summary>What "covered" means in floating point. docs/numerics.md states it for users.</summary>
internal static class Contract
{
    /// <summary>x covers when its load is at most 1 plus this.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>The share of the target that a solution may leave out when a box leaves no other way: half of what the contract allows.</summary>
    public const double BoxSlack = Tolerance / 2;

    /// <summary>The relative error allowed in the data by default, which admits six significant digits.</summary>
    public const double DefaultTolerance = 1e-5;

    /// <summary>
    /// The share of Ax's diagonal that forming and factoring a matrix can lose to rounding. Every test of definiteness gives it up first.
    /// </summary>
    public static double Rounding(int dimension) => 2.2e-16 * (4 + Math.Sqrt(dimension));
}
