using System.Text;
using System.Text.Unicode;

namespace OnlineSdp.Formats.Text;

/// <summary>The text layer under every format: numbered lines of valid UTF-8, however the file was saved.</summary>
/// <remarks>It reads from the stream only while it has no whole line, so a pipe is answered line by line.</remarks>
internal sealed class LineReader : IDisposable
{
    public const int MaxLineBytes = 512 << 20;

    /// <summary>How much text may be kept to look ahead.</summary>
    public const int LookAheadBytes = 64 << 20;

    private const int MeasureFrom = 8 << 20;
    private const int MostAwaited = 20;

    private readonly Stream saved;
    private readonly bool leaveOpen;
    private readonly Encoding? declared;
    private Stream? utf8;
    private byte[] buffer = new byte[1 << 16];
    private int next;
    private int end;
    private bool afterReturn;
    private bool ended;
    private (int Next, long Line, bool AfterReturn)? mark;
    private byte[] text = [];
    private int offset;
    private int length;

    public LineReader(Stream saved, string file, Encoding? declared, Notes notes, bool leaveOpen)
    {
        (this.saved, File, this.declared, Notes, this.leaveOpen) = (saved, file, declared, notes, leaveOpen);
        IsPipe = !saved.CanSeek;
    }

    public string File { get; }

    public Notes Notes { get; }

    /// <summary>Whether reading ahead may wait for a writer who is waiting for an answer.</summary>
    public bool IsPipe { get; }

    /// <summary>The number of the current line, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>The current line without its end, valid until the next read.</summary>
    public ReadOnlySpan<byte> Current => text.AsSpan(offset, length);

    public bool IsAscii { get; private set; }

    /// <summary>Whether any line so far was not UTF-8, and had its encoding guessed.</summary>
    public bool HasLegacyText { get; private set; }

    /// <summary>The current line without spaces of any kind at its ends.</summary>
    public ReadOnlySpan<byte> Trimmed => IsAscii ? Current[Ascii.Trim(Current)] : TrimUnicode(Current);

    /// <summary>Whether more lines may be read before <see cref="Rewind"/>.</summary>
    public bool MayLookFurther => next - (mark?.Next ?? next) < LookAheadBytes;

    /// <summary>The first bytes, before any line is read: so many, but a pipe is not waited for past its first line.</summary>
    public ReadOnlySpan<byte> Start(int count)
    {
        while (end < count && !(IsPipe && (end >= MostAwaited || buffer.AsSpan(0, end).ContainsAny((byte)'\n', (byte)'\r'))) && Fill())
        {
        }

        return buffer.AsSpan(0, end);
    }

    /// <summary>Reads a binary file, in place of lines. It gives fewer bytes than are asked for only at the end.</summary>
    public int ReadBytes(Span<byte> into)
    {
        int given = 0;
        while (given < into.Length && (next < end || Fill()))
        {
            int count = Math.Min(into.Length - given, end - next);
            buffer.AsSpan(next, count).CopyTo(into[given..]);
            (given, next) = (given + count, next + count);
        }

        return given;
    }

    public bool Next()
    {
        int searched = 0;
        while (true)
        {
            if (afterReturn && next < end)
            {
                afterReturn = false;
                next += buffer[next] == '\n' ? 1 : 0;
            }

            int found = buffer.AsSpan(next + searched, end - next - searched).IndexOfAny((byte)'\n', (byte)'\r');
            if (found >= 0)
            {
                afterReturn = buffer[next + searched + found] == '\r';
                Take(searched + found, terminator: 1);
                return true;
            }

            searched = end - next;
            if (!Fill())
            {
                length = 0;
                if (searched > 0)
                {
                    // DOS tools end a file with Ctrl-Z.
                    int mark = buffer[end - 1] == 0x1A ? 1 : 0;
                    Take(searched - mark, mark);
                }

                return searched > 0;
            }
        }
    }

