using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Commands;

/// <summary>The file or the two tables of an instance. It opens them, passes the reader's notes on, and places failures in them.</summary>
internal sealed class InputFiles(string? candidates, string steps, ReadOptions options, Terminal terminal) : IDisposable
{
    private const string StandardInput = "standard input";

    private InstanceReader? reader;
    private int notesShown;

    public bool UsesStandardInput => candidates == "-" || steps == "-";

    /// <summary>The reader, which is opened when it is first asked for.</summary>
    public InstanceReader Reader => reader ??= Open();

    /// <summary>The files that no output may overwrite.</summary>
    public List<(string Role, string Path)> InUse()
    {
        var inUse = new List<(string, string)>();
        foreach (string? path in (string?[])[candidates, steps])
        {
            if ((path == "-" ? terminal.InputPath : path) is string real)
            {
                inUse.Add(("the input", real));
            }
        }

        return inUse;
    }

    /// <summary>Reads the next step, variable or quote.</summary>
    public bool Read()
    {
        bool hasStep = Reader.Read();
        ShowNotes();

        // Ctrl-C ends the writer of a pipe too, and that is not the end of the input.
        terminal.Interruption.ThrowIfCancellationRequested();
        return hasStep;
    }

    /// <summary>Sums every step, without solving.</summary>
    public OfflineInstance Sum(Backend backend, int? threads = null)
    {
        CoveringProblem problem = Reader.Problem;
        OfflineInstance instance = Placing(() => new OfflineInstance(problem, backend, threads));
        try
        {
            while (Placing(Read))
            {
                Placing(() => Apply(instance));
            }

            return instance;
        }
        catch
        {
            instance.Dispose();
            throw;
        }
    }

    /// <summary>The variables with those between the steps, for which a stream is read a second time. Null for one on a pipe.</summary>
    public int? CountVariables()
    {
        if (Reader.Format != InputFormat.Stream)
        {
            return Reader.Problem.Variables;
        }

        if (steps == "-" || terminal.Host.Identify(steps) is { IsRegular: false })
        {
            return null;
        }

        using var again = InstanceReader.Open(steps, options);
        int count = again.Problem.Variables;
        while (again.Read())
        {
            count += again.Kind == LineKind.Variable ? 1 : 0;
        }

        return count;
    }

    /// <summary>Adds the file and the line to a refusal of the library's.</summary>
    public T Placing<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is CoveringInputException or PrecisionException or OutOfMemoryException)
        {
            throw new InputFormatException(Name(steps), Math.Max(1, reader?.Line ?? 0), Words.Cause(error), error);
        }
    }

    /// <summary>What messages call a path.</summary>
    public static string Name(string path) => path == "-" ? StandardInput : path;

    /// <summary>Opens a file, with the messages that the formats give.</summary>
    public static FileStream OpenFile(string path)
    {
        string cause = Directory.Exists(path) ? "This is a folder. Give the path of a file." : "There is no such file. Check the path.";
        return File.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
            : throw new InputFormatException(path, null, cause);
    }

    public void Dispose()
    {
        ShowNotes();
        reader?.Dispose();
    }

    private bool Apply(OfflineInstance instance)
    {
        Reader.ApplyTo(instance);
        return true;
    }

    private void ShowNotes()
    {
        while (reader is not null && notesShown < reader.Notes.Count)
        {
            terminal.Tell("note: " + reader.Notes[notesShown++]);
        }
    }

    private InstanceReader Open()
    {
        if (candidates is null)
        {
            return steps == "-" ? InstanceReader.Open(terminal.OpenInput(), StandardInput, options) : InstanceReader.Open(steps, options);
        }

        return UsesStandardInput
            ? InstanceReader.OpenTables(OpenTable(candidates), Name(candidates), OpenTable(steps), Name(steps), options)
            : InstanceReader.OpenTables(candidates, steps, options);
    }

    private Stream OpenTable(string path) => path == "-" ? terminal.OpenInput() : OpenFile(path);
}
