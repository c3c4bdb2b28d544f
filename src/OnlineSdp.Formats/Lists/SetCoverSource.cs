using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>OR-Library set cover or a hitting set: a diagonal Aᵢ for each set, and B += eⱼeⱼᵀ for each element in turn.</summary>
internal sealed class SetCoverSource : IInstanceSource
{
    private const long BytesPerVertex = 400;

    private readonly WordReader words;
    private readonly CoveringProblemBuilder builder;
    private readonly Buffer<double> ones = new();
    private readonly Buffer<long> elementLines = new();
    private readonly long headerLine;
    private readonly int elements;
    private readonly int sets;
    private readonly bool isHittingSet;
    private int next;

    public SetCoverSource(LineReader lines, InputFormat format, double tolerance)
    {
        isHittingSet = format == InputFormat.HittingSet;
        string layout = isHittingSet ? "a hitting set" : format == InputFormat.Rail ? "set cover by column" : "set cover by row";
        words = new WordReader(lines) { Advice = $" If the layout is not that of {layout}, give --format." };
        if (isHittingSet)
        {
            // A bare pair of counts is how Steiner systems are published.
            if (DimacsReader.NextLine(words) && DimacsReader.ReadKind(words) is not (null or "hs"))
            {
                throw lines.Refuse("A hitting set begins with 'p hs'. For a graph, give --format dimacs.");
            }

            headerLine = lines.Line;
            sets = (int)words.Count("the number of vertices", Limits.MaxVariables);
            elements = (int)words.Count("the number of sets", Limits.MaxDimension);
            words.EndLine("the numbers of vertices and sets");
            Limits.RequireMemory(BytesPerVertex * sets, $"A hitting set of {sets} vertices");
        }
        else
        {
            words.NextLine();
            headerLine = lines.Line;
            elements = (int)words.Count("the number of elements", Limits.MaxDimension);
            words.Seek();
            sets = (int)words.Count("the number of sets", Limits.MaxVariables);
        }

        builder = new CoveringProblemBuilder(elements, tolerance);
        if (format == InputFormat.Rail)
        {
            ReadByColumn();
        }
        else
        {
            ReadByRow();
        }

        if (Seek())
        {
            throw Disagreement("goes on after them");
        }

        Problem = builder.Build();
    }

    public CoveringProblem Problem { get; }

    public long? StepCount => elements;

    public bool Read(Step step, StepHash hash)
    {
        if (next == elements)
        {
            return false;
        }

        (step.Kind, step.Line) = (StepKind.Factor, elementLines.Count > 0 ? elementLines[next] : headerLine);
        step.Factor.Clear(sparse: true);
        step.Factor.Add(next++, 1);
        return true;
    }

    private void ReadByColumn()
    {
        var members = new Buffer<int>();
        for (int set = 0; set < sets; set++)
        {
            (double Value, long Line) cost = ReadCost();
            ReadList(members, "the number of elements in a set", "an element", elements);
            AddSet(members.Span, cost);
        }
    }

    private void ReadByRow()
    {
        var costs = new Buffer<(double Value, long Line)>();
        while (!isHittingSet && costs.Count < sets)
        {
            costs.Add(ReadCost());
        }

        var list = new Buffer<int>();
        var memberships = new Buffer<(int Set, int Element)>();
        for (int element = 0; element < elements; element++)
        {
            SeekWord();
            elementLines.Add(words.Lines.Line);
            if (isHittingSet)
            {
                ReadLine(list);
            }
            else
            {
                ReadList(list, "the number of sets that hold an element", "a set", sets);
            }

            foreach (int set in list.Span)
            {
                memberships.Add((set, element));
            }
        }

        var (bySet, ends) = Grouping.ByKey<(int Set, int Element)>(memberships.Span, sets, membership => membership.Set);
        for (int set = 0, at = 0; set < sets; set++)
        {
            for (list.Clear(); at < ends[set]; at++)
            {
                list.Add(bySet[at].Element);
            }

            AddSet(list.Span, isHittingSet ? (1, headerLine) : costs[set]);
        }
    }

    private (double Value, long Line) ReadCost()
    {
        SeekWord();
        double cost = words.Number("a set's cost");
        return cost >= 0
            ? (cost, words.Lines.Line)
            : throw words.Lines.Refuse($"A set has the negative cost {Quote.Of(cost)}. Give costs of zero or more.");
    }

    /// <summary>Reads a length-prefixed list of distinct indices, sorted.</summary>
    private void ReadList(Buffer<int> into, string length, string member, int count)
    {
        SeekWord();
        long line = words.Lines.Line;
        into.Clear();
        long left = words.Count(length, long.MaxValue);
        if (left > count)
        {
            throw words.Lines.Refuse($"Here {length} is {left}, but line {headerLine} declares only {count} in all. Correct it.{words.Advice}");
        }

        for (; left > 0; left--)
        {
            SeekWord();
            into.Add(words.Index(member, count));
        }

        SortAndRefuseRepeats(into.Span, line);
    }

    private void ReadLine(Buffer<int> into)
    {
        for (into.Clear(); !words.AtLineEnd;)
        {
            into.Add(words.Index("a vertex", sets));
        }

        SortAndRefuseRepeats(into.Span, words.Lines.Line);
    }

    private void SortAndRefuseRepeats(Span<int> list, long line)
    {
        list.Sort();
        for (int k = 1; k < list.Length; k++)
        {
            if (list[k] == list[k - 1])
            {
                throw words.Lines.Refuse(
                    line, $"The list that begins here has {list[k] + 1} twice. Give each index once.{words.Advice}");
            }
        }
    }

    private void AddSet(ReadOnlySpan<int> members, (double Value, long Line) cost)
    {
        ones.Extend(Math.Max(members.Length - ones.Count, 0)).Fill(1);
        try
        {
            builder.AddDiagonal(members, ones.Span[..members.Length], cost.Value, name: isHittingSet ? Numbers.Text(builder.Count + 1) : null);
        }
        catch (CoveringInputException error)
        {
            throw words.Lines.Refuse(cost.Line, error.Message, error);
        }
    }

    private bool Seek() => isHittingSet ? DimacsReader.NextLine(words) : words.Seek();

    private void SeekWord()
    {
        if (!Seek())
        {
            throw Disagreement("ends before they are complete");
        }
    }

    private InputFormatException Disagreement(string fault) => words.Lines.Refuse(
        $"Line {headerLine} declares {(isHittingSet ? $"{elements} sets" : $"{elements} elements and {sets} sets")}, but the file {fault}. "
        + "Correct the counts or copy the file again; if it has another layout, give --format.");
}
