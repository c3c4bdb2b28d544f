using System.Buffers;
using System.Text.Json;
using OnlineSdp.Formats.Json;

namespace OnlineSdp.Formats;

/// <summary>Writes the stream format, with numbers that round-trip: the header at once, then variables and steps as they come.</summary>
/// <remarks>
/// Lines are buffered until <see cref="Flush"/> or <see cref="Dispose"/>. A call with a wrong length, an index out of range or a number that
/// is not finite throws <see cref="CoveringInputException"/> and writes nothing. Whether a matrix is semidefinite is left to the reader.
/// </remarks>
public sealed class StreamFormatWriter : IDisposable
{
    private const int FlushBytes = 1 << 16;

    private readonly Stream output;
    private readonly ArrayBufferWriter<byte> line = new();
    private readonly ArrayBufferWriter<byte> lines = new();
    private readonly Utf8JsonWriter json;
    private int dimension;
    private int variables;
    private Quoting quoting;
    private bool disposed;

    /// <summary>Writes the header. The stream is never closed by this writer.</summary>
    public StreamFormatWriter(Stream output, int dimension)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        (this.output, this.dimension, json) = (output, dimension, new Utf8JsonWriter(line));
        BeginLine("onlinesdp"u8);
        json.WriteNumberValue(StreamSource.Version);
        json.WriteNumber("dimension"u8, dimension);
        EndLine();
    }

    private enum Quoting
    {
        No,
        Awaited,
        Written,
    }

    /// <summary>Writes a variable whose matrix keeps its form.</summary>
    public void WriteVariable(SymmetricMatrix matrix, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        BeginVariable(cost, upper, name);
        json.WriteMatrix(matrix, dimension);
        EndVariable();
    }

    /// <summary>Writes a variable of which some is already owned.</summary>
    public void WriteOwnedVariable(SymmetricMatrix matrix, double owned, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        BeginVariable(cost, upper, name);
        json.WriteMatrix(matrix, dimension);
        json.WritePropertyName("owned"u8);
        json.WriteFinite(owned);
        EndVariable();
    }

    /// <summary>Writes a variable with A = aaᵀ.</summary>
    public void WriteRankOneVariable(ReadOnlySpan<double> factor, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        BeginVariable(cost, upper, name);
        json.WriteRankOne(factor, dimension);
        EndVariable();
    }

    /// <summary>Writes a variable with A = aaᵀ for a sparse a.</summary>
    public void WriteRankOneVariable(
        ReadOnlySpan<int> index, ReadOnlySpan<double> value, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        BeginVariable(cost, upper, name);
        json.WriteRankOne(index, value, dimension);
        EndVariable();
    }

    /// <summary>Writes a variable whose matrix is diagonal and sparse, as a set's is.</summary>
    public void WriteDiagonalVariable(
        ReadOnlySpan<int> index, ReadOnlySpan<double> value, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        BeginVariable(cost, upper, name);
        json.WriteDiagonal(index, value, dimension);
        EndVariable();
    }

    /// <summary>Writes the step B += ggᵀ.</summary>
    public void WriteAdd(ReadOnlySpan<double> factor)
    {
        BeginLine("add"u8);
        json.WriteRankOne(factor, dimension);
        EndLine();
    }

    /// <summary>Writes the step B += ggᵀ for a sparse g.</summary>
    public void WriteAdd(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
    {
        BeginLine("add"u8);
        json.WriteRankOne(index, value, dimension);
        EndLine();
    }

    /// <summary>Writes the step B += <paramref name="increment"/>.</summary>
    public void WriteAdd(SymmetricMatrix increment)
    {
        BeginLine("add"u8);
        json.WriteMatrix(increment, dimension);
        EndLine();
    }

    /// <summary>Writes the step B = <paramref name="target"/>.</summary>
    public void WriteTarget(SymmetricMatrix target)
    {
        BeginLine("target"u8);
        json.WriteMatrix(target, dimension);
        EndLine();
    }

    /// <summary>Writes the demand that ggᵀ be covered by itself.</summary>
    public void WriteRequire(ReadOnlySpan<double> factor)
    {
        BeginLine("require"u8);
        json.WriteRankOne(factor, dimension);
        EndLine();
    }

    /// <summary>Writes the demand that ggᵀ be covered by itself, for a sparse g.</summary>
    public void WriteRequire(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
    {
        BeginLine("require"u8);
        json.WriteRankOne(index, value, dimension);
        EndLine();
    }

    /// <summary>Writes the demand that a matrix be covered by itself.</summary>
    public void WriteRequire(SymmetricMatrix demand)
    {
        BeginLine("require"u8);
        json.WriteMatrix(demand, dimension);
        EndLine();
    }

    /// <summary>Writes a step that adds a dimension.</summary>
    /// <param name="rows">The new last row of each variable's matrix.</param>
    /// <param name="target">The new last row of B.</param>
    public void WriteGrow(ReadOnlySpan<IndexedVector> rows, IndexedVector target)
    {
        BeginGrow(rows.Length);
        foreach (IndexedVector row in rows)
        {
            json.WriteVector(row.Index.Span, row.Value.Span, dimension + 1);
        }

        EndGrow(target);
    }

    /// <summary>Writes a step that adds a dimension to factored variables.</summary>
    /// <param name="factorEntries">For each variable, the new last entry of each of its factors.</param>
    /// <param name="target">The new last row of B.</param>
    public void WriteGrowFactors(ReadOnlySpan<double[]> factorEntries, IndexedVector target)
    {
        BeginGrow(factorEntries.Length);
        foreach (double[] entries in factorEntries)
        {
            json.WriteStartObject();
            json.WritePropertyName("factors"u8);
            json.WriteVector(entries, entries.Length);
            json.WriteEndObject();
        }

        EndGrow(target);
    }

    /// <summary>Writes a step as a quote, which only asks for its price: <c>writer.WriteQuote(quoted => quoted.WriteAdd(g))</c>.</summary>
    /// <param name="step">Writes exactly one step.</param>
    public void WriteQuote(Action<StreamFormatWriter> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        RequireOneStep(quoting == Quoting.No);
        (int before, quoting) = (dimension, Quoting.Awaited);
        try
        {
            step(this);
            RequireOneStep(quoting == Quoting.Written);
        }
        finally
        {
            (dimension, quoting) = (before, Quoting.No);
        }
    }

    /// <summary>Sends every whole line on, as a reader that answers step by step needs.</summary>
    public void Flush()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        Send();
        output.Flush();
    }

    /// <summary>Flushes, and leaves the stream open.</summary>
    public void Dispose()
    {
        if (!disposed)
        {
            Flush();
            disposed = true;
            json.Dispose();
        }
    }

    private static void RequireOneStep(bool holds)
    {
        if (!holds)
        {
            throw new InvalidOperationException("A quote holds one step, and nothing else.");
        }
    }

    private void BeginLine(ReadOnlySpan<byte> key)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        RequireOneStep(quoting != Quoting.Written);
        json.Reset();
        line.ResetWrittenCount();
        json.WriteStartObject();
        if (quoting == Quoting.Awaited)
        {
            json.WriteStartObject("quote"u8);
        }

        json.WritePropertyName(key);
    }

    private void EndLine()
    {
        if (quoting == Quoting.Awaited)
        {
            json.WriteEndObject();
            quoting = Quoting.Written;
        }

        json.WriteEndObject();
        json.Flush();
        lines.Write(line.WrittenSpan);
        lines.Write("\n"u8);
        if (lines.WrittenCount >= FlushBytes)
        {
            Send();
        }
    }

    private void Send()
    {
        // Emptied first, so that a broken pipe is not written to again on Dispose.
        ReadOnlySpan<byte> bytes = lines.WrittenSpan;
        lines.ResetWrittenCount();
        output.Write(bytes);
    }

    private void BeginVariable(double cost, double upper, string? name)
    {
        RequireOneStep(quoting == Quoting.No);
        BeginLine("variable"u8);
        json.WriteStartObject();
        if (cost != 1)
        {
            json.WritePropertyName("cost"u8);
            json.WriteFinite(cost);
        }

        if (!double.IsPositiveInfinity(upper))
        {
            json.WritePropertyName("upper"u8);
            json.WriteFinite(upper);
        }

        if (name is not null)
        {
            json.WriteString("name"u8, name);
        }

        json.WritePropertyName("matrix"u8);
    }

    private void EndVariable()
    {
        json.WriteEndObject();
        EndLine();
        variables++;
    }

    private void BeginGrow(int rows)
    {
        if (rows != variables)
        {
            throw new CoveringInputException($"There are {rows} new rows for {variables} variables. Give one for each.");
        }

        BeginLine("grow"u8);
        json.WriteStartObject();
        json.WriteStartArray("rows"u8);
    }

    private void EndGrow(IndexedVector target)
    {
        json.WriteEndArray();
        json.WritePropertyName("target"u8);
        json.WriteVector(target.Index.Span, target.Value.Span, dimension + 1);
        json.WriteEndObject();
        EndLine();
        dimension++;
    }
}
