using System.Globalization;
using CsCheck;

namespace OnlineSdp.Tests.Cases;

/// <summary>
/// Checks a property on numbered cases, which are the same in every run. ONLINESDP_CASES multiplies their count, and ONLINESDP_CASE runs one alone.
/// </summary>
internal static class Property
{
    private const uint Sparse = 10;
    /// <summary>Every policy on every back end. Whether there are boxes is up to the case.</summary>
    public static TheoryData<Policy, Backend> Solvers =>
    [
        .. from policy in Enum.GetValues<Policy>()
           from backend in (Backend[])[Backend.Managed, Backend.Mkl, Backend.OpenBlas]
           select (policy, backend),
    ];

    public static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    public static SolverOptions Options(Policy policy, Backend backend)
    {
        TestBackends.Require(backend);
        return new SolverOptions { Policy = policy, Backend = backend, Threads = 1 };
    }

    /// <summary>Each back end gets cases of its own, and lean gets half as many again with every sum held sparse.</summary>
    public static void Check<T>(Gen<T> gen, int cases, Policy policy, Backend backend, Action<T, SolverOptions> assert)
    {
        SolverOptions options = Options(policy, backend);
        Check(gen, cases, value => assert(value, options), stream: (uint)backend);
        if (policy == Policy.Lean)
        {
            Check(gen, (cases + 1) / 2, value => assert(value, options with { ForcesSparse = true }), stream: Sparse + (uint)backend);
        }
    }

    public static void Check<T>(Gen<T> gen, int cases, Action<T> assert, uint stream = 0)
    {
        cases *= Setting("ONLINESDP_CASES") ?? 1;
        int[] numbers = Setting("ONLINESDP_CASE") is int only ? [only] : [.. Enumerable.Range(0, cases)];
        List<(int Number, T Value, Exception Error)> failures = [];
        foreach (int number in numbers)
        {
            T value = gen.Generate(new PCG(stream + 1, (ulong)(number + 1) * 0x9E3779B97F4A7C15), null, out _);
            if (Record.Exception(() => assert(value)) is { } error)
            {
                failures.Add((number, value, error));
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{numbers.Length} cases");
        IEnumerable<string> kinds = failures.GroupBy(failure => failure.Error.Message.Split(':')[0]).Select(kind =>
            $"{kind.Count()} of {numbers.Length} in stream {stream} failed ({string.Join(' ', kind.Take(8).Select(failure => failure.Number))}): "
            + $"{kind.First().Error}\n{kind.First().Value}");
        Assert.True(failures.Count == 0, string.Join("\n", kinds));
    }
}
