using System.Runtime.InteropServices;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli;

internal static class Program
{
    private static readonly CancellationTokenSource Interruption = new();
    private static readonly EarlyStop EarlyStop = new();

    private static int Main(string[] args)
    {
        var terminal = Terminal.Of(new Host(), Interruption.Token, EarlyStop);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        int code = App.Run(args, terminal);
        return Interruption.IsCancellationRequested ? ExitCode.Interrupted : code;
    }

    /// <summary>All saving and tidying is registered on the token, so the process can end here while the main thread waits for input.</summary>
    private static void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (!EarlyStop.TryRequest() && !Interruption.IsCancellationRequested)
        {
            Interruption.Cancel();
            Host.ExitAtOnce(ExitCode.Interrupted);
        }
    }
}
