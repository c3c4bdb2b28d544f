namespace OnlineSdp;

/// <summary>Double precision cannot decide whether a step is covered. The step changed nothing, and the solver stays usable.</summary>
public sealed class PrecisionException : ArithmeticException
{
    /// <summary>Creates the exception with what could not be decided.</summary>
    public PrecisionException(string message)
        : base(message)
    {
    }

    internal static PrecisionException OutOfRange() =>
        new("Covering this step needs numbers outside the range of double precision. Change the units of the data.");

    internal static PrecisionException TightBox() => new(
            "Double precision cannot decide whether this step is covered: along some direction, all that can be bought is within "
            + "rounding error of the "
            + "demand. Loosen the upper bounds a little, or give the matrices more digits.");
}
