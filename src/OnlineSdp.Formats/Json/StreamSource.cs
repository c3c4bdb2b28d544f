using System.Text.Json;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Json;

/// <summary>The stream format: a header, the variables, then a line for each step, quote or further variable.</summary>
internal sealed class StreamSource : IInstanceSource
{
    public const int Version = 1;
    public const int VariableLine = 0, TargetLine = 2, GrowLine = 3, RequireLine = 4, QuoteLine = 5;

    private const string HeaderExample = "{\"onlinesdp\": 1, \"dimension\": 2}";

    public static readonly JsonKeys VariableKeys = new("matrix", "cost", "upper", "name", "owned");

    private static readonly JsonKeys HeaderKeys = new("onlinesdp", "dimension", "variable", "add", "target", "grow", "require", "quote");
    private static readonly JsonKeys LineKeys = new("variable", "add", "target", "grow", "require", "quote");

    /// <summary>In the order of the lines that follow <see cref="VariableLine"/>.</summary>
    private static readonly JsonKeys QuoteKeys = new("add", "target", "grow", "require");
    private static readonly JsonKeys GrowKeys = new("rows", "target");

    private readonly LineReader lines;
    private readonly JsonMatrix matrix;
    private readonly VectorBuffer row = new();
    private readonly StreamRounding rounding;
    private readonly ReadOptions options;

    /// <summary>Takes what is read of quotes, which are no part of the fingerprint.</summary>
    private readonly StepHash discarded = new();
    private int dimension;
    private int variables;
    private bool stepWaiting;

    public StreamSource(LineReader lines, ReadOptions options)
    {
        (this.lines, matrix, rounding) = (lines, new JsonMatrix(options.Tolerance), new StreamRounding(lines, options));
        this.options = options;
        try
        {
            ReadHeader();
            var builder = new CoveringProblemBuilder(dimension, options.Tolerance);
            while (!stepWaiting && lines.NextFilled())
            {
                stepWaiting = !TryReadVariable(builder);
            }

            Problem = builder.Build();
        }
        catch (JsonException error)
        {
            throw JsonLine.Malformed(lines, error);
        }
    }

    public CoveringProblem Problem { get; }

    public long? StepCount => null;

    public bool Read(Step step, StepHash hash)
    {
        if (!stepWaiting && !lines.NextFilled())
        {
            return false;
        }

        stepWaiting = false;
        try
        {
            ReadLine(step, hash);
            return true;
        }
        catch (JsonException error)
        {
            throw JsonLine.Malformed(lines, error);
        }
    }

    public InputFormatException? Explain(CoveringInputException error) => rounding.ExplainStep(error, dimension);

    public static int BeginLine(ref JsonLine json)
    {
        json.Advance();
        return json.BeginChoice(LineKeys, "the line");
    }

    private static void EndLine(ref JsonLine json)
    {
        json.EndChoice(LineKeys, "the line");

        // The reader throws if anything but spaces follows the object.
        json.Advance();
    }

    private void ReadHeader()
    {
        if (!lines.NextFilled())
        {
            throw lines.Refuse($"The stream is empty. Begin it with a header such as {HeaderExample}.");
        }

        var json = new JsonLine(lines);
        json.Advance();
        json.ExpectObject("the header");
        int seen = 0;
        long dimension = 0;
        for (int key = json.NextKey(HeaderKeys, ref seen); key is 0 or 1; key = json.NextKey(HeaderKeys, ref seen))
        {
            if (key == 1)
            {
                dimension = json.Whole("the dimension");
            }
            else if (json.Whole("the version") is long version and not Version)
            {
                throw lines.Refuse($"The stream has version {version}, and this program reads version {Version}. Use a newer program.");
            }
        }

        if (seen != 0b11)
        {
            throw lines.Refuse($"The header is missing or incomplete. Begin the stream with a line such as {HeaderExample}.");
        }

        json.Advance();
        this.dimension = dimension >= 0 && dimension <= Limits.MaxDimension
            ? (int)dimension
            : throw lines.Refuse($"The dimension {dimension} is outside the limits, 0 to {Limits.MaxDimension}. Use a size within them.");
    }

    private bool TryReadVariable(CoveringProblemBuilder builder)
    {
        var json = new JsonLine(lines);
        if (BeginLine(ref json) != VariableLine)
        {
            return false;
        }

        (double cost, double upper, string? name, double owned) = ReadVariable(ref json);
        try
        {
            if (rounding.Mender.IsOn && matrix.OnlyFactor is null)
            {
                builder.Add(rounding.Mender.Mend(matrix.ToMatrix(), lines.Line), cost, upper, name);
            }
            else
            {
                matrix.AddTo(builder, cost, upper, name);
            }
        }
        catch (CoveringInputException error) when (Mender.IsAboutSemidefiniteness(error))
        {
            throw rounding.WithAdvice(new(matrix.ToMatrix()), error, dimension) ?? lines.Refuse(error.Message, error);
        }

        builder.SetOwned(builder.Count - 1, owned);
        return true;
    }

