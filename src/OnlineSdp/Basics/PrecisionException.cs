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
}
