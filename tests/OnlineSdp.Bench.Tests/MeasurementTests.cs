using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;
using OnlineSdp.Bench.SideBySide;

namespace OnlineSdp.Bench.Tests;

public sealed class MeasurementTests
{
    [Fact]
    public void The_baseline_covers_every_step_within_the_papers_bound()
    {
        // An even cycle is bipartite, so its optimum is its number of edges.
        const int Vertices = 12;
        using var plain = new PlainPaper(Vertices, Backend.Managed);
        Matrix<double> target = Matrix<double>.Build.Dense(Vertices, Vertices);
        for (int u = 0; u < Vertices; u++)
        {
            Vector<double> edge = Vector<double>.Build.Dense(Vertices);
            (edge[u], edge[(u + 1) % Vertices]) = (0.5, -0.5);
            target += edge.OuterProduct(edge);
            plain.AddEdge(u, (u + 1) % Vertices, 1);
            Matrix<double> slack = Matrix<double>.Build.DenseOfDiagonalArray(plain.Solution) - target;
            Assert.All(slack.Evd(Symmetricity.Symmetric).EigenValues, value => Assert.True(value.Real > -1e-12));
        }

        Assert.InRange(plain.Solution.Sum(), Vertices, 16 * Math.Log(2 * Vertices) * Vertices);
    }

    [Fact]
    public void A_curve_is_fitted_over_its_larger_sizes() =>
        Assert.Equal(2.5, new Curve("", [(1, 900), (2, 900), (4, 32), (16, 1024), (100, 100_000)]).Exponent, 1e-12);

    [Fact]
    public void A_curve_is_extended_along_its_last_two_points() => Assert.Equal(900, new Curve("", [(1, 7), (2, 4), (4, 16)]).Expected(30), 1e-9);

    [Theory]
    [InlineData(0.5, 100)]
    [InlineData(0.99, 198)]
    [InlineData(1, 200)]
    public void A_quantile_is_the_nearest_rank(double share, double expected) =>
        Assert.Equal(expected, Enumerable.Range(1, 200).Reverse().Select(k => (double)k).ToArray().Quantile(share));

    [Fact]
    public void Runs_are_repeated_only_while_there_is_time()
    {
        var times = new Queue<double>([0.3, 0.1, 0.2, 5, 7]);
        Assert.Equal(0.2, Repeats.Median(times.Dequeue, time => time, mostRuns: 3, withinSeconds: 1));
        Assert.Equal(5, Repeats.Median(times.Dequeue, time => time, mostRuns: 3, withinSeconds: 1));
        Assert.Single(times);
    }

    [Fact]
    public void An_optimum_is_found_by_its_files_and_its_kind_of_demands()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        File.WriteAllText(Path.Combine(folder.FullName, "optima.tsv"), "gset/G14.txt\t14\ngset/G1.txt\t1\n");
        File.WriteAllText(Path.Combine(folder.CreateSubdirectory("jobs").FullName, "optima.tsv"), "a.jsonl\tsum\t8\t9\na.jsonl\teach\t2\t3\n");
        var data = new PublicData(folder.FullName);

        Assert.Equal([1, 14, null, 9, 3, null], ((string[])["G1", "G14, shuffled", "G14, each", "a", "a, each", "b"]).Select(data.Optimum));
        Assert.Throws<SkippedException>(() => data["G1"]);
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_page_changes_only_between_the_sections_comments()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string page = Path.Combine(folder.FullName, "page.md");
        File.WriteAllText(page, "<!-- a -->\nold\n<!-- /a -->\ntext\n<!-- b -->\nkept\n<!-- /b -->\n");
        Pages.Update(folder.FullName, "a", "$1 new\n");

        Assert.Equal("<!-- a -->\n$1 new\n\n<!-- /a -->\ntext\n<!-- b -->\nkept\n<!-- /b -->\n", File.ReadAllText(page));
        Assert.Throws<BenchException>(() => Pages.Update(folder.FullName, "c", ""));
        folder.Delete(recursive: true);
    }
}
