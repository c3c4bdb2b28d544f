using System.Globalization;
using OnlineSdp.Formats.Sdpa;

namespace OnlineSdp.Formats;

/// <summary>Writes a problem and its demands in SDPA sparse format, for offline solvers such as CSDP, DSDP and SDPA.</summary>
public static class SdpaWriter
{
    /// <summary>Writes min c·x subject to Σ xᵢAᵢ ⪰ <paramref name="target"/>, x ≥ 0 and any upper bounds, with numbers that round-trip.</summary>
    /// <remarks>
    /// Coordinates keep their order, and are cut into blocks wherever no matrix joins them. The bounds make a last, diagonal block.
    /// Names are not written. With owned amounts, the variables stand for what is bought, and a free one follows for each amount, bounded by it.
    /// </remarks>
    /// <param name="output">Receives the text, and is flushed but left open.</param>
    /// <param name="problem">The variables.</param>
    /// <param name="target">B, of the problem's dimension.</param>
    /// <param name="omitNonNegativity">
    /// Leaves out x ≥ 0, which is right only where the cover implies it, as for a graph. A variable with a zero matrix keeps its row.
    /// </param>
    /// <exception cref="CoveringInputException">The dimensions differ, or there are no variables, which SDPA cannot express.</exception>
    public static void Write(Stream output, CoveringProblem problem, SymmetricMatrix target, bool omitNonNegativity = false) =>
        Write(output, problem, target, [], omitNonNegativity);

    /// <summary>Writes the same, with Σ xᵢAᵢ ⪰ D for each separate demand D as well.</summary>
    /// <remarks>
    /// After the target's blocks, each demand that is not zero has one of its own, which repeats the variables' blocks that it touches.
    /// A zero target is then left out, as long as x ≥ 0 is written.
    /// </remarks>
    /// <param name="output">Receives the text, and is flushed but left open.</param>
    /// <param name="problem">The variables.</param>
    /// <param name="target">B, of the problem's dimension.</param>
    /// <param name="required">The separate demands, of the problem's dimension.</param>
    /// <param name="omitNonNegativity">Leaves out x ≥ 0, which is right only where the cover implies it.</param>
    /// <exception cref="CoveringInputException">
    /// The dimensions differ, there are no variables, or the demands' blocks would have more than 100,000,000 entries. Nothing is written.
    /// </exception>
    public static void Write(
        Stream output, CoveringProblem problem, SymmetricMatrix target, IReadOnlyList<SymmetricMatrix> required, bool omitNonNegativity)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(target);
        ArgumentNullException.ThrowIfNull(required);
        foreach (SymmetricMatrix demand in required.Prepend(target))
        {
            ArgumentNullException.ThrowIfNull(demand, nameof(required));
            if (demand.Dimension != problem.Dimension)
            {
                string subject = demand == target ? "The target" : "A separate demand";
                throw new CoveringInputException($"{subject} has dimension {demand.Dimension}, but the problem has {problem.Dimension}.");
            }
        }

        if (problem.Variables == 0)
        {
            throw new CoveringInputException("SDPA cannot express a problem with no variables. Add one.");
        }

        (double[] owned, problem) = (problem.Owned.ToArray(), OwnedVariables.Separate(problem));
        bool hasTarget = required.Count == 0 || omitNonNegativity || target.Entries().Any();
        var layout = new BlockLayout(problem, hasTarget ? target : null, required);
        bool NeedsLower(int i) => !omitNonNegativity || layout.IsZero(i) || i >= owned.Length || owned[i] > 0;
        int bounds = Enumerable.Range(0, problem.Variables).Sum(i => (NeedsLower(i) ? 1 : 0) + (double.IsFinite(problem.UpperBounds[i]) ? 1 : 0));
        using var text = new StreamWriter(output, bufferSize: 1 << 16, leaveOpen: true);
        WriteHeader(text, problem, bounds > 0 ? [.. layout.Sizes, -bounds] : layout.Sizes);

        int boundBlock = layout.Sizes.Count + 1, row = 0;
        WriteDemands(text, target, required, layout);
        for (int i = 0; i < problem.Variables; i++)
        {
            row += NeedsLower(i) ? 1 : 0;
            if (double.IsFinite(problem.UpperBounds[i]))
            {
                row++;
                WriteEntry(text, 0, boundBlock, row, row, -problem.UpperBounds[i]);
            }
        }

        row = 0;
        for (int i = 0; i < problem.Variables; i++)
        {
            WriteVariable(text, i + 1, problem.Matrix(i), layout);
            if (NeedsLower(i))
            {
                row++;
                WriteEntry(text, i + 1, boundBlock, row, row, 1);
            }

            if (double.IsFinite(problem.UpperBounds[i]))
            {
                row++;
                WriteEntry(text, i + 1, boundBlock, row, row, -1);
            }
        }
    }

    private static void WriteHeader(StreamWriter text, CoveringProblem problem, List<int> sizes)
    {
        text.Write(string.Create(CultureInfo.InvariantCulture, $"{problem.Variables}\n{sizes.Count}\n"));
        text.Write(string.Join(' ', sizes.Select(size => size.ToString(CultureInfo.InvariantCulture))));
        for (int i = 0; i < problem.Variables; i++)
        {
            text.Write(i == 0 ? '\n' : ' ');
            text.Write(problem.Costs[i].ToString(CultureInfo.InvariantCulture));
        }

        text.Write('\n');
    }

    private static void WriteDemands(StreamWriter text, SymmetricMatrix target, IReadOnlyList<SymmetricMatrix> required, BlockLayout layout)
    {
        foreach (MatrixEntry entry in target.Entries())
        {
            WriteEntry(text, 0, layout.InTarget(entry.Row)!.Value, entry);
        }

        for (int k = 0; k < required.Count; k++)
        {
            foreach (MatrixEntry entry in required[k].Entries())
            {
                (BlockLayout.Place row, BlockLayout.Place column) = (layout.InDemand(k, entry.Row), layout.InDemand(k, entry.Column));
                WriteEntry(text, 0, row.Block, entry.Column + column.Shift, entry.Row + row.Shift, entry.Value);
            }
        }
    }

    private static void WriteVariable(StreamWriter text, int number, SymmetricMatrix matrix, BlockLayout layout)
    {
        foreach (MatrixEntry entry in matrix.Entries())
        {
            if (layout.InTarget(entry.Row) is BlockLayout.Place place)
            {
                WriteEntry(text, number, place, entry);
            }

            foreach (BlockLayout.Place copy in layout.InDemands(entry.Row))
            {
                WriteEntry(text, number, copy, entry);
            }
        }
    }

    private static void WriteEntry(StreamWriter text, int matrix, BlockLayout.Place place, MatrixEntry entry) =>
        WriteEntry(text, matrix, place.Block, entry.Column + place.Shift, entry.Row + place.Shift, entry.Value);

    private static void WriteEntry(StreamWriter text, int matrix, int block, int row, int column, double value)
    {
        if (value != 0)
        {
            Span<char> line = stackalloc char[80];
            line.TryWrite(CultureInfo.InvariantCulture, $"{matrix} {block} {row} {column} {value}\n", out int length);
            text.Write(line[..length]);
        }
    }
}
