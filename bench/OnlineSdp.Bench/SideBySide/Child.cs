using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>A program that has run, timed from before its start to its exit.</summary>
internal sealed record Child(double Seconds, bool WasStopped, int ExitCode, string Output)
{
    /// <summary>Runs in the folder of artifacts, since some solvers leave files where they are started.</summary>
    /// <exception cref="SkippedException">The program is not installed.</exception>
    public static Child Run(string[] command, double limitSeconds = double.PositiveInfinity, params (string Name, string? Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Checkout.Artifacts,
        };
        foreach ((string name, string? value) in variables.Where(variable => variable.Value is not null))
        {
            start.Environment[name] = value;
        }

        long began = Stopwatch.GetTimestamp();
        using Process process = Start(start);
        (Task<string> output, Task<string> errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        bool ended = process.WaitForExit(double.IsFinite(limitSeconds) ? TimeSpan.FromSeconds(limitSeconds) : Timeout.InfiniteTimeSpan);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        if (!ended)
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        return new Child(seconds, !ended, process.ExitCode, output.Result + errors.Result);
    }

    /// <exception cref="BenchException">The program failed.</exception>
    public static Child Succeed(params string[] command) => SucceedOrStop(command, double.PositiveInfinity);

    /// <exception cref="BenchException">The program failed before the limit.</exception>
    public static Child SucceedOrStop(string[] command, double limitSeconds)
    {
        Child child = Run(command, limitSeconds);
        return child.ExitCode == 0 || child.WasStopped
            ? child
            : throw new BenchException($"\"{string.Join(' ', command)}\" exited with {child.ExitCode}:\n{child.Output}");
    }

    /// <summary>The run with the median time, of up to five.</summary>
    public static Child Median(Func<Child> run) => Repeats.Median(run, child => child.Seconds, mostRuns: 5, withinSeconds: 1.5);

    /// <summary>The number that the output has after this pattern, or NaN.</summary>
    public double Number(string label) =>
        Regex.Match(Output, label + @"\s*([-+]?\d[-+.\deE]*)") is { Success: true } match ? double.Parse(match.Groups[1].Value) : double.NaN;

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new SkippedException($"{start.FileName} is not installed.");
        }
    }
}
