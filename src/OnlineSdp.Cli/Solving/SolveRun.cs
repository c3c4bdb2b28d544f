using System.Diagnostics;
using OnlineSdp.Cli.Commands;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Solving;

/// <summary>One run of <c>solve</c>: take the steps, certify the cover, and report.</summary>
internal sealed class SolveRun(InputFiles input, SolverOptions options, SolveOutputs outputs, Terminal terminal)
{
    private bool IsTraceOnStandardOutput => outputs.Trace is { IsStandardOutput: true };

    public int Run()
    {
        long start = Stopwatch.GetTimestamp();
        CoveringProblem problem = input.Reader.Problem;
        using OnlineSolver solver = input.Placing(() => outputs.Checkpoint is { } saved && File.Exists(saved.Path)
            ? Checkpointer.Resume(saved, input, options)
            : new OnlineSolver(problem, options));
        long resumedSteps = solver.Steps;
        if (resumedSteps > 0)
        {
            terminal.Tell($"note: {outputs.Checkpoint!.Name}: Resuming after {Words.Count(resumedSteps, "step")}.");
        }

        History? history = outputs.Plot is null ? null : new History(resumedSteps, solver.Cost, solver.LowerBound);
        double[]? direction = input.Placing(() => TakeSteps(solver, history));
        if (!input.Placing(solver.Certify))
        {
            terminal.Tell("internal fault: The solution failed the last check of its cover, and is not reported.");
            return ExitCode.Fault;
        }

        input.Placing(() => solver.ImproveBound(terminal.Interruption));
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        string format = InputOptions.NameOf(input.Reader.Format);
        Report(new Outcome(problem, solver, options, direction, seconds) { Format = format, ResumedSteps = resumedSteps }, history);
        return direction is null ? ExitCode.Success : ExitCode.Infeasible;
    }

    /// <returns>The direction that makes a step infeasible, or null if every step was covered.</returns>
    private double[]? TakeSteps(OnlineSolver solver, History? history)
    {
        InstanceReader reader = input.Reader;
        using TraceWriter? trace = outputs.Trace is null ? null : new TraceWriter(outputs.Trace, solver.Steps, terminal);
        using Checkpointer? checkpointer = outputs.Checkpoint is null ? null : new Checkpointer(outputs.Checkpoint, solver, reader, terminal);

        // A bar would be in the way of someone who types the steps or watches the trace.
        bool hasBar = terminal.IsScreen && !IsTraceOnStandardOutput && !(input.UsesStandardInput && terminal.IsKeyboard);
        using ProgressBar? bar = hasBar ? new ProgressBar(solver.Steps, solver.Cost, reader.StepCount, terminal.Interruption) : null;
        double[]? direction = null;
        while (direction is null && input.Read())
        {
            StepResult step = checkpointer?.Take(reader, trace) ?? Take(reader, solver, trace);
            direction = step.Status == StepStatus.Infeasible ? step.Direction.ToArray() : null;
            history?.Add(step);
            bar?.Show(step);
        }

        trace?.Finish();
        checkpointer?.Finish();
        return direction;
    }

    private StepResult Take(InstanceReader reader, OnlineSolver solver, TraceWriter? trace)
    {
        StepResult step = reader.ApplyTo(solver, terminal.Interruption);
        trace?.Write(step, solver);
        return step;
    }

    private void Report(Outcome outcome, History? history)
    {
        if (outcome.Direction is not null)
        {
            terminal.Tell($"infeasible: {input.Reader.File}, line {Words.Whole(input.Reader.Line)}: No purchase within the bounds covers this step. "
                + "The result is that of the steps before it, with the direction that falls short.");
        }

        // The result comes first, so that a file that cannot be written does not lose it.
        if (outputs.Json)
        {
            terminal.Print(stream => ResultJson.Write(stream, outcome));
        }
        else if (IsTraceOnStandardOutput)
        {
            terminal.Tell(Summary.Of(outcome).TrimEnd());
        }
        else
        {
            terminal.Print(Summary.Of(outcome));
        }

        outputs.Plot?.Write(stream => Plot.Write(stream, history!, outcome, Path.GetFileName(input.Reader.File)));
        outputs.Dual?.Write(stream => DualJson.Write(stream, outcome.Solver.GetDual()));
        outputs.Packing?.Write(stream => DualJson.Write(stream, outcome.Solver.GetPacking()));
    }
}
