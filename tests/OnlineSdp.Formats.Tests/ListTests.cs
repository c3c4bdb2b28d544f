using CsCheck;

namespace OnlineSdp.Formats.Tests;

public class ListTests
{
    private const string Banner = "%%MatrixMarket matrix ";

    [Theory]
    [InlineData(Samples.Graph, 4)]
    [InlineData("# a path\n4 3\n1.0 2 4 # first\n3 2 1.6e1\n\t3\t4\t1", 3)]
    [InlineData(Samples.MatrixMarket, 3)]
    [InlineData(Banner + "coordinate integer symmetric\n4 4 3\n1 2 4\n3 2 16\n3 4 1\n", 3)]
    [InlineData(Banner + "coordinate real general\n4 4 6\n2 1 4\n1 2 4\n3 2 16\n2 3 16\n4 3 1\n3 4 1\n", 3)]
    [InlineData(Banner + "coordinate real general\n4 4 3\n1 2 4\n2 3 16\n3 4 1\n", 3)]
    [InlineData(Banner + "array real symmetric\n4 4\n9\n4\n0\n0\n9\n16\n0\n9\n1\n9\n", 3)]
    [InlineData(Banner + "array real general\n4 4\n0\n4\n0\n0\n4\n0\n16\n0\n0\n16\n0\n1\n0\n0\n1\n0\n", 3)]
    public void A_graph_gives_a_quarter_of_its_Laplacian(string text, int steps)
    {
        Loaded graph = Loaded.From(text);
        Assert.Equal([1, -1, 0, 0, -1, 5, -4, 0, 0, -4, 4.25, -0.25, 0, 0, -0.25, 0.25], graph.Target.ToArray());
        Assert.Equal([1, 1, 1, 1], graph.Costs);
        Assert.Equal([new MatrixEntry(2, 2, 1)], graph.Problem.Matrix(2).Entries());
        Assert.Equal(steps, graph.Steps);
    }

    [Theory]
    [InlineData("2 1\n1 2\n")]
    [InlineData(" %%matrixmarket MATRIX Coordinate Pattern Symmetric\n\n2 2 1\n\n2 1\n")]
    public void An_edge_with_no_weight_has_weight_one(string text) => Assert.Equal([0.25, -0.25, -0.25, 0.25], Loaded.From(text).Target.ToArray());

    [Theory]
    [InlineData(Samples.OrLibrary, InputFormat.OrLibrary)]
    [InlineData("3 4\n2 1.5\n3 7\n2 1 3\n1 2\n3 4\n2 3\n", InputFormat.OrLibrary)]
    [InlineData("3 4\n2 1.5 3 7 2 1 3 1 2 3 4 2 3\n", InputFormat.OrLibrary)]
    [InlineData(Samples.Rail, InputFormat.Rail)]
    public void Set_cover_is_the_same_by_row_and_by_column(string text, InputFormat format)
    {
        Loaded cover = Loaded.From(text);
        Assert.Equal((format, 3), (cover.Format, cover.Steps));
        Assert.Equal([2, 1.5, 3, 7], cover.Costs);
        Assert.Equal([[0], [1, 2], [0, 2], [2]], Enumerable.Range(0, 4).Select(i => cover.Problem.Matrix(i).Entries().Select(e => e.Row).ToArray()));
        Assert.Equal([1, 0, 0, 0, 1, 0, 0, 0, 1], cover.Target.ToArray());
    }

