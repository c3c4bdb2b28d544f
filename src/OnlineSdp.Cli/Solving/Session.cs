using System.Buffers.Binary;
using OnlineSdp.Cli.Commands;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Solving;

/// <summary>A solver with its place in the input and the advice that it holds: all that a checkpoint keeps.</summary>
internal sealed class Session : IDisposable
{
    private const int HashBytes = 16;

    private readonly InstanceReader reader;
    private UInt128 fingerprint;
    private UInt128 advice;

    private Session(OnlineSolver solver, InstanceReader reader) => (Solver, this.reader, fingerprint) = (solver, reader, reader.Fingerprint);

    public OnlineSolver Solver { get; }

    public Advisor? Advisor { get; set; }

    /// <summary>Whether it is going to be saved. Only then is the input's hash finished at every step.</summary>
    public bool IsKept { get; set; }

    /// <summary>The steps that came from a checkpoint.</summary>
    public long ResumedSteps { get; private set; }

    /// <summary>The quotes after the last of those steps that were read past, because a variable of the checkpoint follows them.</summary>
    public long ResumedQuotes { get; private set; }

    /// <summary>It changes whenever there is something new to save.</summary>
    public (long Steps, int Variables, UInt128 Advice) Version => (Solver.Steps, Solver.Variables, advice);

    public static Session Start(InstanceReader reader, SolverOptions options) => new(new OnlineSolver(reader.Problem, options), reader);

    /// <summary>Loads the saved solver, and reads past the steps and variables that it has taken. The file is never changed here.</summary>
    public static Session Resume(OutputFile file, InputFiles input, SolverOptions options)
    {
        Session? session = null;
        try
        {
            session = new Session(OnlineSolver.Load(file.Path, input.Reader.Problem, options), input.Reader);
            if (session.CatchUp(input) is string cause)
            {
                throw new RefusalException(
                    $"{file.Name}: The checkpoint is from another input. {cause} Give the same input or a longer one, or another checkpoint path.");
            }

            (Session resumed, session) = (session, null);
            return resumed;
        }
        catch (CheckpointException error)
        {
            throw new RefusalException($"{file.Name}: {error.Message}", error);
        }
        finally
        {
            session?.Dispose();
        }
    }

    /// <summary>Does what the line last read asks for.</summary>
    public Answer Take(CancellationToken cancellation)
    {
        if (reader.Kind != LineKind.Variable)
        {
            Advise();
        }

        if (reader.Kind == LineKind.Quote)
        {
            return new Answer(null, reader.Quote(Solver, cancellation));
        }

        StepResult step = reader.ApplyTo(Solver, cancellation);
        fingerprint = IsKept && step.Status == StepStatus.Covered ? reader.Fingerprint : fingerprint;
        return new Answer(reader.Kind == LineKind.Step ? step : null, null);
    }

    public void Advise() => Advisor?.Update(Solver, ref advice);

    public void Save(string path)
    {
        Span<byte> tag = stackalloc byte[2 * HashBytes];
        BinaryPrimitives.WriteUInt128LittleEndian(tag, fingerprint);
        BinaryPrimitives.WriteUInt128LittleEndian(tag[HashBytes..], advice);
        Solver.Save(path, advice == 0 ? tag[..HashBytes] : tag);
    }

    public void Dispose() => Solver.Dispose();

    /// <returns>Why the input does not fit, or null.</returns>
    private string? CatchUp(InputFiles input)
    {
        int added = Solver.Variables - Solver.Problem.Variables, variables = 0;
        string saved = Describe(Solver.Steps, added);
        while (ResumedSteps + variables < Solver.Steps + added)
        {
            if (!input.Read())
            {
                return $"It holds {saved}, and {reader.File} has only {Describe(ResumedSteps, variables)}.";
            }

            ResumedSteps += reader.Kind == LineKind.Step ? 1 : 0;
            variables += reader.Kind == LineKind.Variable ? 1 : 0;
            ResumedQuotes = reader.Kind == LineKind.Step ? 0 : ResumedQuotes + (reader.Kind == LineKind.Quote ? 1 : 0);
        }

        ReadOnlySpan<byte> tag = Solver.CheckpointTag.Span;
        fingerprint = reader.Fingerprint;
        advice = tag.Length == 2 * HashBytes ? BinaryPrimitives.ReadUInt128LittleEndian(tag[HashBytes..]) : 0;
        return tag.Length is HashBytes or 2 * HashBytes && BinaryPrimitives.ReadUInt128LittleEndian(tag) == fingerprint
            ? null
            : $"It holds {saved} that {reader.File} does not begin with.";

        static string Describe(long steps, int added) => Words.Count(steps, "step") + (added > 0 ? " and " + Words.Count(added, "new variable") : "");
    }
}

/// <summary>What a line of the input gave: a step's result, a quote, or neither for a variable.</summary>
internal readonly record struct Answer(StepResult? Step, StepQuote? Quote);
