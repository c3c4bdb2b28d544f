using OnlineSdp.Formats.Lists;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats;

/// <summary>Tells the format of a single file from its content. Every look leaves the reader where it began.</summary>
internal static class FormatSniffer
{
    public static InputFormat Sniff(LineReader lines)
    {
        (InputFormat format, bool fits, bool ended) = Look(lines, FromFirstLines);

        // On a pipe, the writer of a Gset list may be waiting for the answer to its first edge.
        bool isList = format is InputFormat.Auto or InputFormat.Graph or InputFormat.OrLibrary or InputFormat.Rail;
        if (!isList || (format == InputFormat.Graph && fits && lines.IsPipe && !ended))
        {
            return format;
        }

        MetisProbe metis = Look(lines, words => new MetisProbe(words));
        if (metis.Fits && !(fits && ended))
        {
            return InputFormat.Metis;
        }

        // A triangle is the same graph either way.
        if (metis.Fits && !(format == InputFormat.Graph && metis.Vertices <= 3))
        {
            string other = format == InputFormat.Graph ? "graph" : format == InputFormat.Rail ? "rail" : "orlib";
            throw lines.Refuse(1, $"The file is ambiguous: it reads in more than one format. Choose with --format {other} or --format metis.");
        }

        return fits && format != InputFormat.Graph ? format
            : Look(lines, words => EdgeListProbe.Fits(words.Lines)) ? InputFormat.EdgeList
            : format != InputFormat.Auto ? format
            : metis.HasHeader ? InputFormat.Metis
            : throw Look(lines, Unknown);
    }

    private static T Look<T>(LineReader lines, Func<WordReader, T> look)
    {
        lines.KeepAll();
        T result = look(new WordReader(lines));
        lines.Rewind();
        return result;
    }

    private static InputFormatException Unknown(WordReader words)
    {
        words.NextLine();
        return words.Lines.Refuse(
            $"{Quote.Of(words.Lines.Trimmed)} does not begin a stream, SDPA, graph, set-cover or Matrix Market file in a layout that is read. "
            + "Give tables with --candidates and --demands, or name the format with --format; an edge list is --format edges.");
    }

    /// <summary>As <see cref="ListSniffer.Sniff"/>, with <see cref="InputFormat.Auto"/> for first lines that do not tell.</summary>
    private static (InputFormat Format, bool Fits, bool Ended) FromFirstLines(WordReader words)
    {
        LineReader lines = words.Lines;
        do
        {
            if (!words.NextRawLine())
            {
                throw lines.Refuse("The file is empty, or has only comments. Check that it was saved in full.");
            }

            if (MatrixMarketReader.IsBanner(lines.Trimmed))
            {
                return (InputFormat.MatrixMarket, true, false);
            }
        }
        while (words.AtLineEnd);

        KnownFormats.RefuseText(lines);
        InputFormat marked = FromFirstMark(words);
        ReadOnlySpan<byte> first = marked == InputFormat.Auto ? words.Word() : [];
        int equals = first.IndexOf((byte)'=');
        if (Numbers.TryParseWhole(equals < 0 ? first : first[..equals], out long size))
        {
            if (equals >= 0 || (!Numbers.TryParse(words.Peek(), out _) && !words.Rest().Contains((byte)'{')))
            {
                return (InputFormat.Sdpa, true, false);
            }

            if (Numbers.TryParseWhole(words.Word(), out long count) && words.AtLineEnd)
            {
                return ListSniffer.Sniff(words, size, count);
            }
        }

        return first is [(byte)'c' or (byte)'p'] or [(byte)'c', (byte)'-' or (byte)'*' or (byte)'=', ..]
            ? (FromProblemLine(words, isComment: first[0] == 'c'), false, false)
            : (marked, false, false);
    }

    private static InputFormat FromFirstMark(WordReader words)
    {
        ReadOnlySpan<byte> line = words.Rest();
        bool quotedCells = line.IndexOf("\",\""u8) >= 0 || line.IndexOf("\";\""u8) >= 0;
        if (line[0] == '{' && !Numbers.TryParse(line[1..].TrimEnd("} \t"u8).TrimStart((byte)' '), out _))
        {
            return InputFormat.Stream;
        }

        if (words.Lines.Trimmed is [(byte)'['] or [(byte)'[', (byte)'{', ..])
        {
            throw words.Lines.Refuse("This is a JSON list. A stream has one object on each line, with no brackets round them and no commas between.");
        }

        return line[0] is (byte)'*' or (byte)'{' or (byte)'(' || (line[0] == '"' && !quotedCells) ? InputFormat.Sdpa : InputFormat.Auto;
    }

    /// <summary>After a first word c or p, which may be a vertex's name all the same.</summary>
    private static InputFormat FromProblemLine(WordReader words, bool isComment)
    {
        if (isComment && !(DimacsReader.NextLine(words) && words.Word() is [(byte)'p']))
        {
            return InputFormat.Auto;
        }

        KnownFormats.RefuseText(words.Lines);
        bool isHittingSet = words.Word().SequenceEqual("hs"u8);
        return !Numbers.TryParse(words.Word(), out _) || words.AtLineEnd ? InputFormat.Auto
            : isHittingSet ? InputFormat.HittingSet
            : InputFormat.Dimacs;
    }
}
