using System.CommandLine;
using System.Diagnostics;
using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using OnlineSdp.Bench.SideBySide;
using OnlineSdp.Bench.Suite;

namespace OnlineSdp.Bench;

/// <summary>Measures sections and writes their tables and plots, some of which the manual shows.</summary>
internal static class MeasureCommand
{
    private static readonly (string Name, string Group, Func<Section, string> Measure)[] Sections =
    [
        ("dimension", "suite", Scaling.InDimension),
        ("variables", "suite", Scaling.InVariables),
        ("steps", "suite", Scaling.InSteps),
        ("forms", "suite", Choices.Forms),
        ("policies", "suite", Choices.Policies),
        ("efficiency", "suite", Choices.Efficiency),
        ("latency", "suite", Latency.Matrices),
        ("setcover", "suite", Latency.SetCover),
        ("kernels", "suite", SolverKernels.Measure),
        ("backends", "suite", DenseKernels.Measure),
        ("cost", "public", Costs.Measure),
        ("large", "public", Large.Measure),
        ("peers", "rivals", Races.Peers),
        ("lorads", "rivals", Races.Lorads),
        ("baseline", "rivals", Baseline.Measure),
    ];

    public static Command Create()
    {
        var names = new Argument<string[]>("sections") { Description = "Sections or groups.", DefaultValueFactory = _ => ["suite"] };
        names.AcceptOnlyFromAmong(["all", .. Sections.Select(section => section.Group).Distinct(), .. Sections.Select(section => section.Name)]);
        var isShort = new Option<bool>("--short") { Description = "Fewer and shorter iterations." };
        var docs = new Option<bool>("--docs") { Description = "Also rewrite the tables and plots that the pages under docs show." };
        var data = new Option<DirectoryInfo>("--data") { Description = "The public instances; by default ../shared/data beside the checkout." };
        var tool = new Option<FileInfo>("--tool") { Description = "The onlinesdp program to time; by default it is published first." };
        var earlier = new Option<FileInfo>("--earlier") { Description = "An earlier release's onlinesdp, whose time on G22 is a unit for large." };
        var lorads = new Option<FileInfo>("--lorads") { Description = "The LoRADS program." };
        var largest = new Option<int>("--up-to") { Description = "The last sparse m and the last n to plot.", DefaultValueFactory = _ => 100_000 };
        var patience = new Option<double>("--patience")
        {
            Description = "The seconds after which a large instance is stopped, and within which a curve ends.",
            DefaultValueFactory = _ => 30,
        };
        tool.AcceptExistingOnly();
        earlier.AcceptExistingOnly();
        var command = new Command("measure", "Write tables and plots to artifacts/bench.")
        {
            names, isShort, docs, data, tool, earlier, lorads, largest, patience,
        };
        command.SetAction(given =>
        {
            var settings = new Settings(
                given.GetValue(isShort),
                given.GetValue(largest) is >= 10_000 and var size ? size : throw new BenchException("--up-to must be at least 10000."),
                given.GetValue(patience) is > 0 and var seconds ? seconds : throw new BenchException("--patience must be positive."),
                new PublicData(given.GetValue(data)?.FullName ?? Path.Combine(Checkout.Root, "..", "shared", "data")),
                new Lazy<string>(() => given.GetValue(tool)?.FullName ?? Publish()),
                given.GetValue(earlier)?.FullName,
                given.GetValue(lorads)?.FullName);
            foreach (var chosen in Sections.Where(section => given.GetRequiredValue(names).Intersect(["all", section.Group, section.Name]).Any()))
            {
                Run(new Section(chosen.Name, settings), chosen.Measure, given.GetValue(docs));
            }
        });
        return command;
    }

    private static void Run(Section section, Func<Section, string> measure, bool updatesDocs)
    {
        Console.WriteLine($"## {section.Name}\n");
        (long start, string markdown) = (Stopwatch.GetTimestamp(), "");
        section.Try(() => markdown = measure(section));
        string report = markdown + string.Concat(section.Skipped.Select(reason => $"\nSkipped: {reason}\n"));
        Console.WriteLine($"{report}\n({Stopwatch.GetElapsedTime(start).TotalSeconds:F0} s)\n");
        File.WriteAllText(Path.Combine(Checkout.Artifacts, $"{section.Name}.md"), report);
        SaveImages(section, Checkout.Artifacts);
        if (updatesDocs && section.Skipped.Count > 0)
        {
            Console.WriteLine("The docs keep their figures for this section, since part of it was skipped.\n");
        }
        else if (updatesDocs)
        {
            UpdateDocs(section, markdown);
        }
    }

    /// <summary>The manual shows every plot, but only some of the tables.</summary>
    private static void UpdateDocs(Section section, string markdown)
    {
        string folder = Path.Combine(Checkout.Root, "docs");
        SaveImages(section, folder);
        if (Pages.HasPlace(folder, section.Name))
        {
            Pages.Update(folder, section.Name, markdown);
        }
        else
        {
            Console.WriteLine($"No page shows this table. It is in {Checkout.Artifacts}.\n");
        }
    }

    private static void SaveImages(Section section, string folder)
    {
        foreach ((string name, string svg) in section.Images)
        {
            File.WriteAllText(Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "images")).FullName, name), svg);
        }
    }

    private static string Publish()
    {
        string folder = Path.Combine(Checkout.Artifacts, "tool");
        Child.Succeed("dotnet", "publish", Path.Combine(Checkout.Root, "src", "OnlineSdp.Cli"), "--output", folder, "--disable-build-servers");
        return Path.Combine(folder, OperatingSystem.IsWindows() ? "onlinesdp.exe" : "onlinesdp");
    }
}
