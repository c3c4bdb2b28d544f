using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Sdpa;

/// <summary>An entry of Fₖ, with the blocks laid along one diagonal, counted from 0, and Row ≥ Column.</summary>
internal readonly record struct SdpaEntry(int Matrix, int Row, int Column, double Value, long Line);

/// <summary>What an SDPA file says, before any question of whether it is a covering problem.</summary>
internal sealed class SdpaFile
{
    private readonly WordReader words;
    private readonly LineReader lines;
    private readonly Buffer<double> costs = new();
    private readonly Buffer<int> blockStarts = new();
    private readonly Buffer<bool> isDiagonal = new();
    private readonly SdpaEntry[] entries;
    private readonly int[] matrixEnds;

    public SdpaFile(LineReader lines, double tolerance)
    {
        (this.lines, words) = (lines, new WordReader(lines, sdpa: true));
        Variables = ReadCount("the number of variables", Limits.MaxVariables);
        ReadBlockSizes(ReadCount("the number of blocks", Limits.MaxDimension));
        ReadCosts();
        int[] sizes = [.. Enumerable.Range(0, Blocks).Select(block => (blockStarts[block + 1] - blockStarts[block]) * (isDiagonal[block] ? -1 : 1))];
        var dense = new DenseLayout(words, sizes, Variables);
        Buffer<SdpaEntry> read = dense.IsPresent() ? dense.Read(tolerance) : ReadEntries();
        (entries, matrixEnds) = Grouping.ByKey<SdpaEntry>(read.Span, Variables + 1, entry => entry.Matrix);
        for (int matrix = 0; matrix <= Variables; matrix++)
        {
            SortAndRefuseRepeats(Slice(matrix));
        }
    }

    public int Variables { get; }

    public int Blocks => isDiagonal.Count;

    public int Dimension => blockStarts[Blocks];

    public long SizesLine { get; private set; }

    public long CostsLine { get; private set; }

    public ReadOnlySpan<double> Costs => costs.Span;

    public ReadOnlySpan<SdpaEntry> Entries => entries;

    /// <summary>The entries of Fₖ, by row and then by column.</summary>
    public ReadOnlySpan<SdpaEntry> Matrix(int k) => Slice(k);

    public int BlockStart(int block) => blockStarts[block];

    public bool IsDiagonal(int block) => isDiagonal[block];

    public int BlockOf(int coordinate)
    {
        int found = blockStarts.Span.BinarySearch(coordinate);
        return found >= 0 ? found : ~found - 1;
    }

    private Span<SdpaEntry> Slice(int k) => entries.AsSpan((k == 0 ? 0 : matrixEnds[k - 1])..matrixEnds[k]);

    private int ReadCount(string what, int limit)
    {
        NextHeaderLine(what);
        int count = (int)words.Count(what, limit);
        EndHeaderLine($"Only {what} belongs on this line");
        return count > 0 ? count : throw lines.Refuse($"Here {what} is zero. Give at least one.");
    }

    private void ReadBlockSizes(int blocks)
    {
        blockStarts.Add(0);
        NextHeaderLine("the block sizes");
        SizesLine = lines.Line;
        while (Blocks < blocks)
        {
            SeekInList("block sizes", blocks, Blocks);
            long size = words.Whole("a block size"), end = Dimension + Math.Abs(size);
            if (size == 0 || end > Limits.MaxDimension)
            {
                throw lines.Refuse(size == 0
                    ? $"Block {Blocks + 1} has size zero. Remove it, or check the number of blocks."
                    : $"The blocks reach a dimension of {end}, past the limit of {Limits.MaxDimension}. Use a smaller problem.");
            }

            blockStarts.Add((int)end);
            isDiagonal.Add(size < 0);
        }

        EndHeaderLine($"The file declares {blocks} blocks but gives more sizes");
    }

