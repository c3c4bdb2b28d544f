using System.Runtime.InteropServices;

namespace OnlineSdp.Tests.Checkpoints;

public sealed class CheckpointTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("onlinesdp-");

    public static TheoryData<string> Kinds => Scenario.Kinds;

    public static TheoryData<int, string> Pinned =>
        [.. Scenario.FirstKinds.Select(kind => (1, kind)), .. Scenario.AllKinds.Select(kind => (2, kind))];

    public static byte[] Bytes(OnlineSolver solver)
    {
        using var stream = new MemoryStream();
        solver.Save(stream, MemoryMarshal.AsBytes(solver.Solution));
        return stream.ToArray();
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_solver_resumes_from_every_step_with_what_it_had(string kind)
    {
        var scenario = new Scenario(kind);
        using OnlineSolver whole = scenario.Run(Scenario.Steps);
        for (int steps = 0; steps < Scenario.Steps; steps++)
        {
            using OnlineSolver saved = scenario.Run(steps);
            using var loaded = OnlineSolver.Load(new MemoryStream(Bytes(saved)), new Scenario(kind).Problem, scenario.Options);

            Assert.Equal(saved.GetDual().Separate.Select(part => part.Step), loaded.GetDual().Separate.Select(part => part.Step));
            Assert.Equal((saved.Steps, saved.Dimension, saved.Variables), (loaded.Steps, loaded.Dimension, loaded.Variables));
            Assert.Equal((saved.Cost, saved.LowerBound), (loaded.Cost, loaded.LowerBound));
            Assert.Equal((saved.FractionalCost, saved.Statistics.Witnesses), (loaded.FractionalCost, loaded.Statistics.Witnesses));
            Assert.Equal(saved.GetDual().Matrix.ToArray(), loaded.GetDual().Matrix.ToArray());
            Assert.Equal(saved.GetPacking().Value, loaded.GetPacking().Value, 1e-9 * Math.Abs(saved.GetPacking().Value));
            Resume(scenario, loaded);
            Assert.InRange(loaded.FractionalCost / whole.FractionalCost, 0.8, 1.25);
        }
    }

    [Theory]
    [InlineData("diagonal-lean-integer-grown")]
    [InlineData("diagonal-paper-integer")]
    public void The_random_state_is_saved(string kind)
    {
        var scenario = new Scenario(kind);
        using OnlineSolver whole = scenario.Run(Scenario.Steps), half = scenario.Run(3);
        using var loaded = OnlineSolver.Load(new MemoryStream(Bytes(half)), scenario.Problem);
        Resume(scenario, loaded);
        Assert.Equal(whole.Solution, loaded.Solution);
    }

    /// <summary>A file is written only when it is missing and the variable asks for it: once released, it must never change.</summary>
    [Theory]
    [MemberData(nameof(Pinned))]
    public void A_pinned_file_opens_whole(int version, string kind)
    {
        var scenario = new Scenario(kind);
        string path = Path.Combine(Surroundings.Repository, "tests", "OnlineSdp.Tests", "Checkpoints", $"Version{version}", kind + ".checkpoint");
        if (!File.Exists(path) && version == Matrices.BinaryIO.LatestVersion && Cases.Property.Setting("ONLINESDP_WRITE_CHECKPOINTS") == 1)
        {
            using OnlineSolver half = scenario.Run(7);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, Bytes(half));
        }

        using var loaded = OnlineSolver.Load(path, scenario.Problem, scenario.Options);
        Assert.Equal(7, loaded.Steps);
        Assert.Equal(version, File.ReadAllBytes(path).SkipWhile(letter => letter != '\n').ElementAt(1));
        Assert.Equal(loaded.LowerBound, loaded.GetDual().Value);
        Assert.InRange(loaded.LowerBound, loaded.FractionalCost / 100, loaded.FractionalCost);
        Resume(scenario, loaded);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Saving_and_looking_change_no_later_result(string kind)
    {
        var scenario = new Scenario(kind);
        using OnlineSolver alone = scenario.Run(Scenario.Steps);
        using OnlineSolver watched = scenario.Run(
            Scenario.Steps, solver => _ = (Bytes(solver), solver.Certify(), solver.Verify(), solver.GetDual(), solver.GetPacking()));
        Assert.Equal(alone.Solution, watched.Solution);
    }

    [Fact]
    public void Another_problem_or_policy_is_refused_and_the_file_is_untouched()
    {
        var scenario = new Scenario("factored-paper-integer");
        string path = Path.Combine(folder.FullName, "state");
        using OnlineSolver solver = scenario.Run(3);
        solver.Save(path);
        byte[] before = File.ReadAllBytes(path);

        AssertRefused("another problem", new Scenario("singular-lean").Problem, null);
        AssertRefused("another problem", scenario.Problem.WithDefaultUpper(1e6), null);
        AssertRefused("owned amounts", scenario.Problem.WithOwned([1, .. new double[scenario.Problem.Variables - 1]]), null);
        AssertRefused("paper policy", scenario.Problem, scenario.Options with { Policy = Policy.Lean });
        AssertRefused("seed 7", scenario.Problem, scenario.Options with { Seed = 8 });
        AssertRefused("integer rounding", scenario.Problem, scenario.Options with { Integer = false });
        Assert.Equal(before, File.ReadAllBytes(path));

        void AssertRefused(string words, CoveringProblem problem, SolverOptions? options) => Assert.Contains(
            words, Assert.Throws<CheckpointException>(() => OnlineSolver.Load(path, problem, options)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_save_that_fails_keeps_the_old_file()
    {
        var scenario = new Scenario("factored-lean");
        string path = Path.Combine(folder.FullName, "state");
        using OnlineSolver solver = scenario.Run(3);
        solver.Save(path);
        Assert.Equal(["state"], folder.GetFiles().Select(file => file.Name));

        scenario.Step(solver);
        using (new FileStream(path + ".partial", FileMode.Create, FileAccess.Write, FileShare.None))
        {
            Assert.ThrowsAny<IOException>(() => solver.Save(path));
        }

        using var loaded = OnlineSolver.Load(path, scenario.Problem);
        Assert.Equal(3, loaded.Steps);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static void Resume(Scenario scenario, OnlineSolver loaded)
    {
        double[] before = MemoryMarshal.Cast<byte, double>(loaded.CheckpointTag.Span).ToArray();
        Assert.Equal(before, loaded.Solution);
        while (loaded.Steps < Scenario.Steps)
        {
            scenario.Step(loaded);
            scenario.AssertCovered(loaded);
            Assert.All(before.Zip(loaded.Solution.ToArray()), pair => Assert.True(pair.First <= pair.Second));
            Assert.InRange(loaded.LowerBound, 0, loaded.FractionalCost);
            before = loaded.Solution.ToArray();
        }
    }
}
