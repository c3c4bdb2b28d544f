namespace OnlineSdp;

/// <summary>The data is not a covering problem, or is past a limit. The call that threw changed nothing.</summary>
public sealed class CoveringInputException : ArgumentException
{
    /// <summary>Creates a refusal with its cause.</summary>
    public CoveringInputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>The index of the variable at fault, when one is.</summary>
    public int? Variable { get; init; }

    /// <summary>A coordinate at which the fault shows, when there is one.</summary>
    public int? Coordinate { get; init; }
}
