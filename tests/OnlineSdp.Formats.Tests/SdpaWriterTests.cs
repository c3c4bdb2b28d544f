using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;

namespace OnlineSdp.Formats.Tests;

public class SdpaWriterTests
{
    internal static string Export(Loaded loaded, bool omitNonNegativity = false) => Export(loaded.Problem, loaded.Target, omitNonNegativity);

    [Fact]
    public void Blocks_are_kept_and_bounds_come_last() => Assert.Equal(
        "2\n3\n2 -1 -3\n1.5 2\n0 1 1 1 2\n0 1 1 2 -0.5\n0 1 2 2 1\n0 2 1 1 0.25\n0 3 3 3 -4\n"
        + "1 1 1 1 1\n1 2 1 1 1\n1 3 1 1 1\n2 1 1 1 1\n2 1 1 2 1\n2 1 2 2 4\n2 3 2 2 1\n2 3 3 3 -1\n",
        Export(Loaded.From(Samples.Sdpa)));

    [Fact]
    public void A_diagonal_problem_is_a_diagonal_block_and_x_at_least_zero_can_be_left_out()
    {
        Assert.StartsWith("4\n2\n-3 -4\n", Export(Loaded.From(Samples.OrLibrary)));
        Assert.StartsWith("4\n1\n4\n", Export(Loaded.From(Samples.Graph), omitNonNegativity: true));
    }

    [Fact]
    public void What_is_written_reads_back_to_the_same_problem() => Gen.Int.Uniform.Check(
        300,
        seed =>
        {
            var random = new Random(seed);
            CoveringProblem problem = RandomInstances.Problem(random);
            SymmetricMatrix target = RandomInstances.Matrix(random, problem.Dimension);
            Loaded back = Loaded.From(Export(problem, target, omitNonNegativity: false));
            RandomInstances.AssertSame(problem, back.Problem);
            Assert.Equal(target.ToArray(), back.Target.ToArray(), RandomInstances.Close);
        });

