using System.Diagnostics;
using OnlineSdp.Cli.Commands;
using OnlineSdp.Cli.Output;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Solving;

/// <summary>One run of <c>solve</c>: take the steps, certify the cover, improve the bound, and report.</summary>
internal sealed class SolveRun(InputFiles input, SolverOptions options, SolveOutputs outputs, Terminal terminal)
{
    public Advisor? Advisor { get; init; }

    /// <summary>How far to plan after the last step, if at all.</summary>
    public PlanOptions? Hindsight { get; init; }

    private bool IsTraceOnStandardOutput => outputs.Trace is { IsStandardOutput: true };

    private string Place => $"{input.Reader.File}, line {Words.Whole(input.Reader.Line)}";

    public int Run()
    {
        long start = Stopwatch.GetTimestamp();
        using Session session = input.Placing(() => outputs.Checkpoint is { } saved && File.Exists(saved.Path)
            ? Session.Resume(saved, input, options)
            : Session.Start(input.Reader, options));
        OnlineSolver solver = session.Solver;
        (session.Advisor = Advisor)?.Check(solver, input);
        if (session.ResumedSteps > 0)
        {
            terminal.Tell($"note: {outputs.Checkpoint!.Name}: Resuming after {Words.Count(session.ResumedSteps, "step")}.");
        }

        History? history = outputs.Plot is null ? null : new History(solver.Steps, solver.Cost, solver.LowerBound);
        using Checkpointer? checkpointer = outputs.Checkpoint is null ? null : new Checkpointer(outputs.Checkpoint, session, terminal);
        double[]? direction = input.Placing(() => TakeSteps(session, checkpointer, history));
        if (!input.Placing(solver.Certify))
        {
            terminal.Tell("internal fault: The solution failed the last check of its cover, and is not reported.");
            return ExitCode.Fault;
        }

        double bound = input.Placing(() => ImproveBound(solver, checkpointer));
        PlanResult? plan = Hindsight is null ? null : input.Placing(() => PlanRun.Search(solver.Plan, Hindsight, terminal));
        (bound, double seconds) = (Math.Max(bound, plan?.LowerBound ?? 0), Stopwatch.GetElapsedTime(start).TotalSeconds);
        string format = InputOptions.NameOf(input.Reader.Format);
        var outcome = new Outcome(solver.CurrentProblem, solver.Solution.ToArray(), solver.Cost, bound, solver.Steps, solver.Backend, format, seconds)
        {
            Direction = direction,
            Online = new OnlineRun(options, solver.Statistics, solver.FractionalCost, session.ResumedSteps),
            Plan = plan,
        };
        history?.EndWith(bound);
        Report(outcome, solver, history);
        return outcome.ExitCode(terminal);
    }

    /// <returns>The direction that makes a step infeasible, or null if every step was covered.</returns>
    private double[]? TakeSteps(Session session, Checkpointer? checkpointer, History? history)
    {
        using TraceWriter? trace = outputs.Trace is null ? null : new TraceWriter(outputs.Trace, session, terminal);
        (long steps, double cost) = (session.Solver.Steps, session.Solver.Cost);

        // A bar would be in the way of someone who types the steps or watches the trace.
        bool hasBar = terminal.IsScreen && !IsTraceOnStandardOutput && !(input.UsesStandardInput && terminal.IsKeyboard);
        using ProgressBar? bar = hasBar
            ? new ProgressBar(input.Reader.StepCount, () => (steps, $"step {Words.Whole(steps)}, cost {Words.Number(cost)}"), terminal.Interruption)
            : null;
        double[]? direction = null;
        while (direction is null && input.Read())
        {
            Answer answer = checkpointer?.Take(trace) ?? Take(session, trace);
            if (answer.Step is StepResult step)
            {
                direction = step.Status == StepStatus.Infeasible ? step.Direction.ToArray() : null;
                history?.Add(step);
                (steps, cost) = (step.Step, step.Cost);
            }
            else if (answer.Quote is StepQuote quote && trace is null)
            {
                terminal.Tell($"quote: {Place}: " + (quote.Result.Status == StepStatus.Covered
                    ? $"This step would add {Words.Number(quote.Price)} to the cost, which would be {Words.Number(quote.Result.Cost)}."
                    : "No purchase within the bounds would cover this step."));
            }
        }

        trace?.Finish();
        checkpointer?.Finish();
        return direction;
    }

    private Answer Take(Session session, TraceWriter? trace)
    {
        Answer answer = session.Take(terminal.Interruption);
        trace?.Write(answer);
        return answer;
    }

    /// <summary>The steps are saved by now, so an interruption here loses only the better bound.</summary>
    private double ImproveBound(OnlineSolver solver, Checkpointer? checkpointer)
    {
        (double before, double after) = (solver.LowerBound, solver.ImproveBound(terminal.Interruption));
        if (after > before)
        {
            checkpointer?.SaveAgain();
        }

        return after;
    }

    private void Report(Outcome outcome, OnlineSolver solver, History? history)
    {
        if (outcome.Direction is not null)
        {
            terminal.Tell($"infeasible: {Place}: No purchase within the bounds covers this step. "
                + "The result is that of the steps before it, with the direction that falls short.");
        }

        // The result comes first, so that a file that cannot be written does not lose it.
        if (IsTraceOnStandardOutput && !outputs.Json)
        {
            terminal.Tell(Summary.Of(outcome).TrimEnd());
        }
        else
        {
            outcome.Print(outputs.Json, terminal);
        }

        outputs.Plot?.Write(stream => Plot.Write(stream, history!, outcome, Path.GetFileName(input.Reader.File)));
        outputs.Dual?.Write(stream => DualJson.Write(stream, outcome.Plan?.LowerBound > solver.LowerBound ? outcome.Plan.Dual : solver.GetDual()));
        outputs.Packing?.Write(stream => DualJson.Write(stream, solver.GetPacking()));
    }
}
