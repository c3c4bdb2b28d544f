namespace OnlineSdp;

/// <summary>A back end that was asked for by name cannot be used. The message says what was tried and why each attempt failed.</summary>
public sealed class BackendUnavailableException : Exception
{
    /// <summary>Creates the exception with its message.</summary>
    public BackendUnavailableException(string message)
        : base(message)
    {
    }
}
