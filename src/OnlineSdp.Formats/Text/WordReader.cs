using System.Text;

namespace OnlineSdp.Formats.Text;

/// <summary>Words and numbers between spaces, for SDPA, Matrix Market, edge lists and OR-Library files.</summary>
/// <param name="lines">The text.</param>
/// <param name="sdpa">Whether brackets, commas and equals signs are spaces too, and a quote or a star starts a comment.</param>
internal sealed class WordReader(LineReader lines, bool sdpa = false)
{
    private byte[]? plain;
    private int position;

    public LineReader Lines => lines;

    /// <summary>A sentence to end refusals of a word with, where the format itself may have been mistaken.</summary>
    public string Advice { get; set; } = "";

    /// <summary>Whether the current line has no more words before its end or a comment.</summary>
    public bool AtLineEnd
    {
        get
        {
            ReadOnlySpan<byte> text = Text;
            int at = position;
            while (at < text.Length && IsSpace(text[at]))
            {
                at++;
            }

            position = at;
            return at >= text.Length || text[at] is (byte)'#' or (byte)'%' || (sdpa && text[at] is (byte)'*' or (byte)'"');
        }
    }

    private ReadOnlySpan<byte> Text => plain is null ? lines.Current : plain;

    /// <summary>Moves to the next line that has a word.</summary>
    public bool NextLine()
    {
        while (NextRawLine())
        {
            if (!AtLineEnd)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next line, which may be blank or a comment.</summary>
    public bool NextRawLine()
    {
        bool found = lines.Next();
        plain = !found || lines.IsAscii ? null : Plain(lines.Current);
        position = 0;
        return found;
    }

    /// <summary>Goes back to the end of the line at which <see cref="LineReader.KeepAll"/> was called.</summary>
    public void Rewind()
    {
        lines.Rewind();
        (plain, position) = (null, 0);
    }

    /// <summary>Moves to the next word, on this line or a later one.</summary>
    public bool Seek() => !AtLineEnd || NextLine();

    /// <summary>Takes the next word of this line; empty at its end.</summary>
    public ReadOnlySpan<byte> Word()
    {
        if (AtLineEnd)
        {
            return [];
        }

        ReadOnlySpan<byte> text = Text;
        int start = position, end = start;
        while (end < text.Length && !IsSpace(text[end]))
        {
            end++;
        }

        position = end;
        return text[start..end];
    }

    /// <summary>The next word of this line, left in place.</summary>
    public ReadOnlySpan<byte> Peek() => WordAt(position);

    /// <summary>How many words this line has left.</summary>
    public int CountWords()
    {
        int at = position, count = 0;
        while (!Word().IsEmpty)
        {
            count++;
        }

        position = at;
        return count;
    }

    /// <summary>The rest of this line, left in place.</summary>
    public ReadOnlySpan<byte> Rest() => AtLineEnd ? [] : Text[position..];

    public double Number(string what)
    {
        if (TryDigits(out int digits))
        {
            return digits;
        }

        ReadOnlySpan<byte> word = Word();
        return Numbers.TryParse(word, out double value) ? value : throw NotANumber(word, what);
    }

    public long Whole(string what)
    {
        if (TryDigits(out int digits))
        {
            return digits;
        }

        ReadOnlySpan<byte> word = Word();
        return Numbers.TryParseWhole(word, out long value) ? value : throw NotANumber(word, what);
    }

    /// <summary>Reads a count or a size, which may be zero.</summary>
    public long Count(string what, long limit)
    {
        int start = position;
        long value = Whole(what);
        ReadOnlySpan<byte> word = value < 0 || value > limit ? WordAt(start) : [];
        return value < 0 ? throw lines.Refuse($"Here {what} is negative: {Quote.Of(word)}. Correct it.")
            : value > limit ? throw lines.Refuse($"Here {what} is {Quote.Of(word)}, past the limit of {limit}. Correct it, or use a smaller problem.")
            : value;
    }

    /// <summary>Reads an index that the file counts from 1, and returns it counted from 0.</summary>
    public int Index(string what, int count)
    {
        long value = Whole(what);
        return value >= 1 && value <= count ? (int)value - 1 : throw OutOfRange(what, value, count);
    }

    public void EndLine(string layout)
    {
        if (!AtLineEnd)
        {
            throw lines.Refuse($"{Quote.Of(Word())} is one word too many. Write {layout}.{Advice}");
        }
    }

    /// <summary>Word processors and web pages put in no-break spaces and a typographic minus.</summary>
    private static byte[] Plain(ReadOnlySpan<byte> line)
    {
        Limits.RequireMemory(3L * line.Length, "Decoding this line");
        char[] text = new char[Encoding.UTF8.GetCharCount(line)];
        Encoding.UTF8.GetChars(line, text);
        foreach (ref char c in text.AsSpan())
        {
            c = char.IsWhiteSpace(c) ? ' ' : c == '\u2212' ? '-' : c;
        }

        return Encoding.UTF8.GetBytes(text);
    }

    private ReadOnlySpan<byte> WordAt(int start)
    {
        int at = position;
        position = start;
        ReadOnlySpan<byte> word = Word();
        position = at;
        return word;
    }

    /// <summary>Takes the next word in one pass if it is a short run of digits, as nearly all are.</summary>
    private bool TryDigits(out int value)
    {
        ReadOnlySpan<byte> text = Text;
        int at = position, sum = 0;
        while ((uint)at < (uint)text.Length && text[at] == ' ')
        {
            at++;
        }

        int start = at;
        for (; (uint)at < (uint)text.Length && char.IsAsciiDigit((char)text[at]); at++)
        {
            sum = unchecked(10 * sum + text[at] - '0');
        }

        bool whole = at - start is > 0 and <= 9 && (at == text.Length || text[at] == ' ');
        (position, value) = (whole ? at : start, sum);
        return whole;
    }

    private bool IsSpace(byte b) =>
        b is (byte)' ' or (>= 9 and <= 12) || (sdpa && b is (byte)',' or (byte)'(' or (byte)')' or (byte)'{' or (byte)'}' or (byte)'=');

    private InputFormatException OutOfRange(string what, long value, int count) =>
        lines.Refuse($"Here {what} is {value}, outside 1 to {count}. Count from 1, and check the size line at the top of the file.{Advice}");

    private InputFormatException NotANumber(ReadOnlySpan<byte> word, string what) => lines.Refuse(
        word.IsEmpty ? $"The line ends before {what}. Complete it.{Advice}"
        : Numbers.TryParse(word, out _) ? $"Here {what} is {Quote.Of(word)}, which is not a whole number. Correct it.{Advice}"
        : $"Expected {what}, but {Numbers.Explain(word)}{Advice}");
}