    // The first variable is cheaper but stops at 1, and leaves [[3, 1], [1, 3]], of top eigenvalue 4, to the second. The third is zero.
    [Theory]
    [InlineData("csdp", "in.dat-s", @"Dual objective value: *(\S+)", 13)]
    [InlineData("dsdp5", "in.dat-s", @"DSDP Solution: *(\S+)", -13)]
    [InlineData("sdpa", "in.dat-s out", @"objValPrimal *= *(\S+)", 13)]
    public void Offline_solvers_find_the_optimum_of_what_is_written(string program, string arguments, string pattern, double optimum)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Surroundings.Require(folders.Any(folder => File.Exists(Path.Combine(folder, program))), $"{program} is not installed.");
        var builder = new CoveringProblemBuilder(3);
        builder.Add(SymmetricMatrix.Diagonal([1, 1, 1]), cost: 1, upper: 1);
        builder.Add(SymmetricMatrix.Diagonal([1, 1, 1]), cost: 3);
        builder.Add(SymmetricMatrix.Diagonal([0, 0, 0]), cost: 1e-3);
        DirectoryInfo scratch = Directory.CreateTempSubdirectory();
        try
        {
            foreach (bool omit in new[] { false, true })
            {
                SymmetricMatrix target = SymmetricMatrix.Dense(3, [4, 1, 0, 1, 4, 0, 0, 0, 2]);
                CoveringProblem problem = omit ? builder.Build().WithDefaultUpper(100) : builder.Build();
                File.WriteAllText(Path.Combine(scratch.FullName, "in.dat-s"), Export(problem, target, omit));
                var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = scratch.FullName, RedirectStandardOutput = true };
                using Process solver = Process.Start(start)!;
                string output = solver.StandardOutput.ReadToEnd();
                solver.WaitForExit();
                Assert.Matches(pattern, output);
                Assert.Equal(optimum, double.Parse(Regex.Match(output, pattern).Groups[1].Value, CultureInfo.InvariantCulture), 1e-4);
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    [Fact]
    public void A_separate_demand_repeats_only_the_blocks_that_it_touches()
    {
        CoveringProblem graph = Loaded.From(Samples.Graph).Problem;
        SymmetricMatrix zero = SymmetricMatrix.Diagonal([0, 0, 0, 0]);
        Assert.Equal(
            "4\n3\n2 -1 -4\n1 1 1 1\n0 1 1 1 1\n0 1 1 2 -2\n0 1 2 2 4\n0 2 1 1 3\n"
            + "1 3 1 1 1\n2 1 1 1 1\n2 3 2 2 1\n3 3 3 3 1\n4 1 2 2 1\n4 2 1 1 1\n4 3 4 4 1\n",
            Export(graph, zero, [SymmetricMatrix.Factored(4, [0, 1, 0, -2]), zero, SymmetricMatrix.Diagonal([0, 0, 0, 3])]));
    }

    [Fact]
    public void What_is_written_has_the_load_of_the_worst_demand() => Gen.Int.Uniform.Check(
        100,
        seed =>
        {
            var random = new Random(seed);
            CoveringProblem drawn = RandomInstances.Problem(random);
            var builder = new CoveringProblemBuilder(drawn.Dimension);
            builder.Add(SymmetricMatrix.Diagonal([.. Enumerable.Repeat(1.0, drawn.Dimension)]));
            Enumerable.Range(0, drawn.Variables).ToList().ForEach(i => builder.Add(drawn.Matrix(i)));
            using var given = new OfflineInstance(builder.Build(), Backend.Managed);
            for (int k = random.Next(5); k >= 0; k--)
            {
                Action<SymmetricMatrix> take = random.Next(4) == 0 ? given.Add : given.Require;
                take(RandomInstances.Matrix(random, drawn.Dimension));
            }

            Loaded back = Loaded.From(Export(given.Problem, given.Target, given.Required));
            using var summed = new OfflineInstance(back.Problem, Backend.Managed);
            summed.Raise(back.Target);
            double[] x = [.. Enumerable.Range(0, builder.Count).Select(_ => 0.1 + random.NextDouble())];
            Assert.Equal(given.Verify(x).Load, summed.Verify(x).Load, 1e-9);
        });

    [Fact]
    public void Demands_that_would_fill_a_disk_are_refused_before_anything_is_written()
    {
        var builder = new CoveringProblemBuilder(500);
        SymmetricMatrix full = SymmetricMatrix.Factored(500, [.. Enumerable.Repeat(1.0, 500)]);
        builder.Add(full);
        using var output = new MemoryStream();
        var error = Assert.Throws<CoveringInputException>(
            () => SdpaWriter.Write(output, builder.Build(), full, [.. Enumerable.Repeat(full, 1000)], omitNonNegativity: false));
        Assert.Contains("the first 400 of these 1000", error.Message);
        Assert.Equal(0, output.Length);
    }

    [Fact]
    public void A_sparse_problem_past_the_dense_limit_is_written_and_read_back()
    {
        int vertices = Limits.MaxMatrixDimension + 1000;
        Loaded path = Loaded.From($"{vertices} {vertices - 1}\n" + string.Concat(Enumerable.Range(1, vertices - 1).Select(v => $"{v} {v + 1} 4\n")));
        Assert.Equal(path.Target.Entries(), Loaded.From(Export(path)).Target.Entries());
        Assert.Equal(2 * vertices - 1, path.Target.Entries().Count());
    }

    [Fact]
    public void What_SDPA_cannot_express_is_refused()
    {
        Assert.Throws<CoveringInputException>(() => Export(Loaded.From(Samples.Graph).Problem, SymmetricMatrix.Diagonal([1]), false));
        Assert.Throws<CoveringInputException>(() => Export(new CoveringProblemBuilder(1).Build(), SymmetricMatrix.Diagonal([1]), false));
    }

    private static string Export(CoveringProblem problem, SymmetricMatrix target, IReadOnlyList<SymmetricMatrix> required)
    {
        using var output = new MemoryStream();
        SdpaWriter.Write(output, problem, target, required, omitNonNegativity: false);
        return Encoding.UTF8.GetString(output.ToArray());
    }

    private static string Export(CoveringProblem problem, SymmetricMatrix target, bool omitNonNegativity)
    {
        using var output = new MemoryStream();
        SdpaWriter.Write(output, problem, target, omitNonNegativity);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
