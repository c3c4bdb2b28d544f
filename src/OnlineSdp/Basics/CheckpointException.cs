namespace OnlineSdp;

/// <summary>A checkpoint is damaged, or belongs to another problem, other options or a later release. The file was only read.</summary>
public sealed class CheckpointException : IOException
{
    /// <summary>Creates a refusal with its cause.</summary>
    public CheckpointException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
