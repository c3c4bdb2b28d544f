using Spectre.Console;

namespace OnlineSdp.Cli.Solving;

/// <summary>A bar on standard error, drawn by a thread of its own. A short run ends before it appears, and never loads Spectre.Console.</summary>
internal sealed class ProgressBar : IDisposable
{
    private const int AppearsAfterMilliseconds = 400;
    private const int RedrawMilliseconds = 100;

    private readonly ManualResetEventSlim finished = new(false, spinCount: 0);
    private readonly Thread painter;
    private readonly CancellationTokenRegistration interruption;
    private readonly long? total;
    private readonly Func<(long Done, string Caption)> state;

    /// <param name="total">How much there is to do, where that is known.</param>
    /// <param name="state">Is asked at each redrawing, on the bar's thread.</param>
    /// <param name="cancellation">Takes the bar away.</param>
    public ProgressBar(long? total, Func<(long Done, string Caption)> state, CancellationToken cancellation)
    {
        (this.total, this.state) = (total, state);
        painter = new Thread(Wait) { IsBackground = true };
        painter.Start();

        // The bar hides the cursor, which must come back before the process ends.
        interruption = cancellation.Register(Close);
    }

    public void Dispose()
    {
        Close();
        interruption.Dispose();
    }

    private void Close()
    {
        finished.Set();
        painter.Join(TimeSpan.FromSeconds(2));
    }

    private void Wait()
    {
        try
        {
            if (!finished.Wait(AppearsAfterMilliseconds))
            {
                Paint();
            }
        }
        catch (IOException)
        {
            // A terminal that has gone is no reason to stop solving.
        }
    }

    private void Paint()
    {
        var settings = new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes };
        IAnsiConsole screen = AnsiConsole.Create(settings);
        if (!screen.Profile.Capabilities.Ansi)
        {
            return;
        }

        ProgressColumn[] columns = total is null
            ? [new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn()]
            : [new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new TaskDescriptionColumn()];
        screen.Progress().AutoRefresh(false).AutoClear(true).Columns(columns).Start(context =>
        {
            ProgressTask task = context.AddTask("solving", maxValue: total ?? double.MaxValue).IsIndeterminate(total is null);
            do
            {
                (task.Value, task.Description) = state();
                context.Refresh();
            }
            while (!finished.Wait(RedrawMilliseconds));
        });
    }
}
