using System.Text.Json;

namespace OnlineSdp.Cli.Output;

/// <summary>The files of <c>--dual</c> and <c>--packing</c>. Y is a matrix of the stream format.</summary>
internal static class DualJson
{
    /// <summary>Up to this dimension Y is multiplied out, which is the simplest to read.</summary>
    private const int LargestInFull = 1000;

    public static void Write(Stream output, DualCertificate dual) => JsonOutput.WriteObject(output, json => WriteDual(json, dual));

    public static void Write(Stream output, PackingSolution packing) => JsonOutput.WriteObject(output, json =>
    {
        json.WriteReal("violation"u8, packing.Violation);
        WriteSolution(json, packing.Value, packing.Matrix, packing.BoundMultipliers.Span);
        json.WriteStartObject("feasible"u8);
        WriteDual(json, packing.Feasible);
        json.WriteEndObject();
    });

    private static void WriteDual(Utf8JsonWriter json, DualCertificate dual)
    {
        WriteSolution(json, dual.Value, dual.Matrix, dual.BoundMultipliers.Span);
        json.WriteStartArray("separate"u8);
        foreach (SeparateDual part in dual.Separate)
        {
            json.WriteStartObject();
            json.WriteNumber("step"u8, part.Step);
            WriteMatrix(json, part.Matrix, mayFactor: true);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteSolution(Utf8JsonWriter json, double value, SymmetricMatrix y, ReadOnlySpan<double> z)
    {
        json.WriteReal("value"u8, value);
        json.WriteNumber("dimension"u8, y.Dimension);
        WriteMatrix(json, y, mayFactor: y.Dimension > LargestInFull);
        json.WriteList("z"u8, z);
    }

    private static void WriteMatrix(Utf8JsonWriter json, SymmetricMatrix y, bool mayFactor)
    {
        IReadOnlyList<IndexedVector> factors = mayFactor ? y.Factors() : [];
        json.WriteStartObject("y"u8);
        if (factors.Any(factor => factor.Value.Length - factor.Value.Span.Count(0.0) > 1))
        {
            WriteFactors(json, factors, y.Dimension);
        }
        else
        {
            WriteEntries(json, y);
        }

        json.WriteEndObject();
    }

    private static void WriteFactors(Utf8JsonWriter json, IReadOnlyList<IndexedVector> factors, int dimension)
    {
        json.WriteStartArray("factors"u8);
        foreach (IndexedVector factor in factors)
        {
            if (factor.Value.Length == dimension)
            {
                json.WriteList(factor.Value.Span);
                continue;
            }

            json.WriteStartObject();
            json.WriteList("index"u8, Array.ConvertAll(factor.Index.ToArray(), index => (double)index));
            json.WriteList("value"u8, factor.Value.Span);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteEntries(Utf8JsonWriter json, SymmetricMatrix y)
    {
        json.WriteStartArray("entries"u8);
        foreach (MatrixEntry entry in y.Entries())
        {
            json.WriteStartArray();
            json.WriteNumberValue(entry.Row);
            json.WriteNumberValue(entry.Column);
            json.WriteNumberValue(entry.Value);
            json.WriteEndArray();
            json.FlushIfFull();
        }

        json.WriteEndArray();
    }
}
