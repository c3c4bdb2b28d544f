using System.Runtime.InteropServices;
using System.Text;

namespace OnlineSdp.Cli.Platform;

/// <summary>Standard output or error, unbuffered. The console's own stream hides a closed pipe, so an endless run would never stop.</summary>
internal sealed class StandardStream(Host host, int descriptor) : Stream
{
    /// <summary>Older consoles refuse a long write.</summary>
    private const int ConsoleChunk = 4096;

    /// <summary>A Windows console would read UTF-8 by its code page, so it is given UTF-16. A character may be split between two writes.</summary>
    private readonly Decoder? consoleDecoder = host.IsWindows && host.IsTerminal(descriptor) ? Encoding.UTF8.GetDecoder() : null;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (consoleDecoder is null)
        {
            WriteBytes(buffer);
            return;
        }

        lock (consoleDecoder)
        {
            WriteText(buffer, consoleDecoder);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int error = host.Write(descriptor, bytes, out int written);
            if (host.IsClosedPipe(error))
            {
                throw new OutputClosedException();
            }

            if (error != 0)
            {
                // .NET's stream waits on a descriptor that does not block, and puts any other failure into words.
                using Stream console = host.OpenConsoleStream(descriptor);
                console.Write(bytes);
                return;
            }

            bytes = bytes[written..];
        }
    }

    private void WriteText(ReadOnlySpan<byte> bytes, Decoder decoder)
    {
        Span<char> chunk = stackalloc char[ConsoleChunk];
        while (!bytes.IsEmpty)
        {
            decoder.Convert(bytes, chunk, flush: false, out int used, out int length, out _);
            bytes = bytes[used..];
            for (int start = 0, written; start < length; start += written)
            {
                if (host.WriteConsole(descriptor, chunk[start..length], out written) is int error and not 0)
                {
                    throw new IOException($"The console cannot be written. {Marshal.GetPInvokeErrorMessage(error)}");
                }
            }
        }
    }
}

/// <summary>The reader of a pipe has gone.</summary>
internal sealed class OutputClosedException() : IOException("The reader of the output has closed it.");
