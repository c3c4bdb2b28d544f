using System.Text;
using System.Text.Json;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

/// <summary>Reads x from a result: an object with <c>x</c>, which trace lines may precede, or a bare list.</summary>
internal sealed class SolutionFile
{
    private const double Largest = 1e150;

    private readonly string name;
    private readonly string remedy;

    private SolutionFile(string name, string role) =>
        (this.name, remedy) = (name, $"Give the {role} as the output of 'onlinesdp solve --json' or 'plan --json', or as a list of finite numbers.");

    /// <param name="path">The file, or - for standard input.</param>
    /// <param name="role">What messages call the x.</param>
    /// <param name="instance">The input that it is for.</param>
    /// <param name="terminal">The standard streams.</param>
    public static double[] Read(string path, string role, InputFiles instance, Terminal terminal) => path == "-" && instance.UsesStandardInput
        ? throw new RefusalException($"Only one of the instance and the {role} can come from standard input.")
        : new SolutionFile(InputFiles.Name(path), role).Read(path == "-" ? terminal.OpenInput() : InputFiles.OpenFile(path));

    private double[] Read(Stream stream)
    {
        // A byte-order mark is honoured: Windows PowerShell redirects output as UTF-16.
        using var text = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        using var bytes = new MemoryStream();
        using (var utf8 = new StreamWriter(bytes, new UTF8Encoding(false), leaveOpen: true))
        {
            char[] block = new char[1 << 16];
            for (int count; (count = text.Read(block)) > 0;)
            {
                if (block.AsSpan(0, count).Contains('\0'))
                {
                    throw new InputFormatException(name, null, $"This is not text. {remedy}");
                }

                utf8.Write(block, 0, count);
            }
        }

        try
        {
            return Parse(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        }
        catch (JsonException error)
        {
            throw new InputFormatException(name, error.LineNumber + 1, $"This is not JSON, or it is cut off. {remedy}", error);
        }
    }

    private double[] Parse(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, new JsonReaderOptions { AllowMultipleValues = true });
        double[]? x = null;
        while (json.Read())
        {
            bool isList = json.CurrentDepth == 0 && json.TokenType == JsonTokenType.StartArray;
            bool isKey = json.CurrentDepth == 1 && json.TokenType == JsonTokenType.PropertyName && json.ValueSpan.SequenceEqual("x"u8);
            if (isList || (isKey && json.Read()))
            {
                x = x is null ? ParseList(ref json, text) : throw Refusal(ref json, text, "There is a second x. Keep one result.");
            }
        }

        return x ?? throw new InputFormatException(name, 1, $"There is no list named x. {remedy}");
    }

    private double[] ParseList(ref Utf8JsonReader json, ReadOnlySpan<byte> text)
    {
        if (json.TokenType != JsonTokenType.StartArray)
        {
            throw Refusal(ref json, text, $"x is not a list. {remedy}");
        }

        var x = new List<double>();
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            x.Add(json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double value) && Math.Abs(value) <= Largest
                ? value
                : throw Refusal(ref json, text, $"x[{x.Count}] is not a number below the limit of 1e150. {remedy}"));
        }

        return [.. x];
    }

    private InputFormatException Refusal(ref Utf8JsonReader json, ReadOnlySpan<byte> text, string cause) =>
        new(name, 1 + text[..(int)json.TokenStartIndex].Count((byte)'\n'), cause);
}
