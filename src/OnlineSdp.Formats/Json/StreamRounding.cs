using System.Text.Json;
using OnlineSdp.Formats.Text;
using static OnlineSdp.Formats.Json.StreamSource;

namespace OnlineSdp.Formats.Json;

/// <summary>Shows the <see cref="Formats.Mender"/> a stream's matrices: each step as it comes, and after a refusal those still ahead.</summary>
internal sealed class StreamRounding(LineReader lines, ReadOptions options)
{
    private readonly JsonMatrix matrix = new(options.Tolerance);
    private Mender.Arrival? arrival;
    private SymmetricMatrix? lastTarget;
    private bool hasLookedAhead;

    public Mender Mender { get; } = new(options, lines);

    /// <summary>Follows a line, and returns its matrix, mended if that is allowed. A growth or a single factor has none.</summary>
    public SymmetricMatrix? Take(int kind, SymmetricMatrix? given, bool isQuote)
    {
        SymmetricMatrix? last = lastTarget;
        arrival = Arrive(kind, given, ref last);
        lastTarget = isQuote ? lastTarget : last;
        return arrival is not { } step ? null
            : kind is RequireLine or VariableLine || options.Each ? Mender.Mend(step.Matrix, lines.Line)
            : Mender.MendStep(step, kind == TargetLine, isQuote, lines.Line);
    }

    public InputFormatException? ExplainStep(CoveringInputException error, int dimension) =>
        arrival is { } step && Mender.IsAboutSemidefiniteness(error) ? WithAdvice(step, error, dimension) : null;

    /// <summary>A file is read on, once, so that the advice holds for its later matrices too. A pipe is not waited for.</summary>
    public InputFormatException? WithAdvice(Mender.Arrival refused, CoveringInputException error, int dimension)
    {
        if (refused.Before is null && Mender.IsAccepted(refused.Matrix, options.Tolerance))
        {
            // The fault lies in its difference from a sum of steps, which only the library has.
            return null;
        }

        bool mayLook = !lines.IsPipe && !hasLookedAhead;
        hasLookedAhead = true;
        string? advice = mayLook ? Mender.Advise(LaterMatrices(dimension).Prepend(refused)) : null;
        advice ??= Mender.Advise([refused]);
        return advice is null ? null : lines.Refuse(Mender.WithAdvice(error, advice), error);
    }

    private IEnumerable<Mender.Arrival> LaterMatrices(int size)
    {
        SymmetricMatrix? last = lastTarget;
        lines.KeepAll();
        try
        {
            while (lines.MayLookFurther && TryPeekMatrix(ref size, out int kind, out SymmetricMatrix? later))
            {
                if (Arrive(kind, later, ref last) is Mender.Arrival next)
                {
                    yield return next;
                }
            }
        }
        finally
        {
            lines.Rewind();
        }
    }

    /// <summary>Pairs a target with the one before, if the sum has changed in no other way since and neither is factored.</summary>
    private Mender.Arrival? Arrive(int kind, SymmetricMatrix? given, ref SymmetricMatrix? last)
    {
        SymmetricMatrix? target = kind == TargetLine && !options.Each && given?.Form != MatrixForm.Factored ? given : null;
        Mender.Arrival? next = given is null ? null : new(given, target is null ? null : last);
        last = kind is RequireLine or VariableLine or QuoteLine ? last : target;
        return next;
    }

    /// <summary>False at the end, or at a line with another fault.</summary>
    private bool TryPeekMatrix(ref int size, out int kind, out SymmetricMatrix? later)
    {
        (kind, later) = (0, null);
        try
        {
            if (!lines.NextFilled())
            {
                return false;
            }

            var json = new JsonLine(lines);
            (kind, int seen) = (BeginLine(ref json), 0);
            size += kind == GrowLine ? 1 : 0;
            while (kind == VariableLine && json.NextKey(VariableKeys, ref seen) > 0)
            {
            }

            if (kind is not (GrowLine or QuoteLine))
            {
                matrix.Read(ref json, size);
                later = matrix.OnlyFactor is null ? matrix.ToMatrix() : null;
            }

            return true;
        }
        catch (Exception fault) when (fault is InputFormatException or CoveringInputException or JsonException)
        {
            return false;
        }
    }
}
