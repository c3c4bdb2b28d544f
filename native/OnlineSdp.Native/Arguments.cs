using System.Runtime.InteropServices;

namespace OnlineSdp.Native;

/// <summary>Turns the caller's pointers into references, spans and strings, refusing what can be seen to be wrong.</summary>
internal static unsafe class Arguments
{
    public static ref T Required<T>(T* pointer, string name)
        where T : unmanaged
    {
        if (pointer == null)
        {
            throw new CoveringInputException($"The pointer '{name}' is null.");
        }

        return ref *pointer;
    }

    public static Span<T> Span<T>(T* pointer, int count, string name)
        where T : unmanaged => count switch
        {
            < 0 => throw new CoveringInputException($"The length of '{name}' is {count}, which is negative."),
            0 => [],
            _ => MemoryMarshal.CreateSpan(ref Required(pointer, name), count),
        };

    public static string Path(byte* path) =>
        Required(path, "path") != 0 ? Marshal.PtrToStringUTF8((nint)path)! : throw new CoveringInputException("The path is empty.");
}