    /// <summary>Reads the rest of a variable's line, and leaves its matrix in the buffer.</summary>
    private VariableTerms ReadVariable(ref JsonLine json)
    {
        json.ExpectObject("the variable");
        double cost = 1, upper = double.PositiveInfinity, owned = 0;
        string? name = null;
        int seen = 0;
        for (int key = json.NextKey(VariableKeys, ref seen); key >= 0; key = json.NextKey(VariableKeys, ref seen))
        {
            switch (key)
            {
                case 0:
                    matrix.Read(ref json, dimension);
                    break;
                case 1:
                    cost = json.Number("the cost");
                    break;
                case 2:
                    upper = json.Token == JsonTokenType.Null ? upper : json.Number("the upper bound");
                    break;
                case 3:
                    name = json.Text("the name");
                    break;
                default:
                    owned = json.Token == JsonTokenType.Null ? owned : json.Number("the owned amount");
                    break;
            }
        }

        if ((seen & 1) == 0)
        {
            throw lines.Refuse("The variable has no matrix. Add one, such as \"matrix\": {\"diagonal\": [1, 0]}.");
        }

        EndLine(ref json);
        variables++;
        return new VariableTerms(cost, options.Bound(upper), name, owned);
    }

    private void ReadLine(Step step, StepHash hash)
    {
        var json = new JsonLine(lines);
        int kind = BeginLine(ref json);
        (step.Line, step.IsQuote) = (lines.Line, kind == QuoteLine);
        if (kind == VariableLine)
        {
            (step.Kind, step.Terms) = (StepKind.Variable, ReadVariable(ref json));
            step.Matrix = rounding.Take(kind, matrix.ToMatrix(), isQuote: false);
            matrix.AddTo(hash);
            hash.Add([step.Terms.Cost, step.Terms.Upper, step.Terms.Owned]);
        }
        else if (step.IsQuote)
        {
            ReadStep(ref json, VariableLine + 1 + json.BeginChoice(QuoteKeys, "the quote"), step, discarded);
        }
        else
        {
            ReadStep(ref json, kind, step, hash);
        }
    }

    private void ReadStep(ref JsonLine json, int kind, Step step, StepHash hash)
    {
        step.IsSeparate = kind == RequireLine;
        if (kind == GrowLine)
        {
            (step.Kind, step.Growth) = (StepKind.Grow, ReadGrowth(ref json, dimension + 1, hash));
            dimension += step.IsQuote ? 0 : 1;
        }
        else
        {
            matrix.Read(ref json, dimension);
        }

        if (step.IsQuote)
        {
            json.EndChoice(QuoteKeys, "the quote");
        }

        EndLine(ref json);
        if (kind == GrowLine)
        {
            rounding.Take(kind, null, step.IsQuote);
        }
        else if (kind != TargetLine && matrix.OnlyFactor is VectorBuffer factor)
        {
            rounding.Take(kind, null, step.IsQuote);
            step.Kind = StepKind.Factor;
            step.Factor.Clear(factor.IsSparse);
            factor.Index.Span.CopyTo(step.Factor.Index.Extend(factor.Index.Count));
            factor.Value.Span.CopyTo(step.Factor.Value.Extend(factor.Value.Count));
        }
        else
        {
            (step.Kind, step.Matrix) = (kind != TargetLine ? StepKind.Add : StepKind.Raise, rounding.Take(kind, matrix.ToMatrix(), step.IsQuote));
            matrix.AddTo(hash);
        }
    }

    private Growth ReadGrowth(ref JsonLine json, int size, StepHash hash)
    {
        json.ExpectObject("\"grow\"");
        var growth = new Growth(size);

        // The target is hashed after the rows, whichever key comes first.
        var target = new VectorBuffer();
        int seen = 0;
        for (int key = json.NextKey(GrowKeys, ref seen); key >= 0; key = json.NextKey(GrowKeys, ref seen))
        {
            if (key == 0)
            {
                ReadRows(ref json, growth, size, hash);
            }
            else
            {
                JsonVector.Read(ref json, target, size);
            }
        }

        if (seen != 0b11)
        {
            throw lines.Refuse("\"grow\" is incomplete. Give \"rows\", the new last row of each variable, and \"target\", that of the target.");
        }

        hash.Add(target);
        if (target.IsSparse)
        {
            growth.SetTargetRow(target.Index.Span, target.Value.Span);
        }
        else
        {
            growth.SetTargetRow(target.Value.Span);
        }

        return growth;
    }

    private void ReadRows(ref JsonLine json, Growth growth, int size, StepHash hash)
    {
        json.ExpectList("\"rows\"");
        int variable = 0;
        for (; json.NextItem(); variable++)
        {
            bool factors = JsonVector.ReadRow(ref json, row, size);
            hash.Add(factors ? 1 : 0);
            hash.Add(row);
            if (factors)
            {
                growth.SetFactorEntries(variable, row.Value.Span);
            }
            else if (!row.IsSparse)
            {
                growth.SetRow(variable, row.Value.Span);
            }
            else if (row.Index.Count > 0)
            {
                growth.SetRow(variable, row.Index.Span, row.Value.Span);
            }
        }

        if (variable != variables)
        {
            throw lines.Refuse($"\"rows\" has {variable} rows, but there are {variables} variables. Give one row for each variable.");
        }
    }
}
