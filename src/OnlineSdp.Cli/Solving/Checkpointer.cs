using System.Diagnostics;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Solving;

/// <summary>Keeps the file of <c>--checkpoint</c> current: between steps, while the input is idle, on a signal, and at the end.</summary>
internal sealed class Checkpointer : IDisposable
{
    /// <summary>A wait is this many times as long as the last save took, so saving has a twentieth of the time.</summary>
    private const int WaitPerSave = 19;
    private static readonly TimeSpan ShortestWait = TimeSpan.FromMilliseconds(100);

    /// <summary>Held over a step and its trace line, so that no checkpoint is ahead of the trace.</summary>
    private readonly Lock tracing = new();

    /// <summary>Held while the solver changes or is saved.</summary>
    private readonly Lock solving = new();
    private readonly OutputFile file;
    private readonly Session session;
    private readonly Terminal terminal;
    private readonly Timer clock;
    private readonly CancellationTokenRegistration interruption;
    private (long Steps, int Variables, UInt128 Advice) saved;
    private long due;
    private bool isClosed;

    public Checkpointer(OutputFile file, Session session, Terminal terminal)
    {
        (this.file, this.session, this.terminal, saved, session.IsKept) = (file, session, terminal, session.Version, true);
        due = After(ShortestWait);
        clock = new Timer(_ => SaveIfIdle(), null, ShortestWait, ShortestWait);
        interruption = terminal.Interruption.Register(SaveOnSignal);
    }

    /// <summary>Answers the line last read, traces it, and saves if it is time to.</summary>
    public Answer Take(TraceWriter? trace)
    {
        lock (tracing)
        {
            Answer answer;
            lock (solving)
            {
                answer = session.Take(terminal.Interruption);
            }

            trace?.Write(answer);
            SaveIfDue();
            return answer;
        }
    }

    /// <summary>The last save of a run that reached its end, which leaves a file with the advice even if it took no step.</summary>
    public void Finish()
    {
        lock (solving)
        {
            session.Advise();
            Close(always: !File.Exists(file.Path));
        }
    }

    /// <summary>Keeps a bound that was improved after <see cref="Finish"/>. The steps are saved already, so a failure is only told.</summary>
    public void SaveAgain()
    {
        lock (solving)
        {
            Attempt(Save);
        }
    }

    /// <summary>However the run ends, the accepted steps are saved. A failure to do so must not hide the reason for the end.</summary>
    public void Dispose()
    {
        clock.Dispose();
        Attempt(() => Close(always: false));
        interruption.Dispose();
    }

    private static long After(TimeSpan wait) => Stopwatch.GetTimestamp() + (long)(wait.TotalSeconds * Stopwatch.Frequency);

    private bool Attempt(Action save)
    {
        try
        {
            save();
            return true;
        }
        catch (Exception error) when (error is RefusalException or CoveringInputException or OutOfMemoryException)
        {
            terminal.Tell("error: " + Words.Cause(error));
            return false;
        }
    }

    private void SaveOnSignal()
    {
        // A trace whose reader has stalled may hold its lock for ever.
        bool isTraced = tracing.TryEnter(TimeSpan.FromSeconds(1));
        Attempt(() => Close(always: false));
        if (isTraced)
        {
            tracing.Exit();
        }
    }

    private void SaveIfIdle()
    {
        if (!tracing.TryEnter())
        {
            return;
        }

        // A failure is told once. The next step, or the end of the input, meets it again and ends the run.
        if (!Attempt(SaveIfDue))
        {
            clock.Dispose();
        }

        tracing.Exit();
    }

    private void SaveIfDue()
    {
        if (Stopwatch.GetTimestamp() < due)
        {
            return;
        }

        lock (solving)
        {
            if (!isClosed && session.Version != saved)
            {
                Save();
            }
        }
    }

    private void Close(bool always)
    {
        lock (solving)
        {
            if (isClosed)
            {
                return;
            }

            isClosed = true;
            if (always || session.Version != saved)
            {
                Save();
            }

            if (terminal.Interruption.IsCancellationRequested && saved.Steps > 0)
            {
                terminal.Tell($"interrupted: {file.Name} holds {Words.Count(saved.Steps, "step")}.");
            }
        }
    }

    private void Save()
    {
        long start = Stopwatch.GetTimestamp();
        file.Guard(() => session.Save(file.Path));
        TimeSpan wait = WaitPerSave * Stopwatch.GetElapsedTime(start);
        (saved, due) = (session.Version, After(wait > ShortestWait ? wait : ShortestWait));
    }
}
