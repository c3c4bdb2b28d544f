using System.Text.Json;

namespace OnlineSdp.Cli.Output;

/// <summary>Writing JSON whose numbers round-trip.</summary>
internal static class JsonOutput
{
    private const int FlushBytes = 1 << 16;

    /// <summary>Writes one object on one line.</summary>
    public static void WriteObject(Stream output, Action<Utf8JsonWriter> writeProperties)
    {
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    /// <summary>JSON has no infinity, and gets null for it.</summary>
    public static void WriteReal(this Utf8JsonWriter json, ReadOnlySpan<byte> name, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteList(this Utf8JsonWriter json, ReadOnlySpan<byte> name, ReadOnlySpan<double> values)
    {
        json.WritePropertyName(name);
        json.WriteList(values);
    }

    public static void WriteList(this Utf8JsonWriter json, ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            json.WriteNumberValue(value);
            json.FlushIfFull();
        }

        json.WriteEndArray();
    }

    public static void FlushIfFull(this Utf8JsonWriter json)
    {
        if (json.BytesPending >= FlushBytes)
        {
            json.Flush();
        }
    }
}
