using OnlineSdp.Formats.Json;
using OnlineSdp.Formats.Lists;
using OnlineSdp.Formats.Sdpa;
using OnlineSdp.Formats.Tables;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats;

/// <summary>Reads a problem, and then its steps one at a time, from any supported format.</summary>
/// <remarks>
/// Every fault of the input is an <see cref="InputFormatException"/>, and a bad <see cref="ReadOptions"/> is a <see cref="CoveringInputException"/>.
/// A stream that cannot seek is taken for a pipe, and is not read beyond the current step. A reader serves one thread at a time.
/// </remarks>
/// <example>
/// <code>
/// using var reader = InstanceReader.Open(path);
/// using var solver = new OnlineSolver(reader.Problem);
/// while (reader.Read())
/// {
///     StepResult step = reader.ApplyTo(solver);
/// }
/// </code>
/// </example>
public sealed class InstanceReader : IDisposable
{
    private readonly LineReader lines;
    private readonly IInstanceSource source;
    private readonly Step step = new();
    private readonly StepHash hash = new();
    private readonly bool isEach;
    private InputFormatException? failure;
    private StepResult accepted;
    private bool hasStep;
    private bool ended;
    private bool disposed;

    private InstanceReader(LineReader lines, IInstanceSource source, InputFormat format, ReadOptions options)
    {
        (this.lines, this.source, Format, isEach) = (lines, source, format, options.Each);
        Problem = options.DefaultUpper is double upper ? source.Problem.WithDefaultUpper(upper) : source.Problem;
    }

    /// <summary>The variables, as they are before the first step.</summary>
    public CoveringProblem Problem { get; }

    /// <summary>The format that is being read; never <see cref="InputFormat.Auto"/>.</summary>
    public InputFormat Format { get; }

    /// <summary>Whether the line last read is a step, a new variable or a quote.</summary>
    public LineKind Kind => step.IsQuote ? LineKind.Quote : step.Kind == StepKind.Variable ? LineKind.Variable : LineKind.Step;

    /// <summary>The number of steps, where the input gives it in advance.</summary>
    public long? StepCount => source.StepCount;

    /// <summary>The path or name of the input that holds the steps.</summary>
    public string File => lines.File;

    /// <summary>The line on which the step last read begins; 0 before the first.</summary>
    public long Line => step.Line;

    /// <summary>A hash of the steps and new variables so far. Quotes, spacing, encoding and the spelling of numbers do not change it.</summary>
    public UInt128 Fingerprint => hash.Value;

    /// <summary>What was skipped or assumed so far, each with its file and line. The list grows as steps are read; show it to the user.</summary>
    public IReadOnlyList<string> Notes => lines.Notes.Items;

    /// <summary>Opens a file and reads its variables.</summary>
    public static InstanceReader Open(string path, ReadOptions? options = null) =>
        Open(options, null, new Input(path, null, false));

