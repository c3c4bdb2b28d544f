using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Solving;

/// <summary>Writes a JSON line for each accepted step and quote, in one call to the system, so that no reader waits for part of one.</summary>
internal sealed class TraceWriter(OutputFile file, Session session, Terminal terminal) : IDisposable
{
    private readonly ArrayBufferWriter<byte> line = new();
    private readonly Utf8JsonWriter json = new(Stream.Null, new JsonWriterOptions { SkipValidation = true });
    private Stream? output = file.IsStandardOutput ? terminal.Output : null;

    public void Write(in Answer answer)
    {
        if (answer.Quote is StepQuote quote)
        {
            WriteQuote(quote);
        }
        else if (answer.Step is { Status: StepStatus.Covered } step)
        {
            BeginLine(step.Step);
            BeginChanges(step);
            ReadOnlySpan<double> x = session.Solver.Solution;
            foreach (int i in session.Solver.Changed)
            {
                WriteChange(i, x[i]);
            }

            EndLine();
        }
    }

    /// <summary>A run that ends well leaves its own trace, even an empty one.</summary>
    public void Finish() => Send([]);

    public void Dispose()
    {
        json.Dispose();
        if (!file.IsStandardOutput)
        {
            output?.Dispose();
        }
    }

    private void WriteQuote(StepQuote quote)
    {
        BeginLine(session.Solver.Steps + 1);
        json.WriteBoolean("quote"u8, true);
        json.WriteString("status"u8, quote.Result.Status == StepStatus.Covered ? "covered"u8 : "infeasible"u8);
        json.WriteReal("price"u8, quote.Price);
        if (quote.Result.Status == StepStatus.Infeasible)
        {
            json.WriteList("direction"u8, quote.Result.Direction.Span);
        }

        BeginChanges(quote.Result);
        for (int k = 0; k < quote.Changed.Length; k++)
        {
            WriteChange(quote.Changed.Span[k], quote.Amounts.Span[k]);
        }

        EndLine();
    }

    private void BeginLine(long step)
    {
        json.Reset(line);
        line.ResetWrittenCount();
        json.WriteStartObject();
        json.WriteNumber("step"u8, step);
    }

    private void BeginChanges(in StepResult step)
    {
        json.WriteReal("cost"u8, step.Cost);
        json.WriteReal("lowerBound"u8, step.LowerBound);
        json.WriteStartArray("changed"u8);
    }

    private void WriteChange(int variable, double amount)
    {
        json.WriteStartArray();
        json.WriteNumberValue(variable);
        json.WriteNumberValue(amount);
        json.WriteEndArray();
    }

    private void EndLine()
    {
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        line.Write("\n"u8);
        Send(line.WrittenSpan);
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        try
        {
            // Opened only now, so that input refused before its first step leaves an older trace alone.
            (output ??= Open()).Write(bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw error is OutputClosedException || terminal.Host.IsClosedPipe(error.HResult) ? new OutputClosedException() : file.Refusal(error);
        }
    }

    private FileStream Open()
    {
        long kept = file.IsDevice || session.ResumedSteps + session.ResumedQuotes == 0 || !File.Exists(file.Path) ? 0 : LengthUpToCheckpoint();
        var stream = new FileStream(file.Path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!file.IsDevice)
        {
            stream.SetLength(kept);
        }

        if (stream.CanSeek)
        {
            stream.Seek(0, SeekOrigin.End);
        }

        return stream;
    }

    /// <summary>The bytes of an older trace that the checkpoint vouches for. The steps and quotes after those are decided afresh.</summary>
    private long LengthUpToCheckpoint()
    {
        using var older = new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        Span<byte> start = stackalloc byte[40];
        long kept = 0, quotes = session.ResumedQuotes;
        while (true)
        {
            int length = 0, next;
            while ((next = older.ReadByte()) is not ('\n' or -1))
            {
                if (length < start.Length)
                {
                    start[length++] = (byte)next;
                }
            }

            ReadOnlySpan<byte> key = "{\"step\":"u8;
            if (next < 0 || !start[..length].StartsWith(key)
                || !Utf8Parser.TryParse(start[key.Length..length], out long step, out int digits)
                || (step > session.ResumedSteps && !(start[(key.Length + digits)..length].StartsWith(",\"quote\""u8) && quotes-- > 0)))
            {
                if (kept > 0 && kept < older.Length)
                {
                    string last = Words.Whole(session.ResumedSteps);
                    terminal.Tell($"note: {file.Name}: Replacing the lines after step {last}, where the checkpoint ends.");
                }

                return kept;
            }

            kept = older.Position;
        }
    }
}