    /// <summary>Moves to the next line that is not blank.</summary>
    public bool NextFilled()
    {
        while (Next())
        {
            if (!Trimmed.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Keeps every line from the next on, until <see cref="Rewind"/>.</summary>
    public void KeepAll() => mark = (next, Line, afterReturn);

    public void Rewind()
    {
        (next, Line, afterReturn) = mark ?? throw new InvalidOperationException("No lines were kept.");
        (mark, length) = (null, 0);
    }

    public InputFormatException Refuse(string cause, Exception? inner = null) => Refuse(Math.Max(Line, 1), cause, inner);

    public InputFormatException Refuse(long line, string cause, Exception? inner = null) => new(File, line, cause, inner);

    public void Note(long line, string text) => Notes.Add(File, line, text);

    public void Dispose()
    {
        utf8?.Dispose();
        if (!leaveOpen)
        {
            saved.Dispose();
        }
    }

    private static ReadOnlySpan<byte> TrimUnicode(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty && Rune.DecodeFromUtf8(text, out Rune first, out int size) is var _ && Rune.IsWhiteSpace(first))
        {
            text = text[size..];
        }

        while (!text.IsEmpty && Rune.DecodeLastFromUtf8(text, out Rune last, out int size) is var _ && Rune.IsWhiteSpace(last))
        {
            text = text[..^size];
        }

        return text;
    }

    private void Take(int length, int terminator)
    {
        (text, offset, this.length) = (buffer, next, length);
        next += length + terminator;
        Line++;
        IsAscii = Ascii.IsValid(Current);
        if (!IsAscii)
        {
            Repair();
        }
    }

    private void Repair()
    {
        // Files that were joined together have a mark on a later line too.
        while (Current.StartsWith("\uFEFF"u8))
        {
            (offset, length) = (offset + 3, length - 3);
        }

        if (Utf8.IsValid(Current))
        {
            return;
        }

        Limits.RequireMemory(5L * length, "Decoding this line");
        text = Decoding.MendUtf8(Current);
        (offset, length) = (0, text.Length);
        if (!HasLegacyText)
        {
            HasLegacyText = true;
            Note(Line, "The text is not UTF-8, and was read as Windows-1252. If names come out wrong, give --encoding.");
        }
    }

    private bool Fill()
    {
        if (ended)
        {
            return false;
        }

        try
        {
            if (end == buffer.Length)
            {
                MakeRoom();
            }

            utf8 ??= Decoding.ToUtf8(saved, File, declared);
            int count = utf8.Read(buffer.AsSpan(end));
            end += count;
            ended = count == 0;
            return !ended;
        }
        catch (InvalidDataException error)
        {
            throw Refuse(Line + 1, "The gzip data is cut off or damaged. Copy or compress the file again.", error);
        }
        catch (IOException error)
        {
            throw Refuse(Line + 1, $"Reading failed: {error.Message} Check the file and try again.", error);
        }
        catch (CoveringInputException error)
        {
            throw Refuse(Line + 1, error.Message, error);
        }
    }

    /// <summary>Measures a long line in a plain file without keeping it, so that one past the limit is refused before it takes the memory.</summary>
    private long RestOfLine(long most)
    {
        if (IsPipe || !Decoding.IsUnchanged(utf8!))
        {
            return 0;
        }

        long start = saved.Position, rest = 0;
        byte[] piece = new byte[1 << 16];
        for (int found = -1, count; found < 0 && rest < most && (count = saved.Read(piece)) > 0; rest += found < 0 ? count : found)
        {
            found = piece.AsSpan(0, count).IndexOfAny((byte)'\n', (byte)'\r');
        }

        saved.Position = start;
        return rest;
    }

    private void MakeRoom()
    {
        int first = mark?.Next ?? next;
        int kept = end - first;
        long needed = kept + (kept >= MeasureFrom ? RestOfLine(MaxLineBytes - kept) : 0);
        if (needed >= MaxLineBytes)
        {
            throw new CoveringInputException(
                $"The line is past the limit of {MaxLineBytes >> 20} MB. Check the file's line ends, or give large matrices as factors or entries.");
        }

        byte[] target = buffer;
        if (kept > buffer.Length / 2 && buffer.Length < MaxLineBytes)
        {
            int capacity = (int)Math.Min(Math.Max(2L * buffer.Length, needed + 1), MaxLineBytes);
            Limits.RequireMemory(capacity, "Holding this line");
            target = GC.AllocateUninitializedArray<byte>(capacity);
        }

        buffer.AsSpan(first, kept).CopyTo(target);
        (buffer, next, end) = (target, next - first, kept);
        mark = mark is { } old ? old with { Next = 0 } : null;
    }
}
