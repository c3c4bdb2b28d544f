using System.Diagnostics;

namespace OnlineSdp.Cli.Platform;

/// <summary>Lets Ctrl-C end a search in place of the process, so that what was found is still reported. A second one ends the process.</summary>
internal sealed class EarlyStop : IDisposable
{
    /// <summary>A program such as timeout signals its child and then the whole group, and means one request by it.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private volatile bool isOffered;
    private long requestedAt;

    public bool WasRequested => source.IsCancellationRequested;

    /// <summary>From now on, Ctrl-C cancels this token and leaves the process running.</summary>
    public CancellationToken Offer()
    {
        isOffered = true;
        return source.Token;
    }

    /// <summary>Takes a signal. False if it is to end the process.</summary>
    public bool TryRequest()
    {
        if (!isOffered)
        {
            return false;
        }

        Interlocked.CompareExchange(ref requestedAt, Stopwatch.GetTimestamp(), 0);
        source.Cancel();
        return Stopwatch.GetElapsedTime(requestedAt) < Echo;
    }

    public void Dispose() => source.Dispose();
}
