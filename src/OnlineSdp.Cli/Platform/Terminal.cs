using System.Text;
using Microsoft.Win32.SafeHandles;
using OnlineSdp.Cli.Output;

namespace OnlineSdp.Cli.Platform;

/// <summary>The three standard streams, Ctrl-C and the system. Tests put their own in.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    public Stream Output => output;

    /// <summary>Whether standard error is a screen.</summary>
    public bool IsScreen { get; init; }

    /// <summary>Whether standard input is a terminal.</summary>
    public bool IsKeyboard { get; init; }

    /// <summary>A path that leads to standard input, so that no output overwrites a file that is redirected there.</summary>
    public string? InputPath { get; init; }

    public CancellationToken Interruption { get; init; }

    public EarlyStop EarlyStop { get; init; } = new();

    public Host Host { get; init; } = new();

    public static Terminal Of(Host host, CancellationToken interruption, EarlyStop? earlyStop = null) =>
        new(() => OpenStandardInput(host), new StandardStream(host, 1), new StandardStream(host, 2))
        {
            Host = host,
            IsScreen = host.IsTerminal(2),
            IsKeyboard = host.IsTerminal(0),
            InputPath = host.IsWindows ? null : "/dev/stdin",
            Interruption = interruption,
            EarlyStop = earlyStop ?? new(),
        };

    public Stream OpenInput() => openInput();

    /// <summary>Writes a command's last words to standard output. A reader that has left does not change the outcome.</summary>
    public void Print(Action<Stream> write)
    {
        try
        {
            write(output);
        }
        catch (OutputClosedException)
        {
        }
    }

    public void Print(string text) => Print(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes lines to standard error, with nothing in them that a terminal would obey.</summary>
    public void Tell(string message)
    {
        try
        {
            string[] lines = Array.ConvertAll(message.ReplaceLineEndings("\n").Split('\n'), Words.Visible);
            error.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n"));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so.
        }
    }

    /// <summary>A redirected file can seek, which lets the readers look ahead in it as they do in a named one.</summary>
    private static Stream OpenStandardInput(Host host)
    {
        if (host.Identify("/dev/stdin") is { IsRegular: true })
        {
            return new FileStream(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read, bufferSize: 0);
        }

        return Console.OpenStandardInput();
    }
}
