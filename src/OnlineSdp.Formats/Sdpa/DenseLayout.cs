using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Sdpa;

/// <summary>The body of a dense SDPA file: each matrix in turn, block by block and row by row. A diagonal block has only its diagonal.</summary>
/// <param name="words">The text, after the costs.</param>
/// <param name="sizes">Negative for a diagonal block.</param>
/// <param name="variables">One less than the number of matrices.</param>
internal sealed class DenseLayout(WordReader words, int[] sizes, int variables)
{
    private const int EnoughLines = 64;
    private const int EntryWords = 5;

    private readonly LineReader lines = words.Lines;
    private readonly Int128 expected = (Int128)(variables + 1) * sizes.Sum(size => size < 0 ? -size : (long)size * size);

    /// <summary>Whether the body is dense. One with a few bad lines is sparse still, and is refused as such.</summary>
    public bool IsPresent()
    {
        (long read, long numbers, long entries, bool ragged, bool braces, bool ended) = (0, 0, 0, false, false, false);
        lines.KeepAll();
        while (read < EnoughLines && lines.MayLookFurther && !(ended = !words.NextRawLine()))
        {
            braces |= lines.Trimmed is [(byte)'{' or (byte)'(', ..];
            if (words.CountWords() is int count and > 0)
            {
                (read, numbers, ragged) = (read + 1, numbers + count, ragged || count != EntryWords);
                entries += count == EntryWords && IsEntry() ? 1 : 0;
            }
        }

        words.Rewind();
        return !ended ? 2 * entries < read
            : numbers == expected ? entries < read && (ragged || braces || Array.TrueForAll(sizes, size => Math.Abs(size) == EntryWords))
            : braces && ragged && entries == 0;
    }

    public Buffer<SdpaEntry> Read(double tolerance)
    {
        var entries = new Buffer<SdpaEntry>();
        var block = new Buffer<(double Value, long Line)>();
        long read = 0;
        for (int matrix = 0; matrix <= variables; matrix++)
        {
            for (int b = 0, start = 0; b < sizes.Length; start += Math.Abs(sizes[b++]))
            {
                int size = Math.Abs(sizes[b]);
                for (block.Clear(); block.Count < (sizes[b] < 0 ? size : (long)size * size); read++)
                {
                    block.Add(words.Seek() ? (words.Number("an entry of a dense matrix"), lines.Line) : throw Miscounted($"ends after {read}"));
                }

                for (int row = 0; row < size; row++)
                {
                    for (int column = sizes[b] < 0 ? row : 0; column <= row; column++)
                    {
                        (double value, long line) = sizes[b] < 0 ? block[row] : Mean(matrix, b, row, column);
                        if (value != 0)
                        {
                            entries.Add(new SdpaEntry(matrix, start + row, start + column, value, line));
                        }
                    }
                }
            }
        }

        return words.Seek() ? throw Miscounted("goes on") : entries;

        (double, long) Mean(int matrix, int b, int row, int column)
        {
            int size = sizes[b];
            ((double below, long line), double above) = (block[row * size + column], block[column * size + row].Value);
            double scale = Math.Sqrt(Math.Abs(block[row * (size + 1)].Value)) * Math.Sqrt(Math.Abs(block[column * (size + 1)].Value));
            return Math.Abs(below - above) <= tolerance * scale ? (below == above ? below : below / 2 + above / 2, line) : throw lines.Refuse(
                line,
                $"Matrix {matrix}, block {b + 1} is not symmetric: entry ({column + 1}, {row + 1}) is {Quote.Of(above)} and entry "
                + $"({row + 1}, {column + 1}) is {Quote.Of(below)}. Make them equal.");
        }
    }

    private bool IsEntry() => Next(0, variables, out _) && Next(1, sizes.Length, out long block)
        && Next(1, Math.Abs(sizes[block - 1]), out _) && Next(1, Math.Abs(sizes[block - 1]), out _);

    private bool Next(long least, long most, out long value) => Numbers.TryParseWhole(words.Word(), out value) && value >= least && value <= most;

    private InputFormatException Miscounted(string fault) => lines.Refuse(
        $"In the dense layout, these {variables + 1} matrices have {expected} numbers, but the file {fault}. "
        + "Give every block in full; in the sparse layout, each line is 'matrix block row column value'.");
}