    [Theory]
    [InlineData("3 3\n1 2 1\n2 3 1\n", 3, "declares 3 edges, but the file ends after 2")]
    [InlineData("3 1\n1 2 1\n2 3 1\n", 3, "declares 1 edges, but the file goes on")]
    [InlineData("3 2\n1 2 1\n0 2 1\n", 3, "outside 1 to 3")]
    [InlineData("3 2\n1 2 1\n2 3 -2\n", 3, "negative weight")]
    [InlineData("3 2\n1 2 1\n2 3 0,5\n", 3, "'0,5' is not a number")]
    [InlineData("4 3\n1 2 1\n2 3\n3 4 1\n", 3, "ends before the edge's weight")]
    [InlineData("4 3\n1 2 1\n2 3 1 1\n3 4 1\n", 3, "one word too many")]
    [InlineData("900000000 1\n1 2 1\n", 1, "limit")]
    [InlineData("2 4\n5 6 7 8\n1\n4\n2\n1\n", 6, "declares 2 elements and 4 sets, but the file ends")]
    [InlineData("1 4\n5 6 7 8\n1\n4\n2\n", 5, "goes on")]
    [InlineData("1 4\n5 6 7 8\n2\n4 4\n", 3, "4 twice")]
    [InlineData("1 4\n5 6 7 8\n2\n4 5\n", 4, "outside 1 to 4")]
    [InlineData("1 4\n5 -6 7 8\n1\n4\n", 2, "negative cost")]
    [InlineData("1 4\n5 1e300 7 8\n1\n4\n", 2, "cost")]
    [InlineData("3 2\n5 2 1 2\n6 2 2 4\n", 3, "outside 1 to 3")]
    [InlineData("1 3000000000\n5 6 7 8\n", 1, "limit")]
    [InlineData("2 2\n1 1 1\n2 1 2\n", 1, "--format graph or --format rail")]
    [InlineData(Banner + "coordinate pattern symmetric\n3 3 3\n2 1\n", 3, "declares 3 entries, but the file ends after 1")]
    [InlineData(Banner + "coordinate pattern symmetric\n3 3 1\n2 1\n3 1\n", 4, "goes on")]
    [InlineData(Banner + "coordinate pattern symmetric\n3 3 1\n2 1 5\n", 3, "one word too many")]
    [InlineData(Banner + "coordinate pattern symmetric\n3 3 2\n2 1\n1 2\n", 4, "repeats the one on line 3")]
    [InlineData(Banner + "coordinate pattern general\n3 3 2\n2 1\n2 1\n", 4, "repeats")]
    [InlineData(Banner + "coordinate pattern general\n3 3 3\n2 1\n3 1\n1 2\n", 4, "no mirror image")]
    [InlineData(Banner + "coordinate real general\n3 3 2\n2 1 1\n1 2 2\n", 4, "not symmetric")]
    [InlineData(Banner + "coordinate integer symmetric\n3 3 1\n2 1 1.5\n", 3, "declared integer")]
    [InlineData(Banner + "coordinate real general\n3 2 0\n", 2, "3 by 2")]
    [InlineData(Banner + "coordinate real skew-symmetric\n2 2 0\n", 2, "skew")]
    [InlineData(Banner + "coordinate complex hermitian\n2 2 0\n", 1, "complex")]
    [InlineData(Banner + "coordinate real\n2 2 0\n", 1, "Begin with")]
    [InlineData(Banner + "array real general\n2000000000 2000000000\n", 2, "limit")]
    public void A_bad_list_is_refused_with_its_cause(string text, int line, string words) => Loaded.Refused(() => Loaded.From(text), line, words);

    [Fact]
    public void A_named_format_settles_an_ambiguous_file()
    {
        const string Both = "2 2\n1 1 1\n2 1 2\n";
        Assert.Equal([1, 2], Loaded.From(Both, new ReadOptions { Format = InputFormat.Rail }).Costs);
        Assert.Equal([1, 1], Loaded.From(Both, new ReadOptions { Format = InputFormat.Graph }).Costs);
    }

    [Fact]
    public void A_small_list_is_never_taken_for_another_format()
    {
        int told = 0;
        Gen.Select(Gen.Int[2, 5], Gen.Int[1, 5], Gen.Int[0, 2], Gen.Int.Uniform).Check(
            5000,
            sizes =>
            {
                (string text, InputFormat format) = RandomList(sizes.Item1, sizes.Item2, sizes.Item3, new Random(sizes.Item4));
                try
                {
                    Assert.Equal(format, Loaded.From(text).Format);
                    told++;
                }
                catch (InputFormatException error)
                {
                    Assert.Contains("ambiguous", error.Message);
                }
            });
        Assert.InRange(told, 4750, 5000);
    }

    private static (string, InputFormat) RandomList(int m, int n, int kind, Random random)
    {
        int[][] holders =
            [.. Enumerable.Range(0, m).Select(_ => Enumerable.Range(1, n).OrderBy(_ => random.Next()).Take(random.Next(1, n + 1)).ToArray())];
        int[] costs = [.. Enumerable.Range(0, n).Select(_ => random.Next(1, 4))];
        int[] Members(int set) => [.. Enumerable.Range(1, m).Where(element => holders[element - 1].Contains(set))];
        IEnumerable<IEnumerable<int>> lines = kind switch
        {
            0 => costs.Select(weight => Enumerable.Range(1, m).OrderBy(_ => random.Next()).Take(2).Append(weight)),
            1 => [costs, .. holders.SelectMany(sets => new[] { [sets.Length], sets })],
            _ => costs.Select((cost, set) => (int[])[cost, Members(set + 1).Length, .. Members(set + 1)]),
        };
        return ($"{m} {n}\n{string.Join('\n', lines.Select(line => string.Join(' ', line)))}\n", InputFormat.Graph + kind);
    }
}
