using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace OnlineSdp.Native;

/// <summary>A misuse of the C interface that the library has no exception for.</summary>
internal sealed class MisuseException(Code code, string message) : Exception(message)
{
    public Code Code => code;
}

/// <summary>Turns exceptions into codes, and keeps each thread's last message. Nothing here throws.</summary>
internal static unsafe class Failures
{
    // Pinned, so that C can hold a pointer to it, and collected when its thread ends.
    [ThreadStatic]
    private static byte[]? last;

    public static byte* LastMessage => (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(last ?? "\0"u8));

    public static Code Record(Exception error)
    {
        Code code = error switch
        {
            MisuseException misuse => misuse.Code,
            OperationCanceledException => Code.Cancelled,
            CoveringInputException => Code.BadInput,
            PrecisionException => Code.Precision,
            BackendUnavailableException => Code.NoBackend,
            CheckpointException or IOException or UnauthorizedAccessException => Code.Checkpoint,
            OutOfMemoryException => Code.NoMemory,
            _ => Code.Internal,
        };
        try
        {
            Record(code, code == Code.Internal ? error.ToString() : error.Message);
        }
        catch (OutOfMemoryException)
        {
            last = null;
        }

        return code;
    }

    public static Code Infeasible() =>
        Record(Code.Infeasible, "No solution covers what is demanded, so nothing has changed. ONLINESDP_DIRECTION shows where it fails.");

    private static Code Record(Code code, string message)
    {
        byte[] text = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(message) + 1, pinned: true);
        Encoding.UTF8.GetBytes(message, text);
        last = text;
        return code;
    }
}
