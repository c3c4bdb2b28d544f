using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>An offline solver, on the OpenBLAS kernels that suit this processor.</summary>
/// <param name="Name">Its name in tables.</param>
/// <param name="Command">Its command line for a file, a number of threads, and whether the problem is a graph.</param>
/// <param name="ObjectiveLabel">What it prints before the optimum.</param>
/// <param name="MostThreads">It is tried on each number of threads up to this.</param>
internal sealed partial record Peer(string Name, Func<string, int, bool, string[]> Command, string ObjectiveLabel, int MostThreads = 2)
{
    /// <summary>Each at its default accuracy.</summary>
    public static Peer[] InteriorPoint { get; } =
    [
        new("SDPA", Sdpa, @"objValPrimal\s*="),
        new("DSDP", (file, _, _) => ["dsdp5", file], @"P Objective\s*:"),
        new("CSDP", (file, _, _) => ["csdp", file], "Primal objective value:"),
    ];

    /// <summary>An old OpenBLAS falls back to slow kernels on a processor that it does not know, so they are named.</summary>
    private static string? Kernels => Avx512F.IsSupported ? "SkylakeX" : Avx2.IsSupported ? "Haswell" : null;

    /// <summary>The low-rank solver, with its options for MaxCut.</summary>
    public static Peer Lorads(string program) => new(
        "LoRADS", (file, _, _) => [program, file, "--phase1Tol", "1e-2", "--heuristicFactor", "10"], @"Primal Objective:\s*:", MostThreads: 1);

    /// <summary>Solves the file, or is stopped at the limit.</summary>
    /// <exception cref="SkippedException">It is not installed, or does not run on OpenBLAS.</exception>
    public Child Solve(string file, int threads, bool isGraph, double limitSeconds)
    {
        Child run = Child.Run(
            Command(file, threads, isGraph), limitSeconds,
            ("OPENBLAS_CORETYPE", Kernels), ("OPENBLAS_VERBOSE", "2"), ("OPENBLAS_NUM_THREADS", $"{threads}"), ("OMP_NUM_THREADS", $"{threads}"));
        return OpenBlasGreeting().IsMatch(run.Output)
            ? run
            : throw new SkippedException($"{Name} does not run on OpenBLAS here, so a comparison would not be fair to it.");
    }

    /// <summary>The optimum that a run printed, or NaN. DSDP and LoRADS print it negated.</summary>
    public double Objective(Child run) => Math.Abs(run.Number(ObjectiveLabel));

    /// <summary>
    /// SDPA's default parameters, but for three. It does not spend time printing its matrices, it allows an optimum over 1e5, and on a job it
    /// starts from a larger point, since from the default one it calls the digits infeasible.
    /// </summary>
    private static string[] Sdpa(string file, int threads, bool isGraph)
    {
        string parameters = Path.Combine(Checkout.Artifacts, "sdpa.parameters");
        string values = $"100 1e-7 {(isGraph ? 1e2 : 1e4)} 2 -1e12 1e12 0.1 0.2 0.9 1e-7 NOPRINT NOPRINT NOPRINT %+10.16e";
        File.WriteAllLines(parameters, values.Split(' ').Select(value => value + " ;"));
        return ["sdpa", "-ds", file, "-o", "sdpa.out", "-p", parameters, "-numThreads", $"{threads}"];
    }

    [GeneratedRegex(@"Core: \w+")]
    private static partial Regex OpenBlasGreeting();
}
