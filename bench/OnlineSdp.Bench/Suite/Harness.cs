using System.Diagnostics;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using Perfolizer.Horology;

namespace OnlineSdp.Bench.Suite;

/// <summary>Collects a section's workloads, and runs them under BenchmarkDotNet in this process.</summary>
/// <remarks>
/// A time is the median of 15 iterations of 250 ms, or in a short run of 5 of 30 ms. Long workloads come last, when the code is compiled,
/// and are timed directly: BenchmarkDotNet would run each several times more than it reports.
/// </remarks>
internal sealed class Harness(string section, bool isShort)
{
    private readonly List<Workload> pending = [];

    public Workload Add(string name, Func<List<IDisposable>, Action> prepare, bool isLong = false)
    {
        pending.Add(new Workload(name, prepare, isLong));
        return pending[^1];
    }

    /// <summary>A new solver and a whole stream.</summary>
    public Workload AddStream(string name, Lazy<IInstance> instance, SolverOptions options, bool isLong = false) => Add(
        $"{name}, {options.Policy.Word()}, {options.Backend.Word()}, threads {options.Threads?.ToString() ?? "auto"}",
        _ =>
        {
            IInstance made = instance.Value;
            return () => made.Solve(options);
        },
        isLong);

    /// <summary>Gives every workload added since the last run its time and its allocation.</summary>
    public void Run()
    {
        Job job = Job.Default
            .WithToolchain(new InProcessEmitToolchain(TimeSpan.FromHours(1), logOutput: false))
            .WithEvaluateOverhead(false).WithUnrollFactor(1).WithMinInvokeCount(1)
            .WithWarmupCount(isShort ? 0 : 2).WithIterationCount(isShort ? 5 : 15)
            .WithIterationTime(TimeInterval.FromMilliseconds(isShort ? 30 : 250));
        Run(job);
        pending.FindAll(workload => workload.IsLong).ForEach(RunLong);
        pending.Clear();
    }

    private static (double Seconds, long Bytes) Once(Action operation)
    {
        GC.Collect();
        (long allocated, long start) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
        operation();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetTotalAllocatedBytes(precise: true) - allocated);
    }

    private void RunLong(Workload workload)
    {
        List<IDisposable> owned = [];
        Action operation = workload.Prepare(owned);
        (workload.Seconds, workload.Bytes) = Repeats.Median(() => Once(operation), run => run.Seconds, isShort ? 3 : 9, isShort ? 1.5 : 15);
        owned.ForEach(owner => owner.Dispose());
    }

    private void Run(Job job)
    {
        WorkloadBenchmark.Workloads = [.. pending.Where(workload => !workload.IsLong)];
        if (!WorkloadBenchmark.Workloads.Any())
        {
            return;
        }

        Summary summary = BenchmarkRunner.Run<WorkloadBenchmark>(ManualConfig.CreateEmpty()
            .AddJob(job).AddDiagnoser(MemoryDiagnoser.Default).AddLogger(NullLogger.Instance)
            .AddColumnProvider(DefaultColumnProviders.Instance).AddExporter(MarkdownExporter.GitHub)
            .WithSummaryStyle(SummaryStyle.Default.WithMaxParameterColumnWidth(100))
            .WithOptions(ConfigOptions.StopOnFirstError)
            .WithArtifactsPath(Path.Combine(Checkout.Artifacts, "benchmarkdotnet", section)));
        foreach (BenchmarkReport report in summary.Reports.Where(report => report.ResultStatistics is not null))
        {
            var workload = (Workload)report.BenchmarkCase.Parameters[nameof(WorkloadBenchmark.Workload)];
            workload.Seconds = report.ResultStatistics!.Median / 1e9;
            workload.Bytes = report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? 0;
        }

        if (WorkloadBenchmark.Workloads.FirstOrDefault(workload => workload.Seconds == 0) is { } failed)
        {
            throw new BenchException($"\"{failed}\" did not run. See {summary.LogFilePath}.");
        }
    }
}