    /// <summary>Reads the variables from a stream.</summary>
    /// <param name="stream">The bytes, from the stream's current position.</param>
    /// <param name="name">What messages call the input.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="leaveOpen">Whether the stream outlives the reader.</param>
    public static InstanceReader Open(Stream stream, string name, ReadOptions? options = null, bool leaveOpen = false)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open(options, null, new Input(name, stream, leaveOpen));
    }

    /// <summary>Opens a table with a row aᵢ for each Aᵢ = aᵢaᵢᵀ, and one with a row g for each step B += ggᵀ.</summary>
    public static InstanceReader OpenTables(string candidates, string demands, ReadOptions? options = null) =>
        Open(options, new Input(candidates, null, false), new Input(demands, null, false));

    /// <summary>Reads the two tables from streams, which messages call by the given names.</summary>
    public static InstanceReader OpenTables(
        Stream candidates, string candidatesName, Stream demands, string demandsName, ReadOptions? options = null, bool leaveOpen = false)
    {
        ArgumentNullException.ThrowIfNull(candidates);
        ArgumentNullException.ThrowIfNull(demands);
        return Open(options, new Input(candidatesName, candidates, leaveOpen), new Input(demandsName, demands, leaveOpen));
    }

    /// <summary>Reads the next step, new variable or quote; see <see cref="Kind"/>. After a refusal, every later call repeats it.</summary>
    /// <returns>False once the input has ended and its counts agree with its body.</returns>
    public bool Read()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (failure is not null)
        {
            throw failure;
        }

        (hasStep, step.Matrix, step.Growth, step.IsSeparate, step.IsQuote) = (false, null, null, false, false);
        try
        {
            ended = ended || !source.Read(step, hash);
        }
        catch (Exception error) when (error is InputFormatException or CoveringInputException or OutOfMemoryException)
        {
            failure = error as InputFormatException ?? Refusal(lines, error);
            throw failure;
        }

        if (ended)
        {
            return false;
        }

        step.IsSeparate |= isEach && step.Kind is not (StepKind.Grow or StepKind.Variable);
        if (!step.IsQuote)
        {
            hash.Add((int)step.Kind + (step.IsSeparate ? 16 : 0));
            if (step.Kind == StepKind.Factor)
            {
                hash.Add(step.Factor);
            }
        }

        hasStep = true;
        return true;
    }

    /// <summary>
    /// Covers the step last read, adds the variable, or passes over the quote. What the solver refuses is reported with its file and line,
    /// and changes nothing.
    /// </summary>
    /// <returns>The step's result. For a variable or a quote, that of the last step that was accepted here.</returns>
    public StepResult ApplyTo(OnlineSolver solver, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        Step step = Current;
        try
        {
            if (Kind == LineKind.Variable)
            {
                solver.AddVariable(step.Matrix!, step.Terms.Cost, step.Terms.Upper, step.Terms.Name, step.Terms.Owned);
            }

            StepResult result = Kind == LineKind.Step ? step.TakeOn(solver, cancellation) : accepted;
            accepted = result.Status == StepStatus.Covered ? result : accepted;
            return result;
        }
        catch (CoveringInputException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Says what the quote or the step last read would buy and cost. The solver does not change.</summary>
    public StepQuote Quote(OnlineSolver solver, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        Step step = Current.Kind != StepKind.Variable ? Current : throw new InvalidOperationException("A variable has no quote: check Kind.");
        try
        {
            return solver.Quote(copy => step.TakeOn(copy, cancellation));
        }
        catch (CoveringInputException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Checks the step last read and adds it to the target, without solving. It adds a variable too, and passes over a quote.</summary>
    public void ApplyTo(OfflineInstance instance)
    {
        ArgumentNullException.ThrowIfNull(instance);
        Step step = Current;
        try
        {
            if (!step.IsQuote)
            {
                step.AddTo(instance);
            }
        }
        catch (CoveringInputException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Closes the input, unless it was to be left open.</summary>
    public void Dispose()
    {
        if (!disposed)
        {
            disposed = true;
            lines.Dispose();
        }
    }

    private Step Current
    {
        get
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            return hasStep ? step : throw new InvalidOperationException("There is no current step: call Read, and check that it returns true.");
        }
    }

    private InputFormatException Explain(CoveringInputException error) => source.Explain(error) ?? lines.Refuse(step.Line, error.Message, error);

    private static InstanceReader Open(ReadOptions? options, Input? candidates, Input steps)
    {
        options ??= new ReadOptions();
        LineReader? lines = null;
        InstanceReader? reader = null;
        try
        {
            options.Validate();
            var notes = new Notes();
            CandidateTable? table = null;
            if (candidates is not null)
            {
                using (lines = candidates.Open(options, notes))
                {
                    table = new CandidateTable(lines, options);
                }

                lines = null;
            }

            lines = steps.Open(options, notes);
            if (table is null && Table.IsArray(lines))
            {
                throw new InputFormatException(lines.File, null, "This is a NumPy array, not text. Give tables with --candidates and --demands.");
            }

            InputFormat format = table is not null ? InputFormat.Tables
                : options.Format == InputFormat.Auto ? FormatSniffer.Sniff(lines)
                : options.Format;
            return reader = new InstanceReader(lines, CreateSource(format, lines, table, options), format, options);
        }
        catch (Exception error) when (lines is not null && error is CoveringInputException or OutOfMemoryException)
        {
            throw Refusal(lines, error);
        }
        finally
        {
            candidates?.Close();
            if (reader is null)
            {
                lines?.Dispose();
                steps.Close();
            }
        }
    }

    private static IInstanceSource CreateSource(InputFormat format, LineReader lines, CandidateTable? table, ReadOptions options) => format switch
    {
        InputFormat.Stream => new StreamSource(lines, options),
        InputFormat.Sdpa => new SdpaSource(lines, options),
        InputFormat.Graph => new GraphSource(new GsetEdges(lines), lines, options.Tolerance),
        InputFormat.MatrixMarket => new GraphSource(new AdjacencyEdges(lines, options.Tolerance), lines, options.Tolerance),
        InputFormat.EdgeList => new GraphSource(EdgeListReader.Read(lines), lines, options.Tolerance),
        InputFormat.Dimacs => new GraphSource(DimacsReader.Read(lines), lines, options.Tolerance),
        InputFormat.Metis => new GraphSource(MetisReader.Read(lines, options.Tolerance), lines, options.Tolerance),
        InputFormat.OrLibrary or InputFormat.Rail or InputFormat.HittingSet => new SetCoverSource(lines, format, options.Tolerance),
        _ => new DemandSource(table ?? throw lines.Refuse("Tables come in pairs. Give both the candidates and the demands."), lines, options),
    };

    private static InputFormatException Refusal(LineReader lines, Exception error) => lines.Refuse(
        error is OutOfMemoryException ? "The input is past the memory limit. Use a smaller problem or allow the process more memory." : error.Message,
        error);
}