    private void ReadCosts()
    {
        NextHeaderLine("the costs");
        CostsLine = lines.Line;
        int firstLineWords = words.CountWords();
        while (costs.Count < Variables)
        {
            // A list that is five short must not swallow the first entry of F0.
            if (SeekInList("costs", Variables, costs.Count) && firstLineWords != 5 && words.CountWords() == 5 && words.Peek() is [(byte)'0'])
            {
                throw ShortList("costs", Variables, costs.Count, CostsLine);
            }

            costs.Add(words.Number("a cost"));
        }

        EndHeaderLine($"The file declares {Variables} variables, but the costs that begin on line {CostsLine} do not end after that many");
    }

    private Buffer<SdpaEntry> ReadEntries()
    {
        var entries = new Buffer<SdpaEntry>();
        while (words.NextRawLine())
        {
            if (!words.AtLineEnd)
            {
                entries.Add(ReadEntry());
            }
            else if (lines.Trimmed.StartsWith("*INTEGER"u8) || lines.Trimmed.StartsWith("*RANK1"u8))
            {
                lines.Note(lines.Line, $"The section {Quote.Of(lines.Trimmed)} is a comment in SDPA, and was not applied.");
            }
        }

        return entries;
    }

    private SdpaEntry ReadEntry()
    {
        long matrix = words.Whole("the matrix number");
        if (matrix < 0 || matrix > Variables)
        {
            throw lines.Refuse($"The entry is in matrix {matrix}, but the file declares matrices 0 to {Variables}. Correct the entry or the count.");
        }

        int block = words.Index("the block", Blocks), start = blockStarts[block], size = blockStarts[block + 1] - start;
        int row = words.Index("the row", size), column = words.Index("the column", size);
        double value = words.Number("the value");
        words.EndLine("each entry as 'matrix block row column value', with a decimal point");
        if (row != column && isDiagonal[block])
        {
            throw lines.Refuse(
                $"In matrix {matrix}, block {block + 1} is declared diagonal, but this entry is off the diagonal. Make its size positive.");
        }

        return new SdpaEntry((int)matrix, start + Math.Max(row, column), start + Math.Min(row, column), value, lines.Line);
    }

    private void SortAndRefuseRepeats(Span<SdpaEntry> entries)
    {
        entries.Sort(static (a, b) => a.Row != b.Row ? a.Row - b.Row : a.Column != b.Column ? a.Column - b.Column : a.Line.CompareTo(b.Line));
        for (int k = 1; k < entries.Length; k++)
        {
            SdpaEntry entry = entries[k], before = entries[k - 1];
            if (entry.Row == before.Row && entry.Column == before.Column)
            {
                int block = BlockOf(entry.Row), offset = blockStarts[block] - 1;
                throw lines.Refuse(
                    entry.Line,
                    $"In matrix {entry.Matrix}, block {block + 1}, entry ({entry.Column - offset}, {entry.Row - offset}) repeats the one on line "
                    + $"{before.Line}. Some solvers add the two and some keep the last: give each entry once, in one triangle.");
            }
        }
    }

    private void NextHeaderLine(string what)
    {
        if (!words.NextLine())
        {
            throw lines.Refuse($"The file ends before {what}. Copy it again; if it is not SDPA, give --format.");
        }
    }

    /// <summary>Words may follow the numbers of a header line, as in "3 = mDIM", but more numbers may not.</summary>
    private void EndHeaderLine(string fault)
    {
        if (Numbers.TryParse(words.Peek(), out _))
        {
            throw lines.Refuse($"{fault}: {Quote.Of(words.Peek())} is left over. Make the counts agree; if the file is not SDPA, give --format.");
        }
    }

    /// <summary>Moves to a list's next number, and says whether that took a new line.</summary>
    private bool SeekInList(string what, int declared, int read)
    {
        bool wraps = words.AtLineEnd;
        return words.Seek() ? wraps : throw ShortList(what, declared, read, lines.Line);
    }

    private InputFormatException ShortList(string what, int declared, int read, long line) =>
        lines.Refuse(line, $"The file declares {declared} {what} but gives {read}. Make the counts agree.");
}
