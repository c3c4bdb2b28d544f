using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace OnlineSdp.Formats.Text;

/// <summary>Turns saved bytes into UTF-8, looking at no more of them than the first line holds.</summary>
internal static class Decoding
{
    /// <summary>Keeps what is valid UTF-8, and takes every other byte for Windows-1252.</summary>
    public static byte[] MendUtf8(ReadOnlySpan<byte> line)
    {
        Encoding legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        char[] text = new char[line.Length];
        int length = 0;
        while (!line.IsEmpty)
        {
            Utf8.ToUtf16(line, text.AsSpan(length), out int valid, out int written, replaceInvalidSequences: false);
            int stray = valid < line.Length ? 1 : 0;
            length += written + legacy.GetChars(line.Slice(valid, stray), text.AsSpan(length + written));
            line = line[(valid + stray)..];
        }

        return Encoding.UTF8.GetBytes(text, 0, length);
    }

    public static Encoding Find(string name)
    {
        try
        {
            return int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page) ? ByNumber(page)
                : name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) && int.TryParse(name.AsSpan(2), out page) ? ByNumber(page)
                : name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new CoveringInputException($"{Quote.Of(name)} is not a known encoding. Give one such as utf-16, windows-1251 or shift_jis.", error);
        }

        static Encoding ByNumber(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
    }

    /// <summary>The text as UTF-8, a byte-order mark included. Disposing the result leaves <paramref name="saved"/> open.</summary>
    public static Stream ToUtf8(Stream saved, string file, Encoding? declared)
    {
        var peeked = new PeekedStream(saved, owned: false);
        if (peeked.Start is [0x1F, 0x8B, ..])
        {
            peeked = new PeekedStream(new WholeGzipStream(peeked), owned: true);
        }

        try
        {
            KnownFormats.RefuseBinary(peeked.Start, file);
        }
        catch (InputFormatException)
        {
            peeked.Dispose();
            throw;
        }

        Encoding? encoding = peeked.Start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            _ when peeked.Start.SequenceEqual(KnownFormats.NumPy) => null,
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when declared is not null => declared,
            [> 0, 0, 0, 0] => Encoding.UTF32,
            [> 0, 0, ..] => Encoding.Unicode,
            [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return encoding is null ? peeked : Encoding.CreateTranscodingStream(peeked, encoding, Encoding.UTF8);
    }

    /// <summary>Whether a result of <see cref="ToUtf8"/> gives the saved bytes as they are.</summary>
    public static bool IsUnchanged(Stream utf8) => utf8 is PeekedStream { Owned: false };

    private sealed class PeekedStream : ReadOnlyStream
    {
        private readonly Stream inner;
        private readonly byte[] start = new byte[4];
        private readonly int length;
        private int given;

        public PeekedStream(Stream inner, bool owned)
        {
            (this.inner, Owned) = (inner, owned);
            int count;
            while (length < start.Length && !HoldsLine && (count = inner.Read(start.AsSpan(length))) > 0)
            {
                length += count;
            }
        }

        public bool Owned { get; }

        public ReadOnlySpan<byte> Start => start.AsSpan(0, length);

        private bool HoldsLine => Start is [_, .., (byte)'\n' or (byte)'\r'];

        public override int Read(Span<byte> buffer)
        {
            if (given == length)
            {
                return inner.Read(buffer);
            }

            int count = Math.Min(buffer.Length, length - given);
            Start.Slice(given, count).CopyTo(buffer);
            given += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing && Owned)
            {
                inner.Dispose();
            }

            base.Dispose(disposing);
        }
    }
}
