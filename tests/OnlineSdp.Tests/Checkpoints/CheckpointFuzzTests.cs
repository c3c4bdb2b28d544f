using System.Globalization;
using System.IO.Hashing;

namespace OnlineSdp.Tests.Checkpoints;

/// <summary>ONLINESDP_FUZZ sets the number of mutations of each kind of file.</summary>
public sealed class CheckpointFuzzTests
{
    public static TheoryData<string> Kinds => Scenario.Kinds;

    private static int Mutations => int.Parse(Environment.GetEnvironmentVariable("ONLINESDP_FUZZ") ?? "200", CultureInfo.InvariantCulture);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Any_damage_is_refused(string kind) => Mutate(kind, (scenario, damaged) =>
        Assert.Throws<CheckpointException>(() => OnlineSolver.Load(new MemoryStream(damaged), scenario.Problem, scenario.Options)));

    /// <summary>With the checksum made right again, the mutations reach the parser itself.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Damage_behind_a_right_checksum_gives_a_refusal_or_a_solver_that_covers(string kind) => Mutate(kind, (scenario, damaged) =>
    {
        if (damaged.Length >= 16)
        {
            XxHash128.Hash(damaged.AsSpan(..^16), damaged.AsSpan(^16));
        }

        Exception? outcome = Record.Exception(() =>
        {
            using var loaded = OnlineSolver.Load(new MemoryStream(damaged), scenario.Problem, scenario.Options);
            Assert.True(loaded.Certify() || (loaded.Variables > scenario.Problem.Variables && NearlyCovers(loaded.SolverCore)));
            Assert.InRange(loaded.GetDual().Value, 0, loaded.Cost * (1 + 1e-6));
        });
        Assert.True(outcome is null or CheckpointException, outcome?.ToString());
    });

    [Fact]
    public void A_later_version_is_named()
    {
        var scenario = new Scenario("diagonal-lean");
        using OnlineSolver solver = scenario.Run(2);
        byte[] bytes = CheckpointTests.Bytes(solver);
        bytes[Array.IndexOf(bytes, (byte)'\n') + 1] = 3;
        XxHash128.Hash(bytes.AsSpan(..^16), bytes.AsSpan(^16));
        var refusal = Assert.Throws<CheckpointException>(() => OnlineSolver.Load(new MemoryStream(bytes), scenario.Problem));
        Assert.Contains("version 3", refusal.Message, StringComparison.Ordinal);
    }

    private static bool NearlyCovers(Engine.SolverCore core) =>
        Slacks.CoverCheck.NearlyCovers((Targets.MatrixTarget)core.Engine.Target, core.Amounts, core.Workspace);

    private static void Mutate(string kind, Action<Scenario, byte[]> check)
    {
        var scenario = new Scenario(kind);
        using OnlineSolver solver = scenario.Run(7);
        byte[] whole = CheckpointTests.Bytes(solver);
        var random = new Random(kind.Sum(letter => letter));
        byte[][] extremes =
            [[0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], .. ((double[])[double.NaN, 1e300, -1]).Select(BitConverter.GetBytes)];
        for (int trial = 0; trial < Mutations; trial++)
        {
            int at = random.Next(whole.Length), end = Math.Min(whole.Length, at + random.Next(1, 24));
            byte[] extreme = extremes[random.Next(extremes.Length)];
            byte[] damaged = random.Next(6) switch
            {
                0 => whole[..at],
                1 => [.. whole[..at], .. whole[end..]],
                2 => [.. whole[..end], .. whole[at..]],
                3 => [.. whole[..at], .. extreme, .. whole[Math.Min(whole.Length, at + extreme.Length)..]],
                _ => [.. whole[..at], (byte)(whole[at] ^ (1 << random.Next(8))), .. whole[(at + 1)..]],
            };
            if (!damaged.AsSpan().SequenceEqual(whole))
            {
                check(scenario, damaged);
            }
        }
    }
}
