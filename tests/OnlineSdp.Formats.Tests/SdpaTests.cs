namespace OnlineSdp.Formats.Tests;

public class SdpaTests
{
    private const string Head = "2\n2\n2 -1\n1 1\n";

    [Fact]
    public void Blocks_lie_along_the_diagonal_and_a_box_becomes_a_bound()
    {
        Loaded sdpa = Loaded.From(Samples.Sdpa);
        Assert.Equal([1.5, 2], sdpa.Costs);
        Assert.Equal([double.PositiveInfinity, 4], sdpa.Bounds);
        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0, 1], sdpa.Matrix(0));
        Assert.Equal([1, 1, 0, 1, 4, 0, 0, 0, 0], sdpa.Matrix(1));
        Assert.Equal([2, -0.5, 0, -0.5, 1, 0, 0, 0, 0.25], sdpa.Target.ToArray());
        Assert.Contains("1 of the 4 rows", sdpa.Notes);
    }

    [Theory]
    [InlineData("2\n1\n1\n3 4\n")]
    [InlineData("* a comment\n2=mDIM\n1=nBLOCK\n(1)=bLOCKsTRUCT\n{+3.0,+4.0}\n")]
    [InlineData("{2}\n1 block\n-1\n3\n4 = costs\n")]
    public void Headers_are_read_in_every_style(string header)
    {
        Loaded sdpa = Loaded.From(header + "2,1,1,1,6\n0 1 1 1 5\n");
        Assert.Equal([3, 4], sdpa.Costs);
        Assert.Equal([[0], [6], [5]], new[] { sdpa.Matrix(0), sdpa.Matrix(1), sdpa.Target.ToArray() });
    }

    [Fact]
    public void The_tightest_box_holds_in_any_block()
    {
        Loaded sdpa = Loaded.From("2\n2\n3 1\n1 1\n0 1 1 1 -6\n0 1 2 2 1\n0 1 3 3 -5\n1 1 1 1 -2\n1 1 2 2 1\n1 1 3 3 -1\n2 2 1 1 -1\n");
        Assert.Equal([3, 0], sdpa.Bounds);
        Assert.Equal([1], sdpa.Target.ToArray());
    }

    [Theory]
    [InlineData(Head + "1 1 1 1 1\n2 1 2 2 -3\n1 1 2 2 1\n", 6, "matrix 2, block 1 is not positive semidefinite: its diagonal entry (2, 2) is -3")]
    [InlineData(Head + "1 1 1 1 1\n1 2 1 1 -1\n2 2 1 1 -1\n0 2 1 1 -4\n", 6, "matrix 1, block 2")]
    [InlineData(Head + "1 2 1 1 -1\n0 2 1 1 4\n", 5, "matrix 1, block 2")]
    [InlineData(Head + "1 1 1 1 1\n1 2 1 1 1\n0 2 1 1 -4\n", 7, "matrix 0, block 2")]
    [InlineData(Head + "1 1 1 1 1\n1 1 1 2 1\n", 6, "entry (1, 2) is 1, and the diagonal allows a size of at most 0")]
    [InlineData(
        "1\n2\n1 3\n1\n1 1 1 1 1\n0 2 1 1 1\n0 2 2 2 1\n0 2 3 3 1\n0 2 1 2 -1\n0 2 1 3 -1\n0 2 2 3 -1\n",
        6,
        "block 2 is not positive semidefinite: it has a negative eigenvalue")]
    [InlineData("2\n1\n1\n1 -2\n1 1 1 1 1\n", 4, "matrix 2 has the negative cost -2")]
    [InlineData(Head + "0 1 1 2 1\n1 1 1 1 1\n0 1 2 1 1\n", 7, "repeats the one on line 5")]
    [InlineData("1\n1\n-2\n1\n1 1 1 2 1\n", 5, "declared diagonal")]
    [InlineData(Head + "1 1 1 1 1\n2 1 1 1 1e300\n", 6, "Matrix 2 is refused")]
    [InlineData(Head + "3 1 1 1 1\n", 5, "matrices 0 to 2")]
    [InlineData(Head + "1 3 1 1 1\n", 5, "the block is 3")]
    [InlineData(Head + "1 2 2 2 1\n", 5, "outside 1 to 1")]
    [InlineData(Head + "1 1 1 1\n", 5, "ends before the value")]
    [InlineData(Head + "1 1 1 1 1,5\n", 5, "one word too many")]
    [InlineData("2\n1\n2 2\n1 1\n", 3, "declares 1 blocks")]
    [InlineData("2\n1\n2\n1 1 1\n", 4, "declares 2 variables")]
    [InlineData("3\n1\n2\n1 1\n1 1 1 1 1\n", 5, "declares 3 variables")]
    [InlineData("6\n1\n2\n1\n0 1 1 1 1\n1 1 1 1 1\n", 4, "declares 6 costs but gives 1")]
    [InlineData("2\n1\n0\n1 1\n", 3, "size zero")]
    [InlineData("2\n1\n", 2, "ends before the block sizes")]
    [InlineData("1\n1\n1999999999\n1\n", 3, "limit")]
    [InlineData("1\n1\n2\n1\n{{1, 2}, {3, 1}}\n{{1, 0}, {0, 1}}\n", 5, "Matrix 0, block 1 is not symmetric")]
    [InlineData("1\n1\n2\n1\n{{1, 0}, {0, 1}}\n{{1, 0}, {0}}\n", 6, "have 8 numbers, but the file ends after 7")]
    [InlineData("1\n1\n2\n1\n{{1, 0}, {0, 1}}\n{{1, 0}, {0, 1}}\n{1}\n", 7, "goes on")]
    [InlineData("1\n1\n90000\n1\n{{1, 0}, {0, 1}}\n", 5, "ends after 4")]
    [InlineData("1\n1\n2\n1\n0 1 1 1 -1\n0 1 1 2 1\n0 1 2 2 -3\n1 1 2 2 1\n", 7, "diagonal entry (2, 2) is -2")]
    [InlineData("99999999\n1\n1\n1\n", 4, "gives 1")]
    public void A_bad_file_is_refused_with_its_cause(string text, int line, string words) => Loaded.Refused(() => Loaded.From(text), line, words);

    [Theory]
    [InlineData("{ { {2, 1}, {1, 2} } {3, 0} }\n{ { {1, 0}, {0, 0} } {1, 1} }\n{ { {0, 0}, {0, 1} } {0, 5} }\n")]
    [InlineData("{\n{ {2, 1},\n {1, 2} }\n{3, 0}\n}\n{\n{ {1, 0},\n {0, 0} }\n{1, 1}\n}\n{\n{ {0, 0},\n {0, 1} }\n{0, 5}\n}\n")]
    [InlineData("2 1\n1 2\n3 0\n* F1\n1 0\n0 0\n1 1\n\n0 0\n0 1\n0 5\n")]
    [InlineData("2 1 1 2 3 0 1 0 0 0 1 1 0 0 0 1 0 5")]
    public void The_dense_layout_is_read_with_or_without_braces(string body) => Loaded.From("2\n2\n2 -2\n1 3\n" + body).AssertSameAs(
        Loaded.From("2\n2\n2 -2\n1 3\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n0 2 1 1 3\n1 1 1 1 1\n1 2 1 1 1\n1 2 2 2 1\n2 1 2 2 1\n2 2 2 2 5\n"));

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    public void Dense_rows_are_not_taken_for_entries(int size)
    {
        string Matrix(int diagonal) => string.Concat(
            Enumerable.Range(0, size).Select(i => string.Join(' ', Enumerable.Range(0, size).Select(j => i == j ? diagonal : 1)) + "\n"));
        Loaded dense = Loaded.From($"1\n1\n{size}\n1\n{Matrix(2)}{Matrix(3)}");
        Assert.Equal((size * (size + 1), size * (size + 2)), (dense.Target.ToArray().Sum(), dense.Matrix(0).Sum()));
    }

    [Theory]
    [InlineData("2\n-2 2\n1 1\n0 2 1 2 1\n0 2 1 1 2\n0 2 2 2 2\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1\n2 2 2 2 1\n")]
    [InlineData("3\n1 2 1\n1 1\n0 2 1 2 1\n0 2 1 1 2\n0 2 2 2 2\n1 1 1 1 1\n1 2 1 1 1\n2 3 1 1 4\n2 2 2 2 1\n")]
    [InlineData("1\n4\n1 1\n0 1 2 4 1\n0 1 2 2 2\n0 1 4 4 2\n1 1 1 1 1\n1 1 2 2 1\n2 1 3 3 1\n2 1 4 4 1\n")]
    public void A_sign_is_no_coordinate_in_any_block(string text)
    {
        Loaded sdpa = Loaded.From("2\n" + text);
        Assert.Equal([[2, 1, 1, 2], [1, 0, 0, 0], [0, 0, 0, 1]], new[] { sdpa.Target.ToArray(), sdpa.Matrix(0), sdpa.Matrix(1) });
        Assert.DoesNotContain("was added", sdpa.Notes);
    }

    [Fact]
    public void Many_candidates_with_their_signs_first_keep_their_small_dimension()
    {
        const int Count = 47_000;
        string body = string.Concat(Enumerable.Range(1, Count).Select(i => $"{i} 1 {i} {i} 1\n{i} 2 1 1 1\n{i} 2 1 2 {i % 3}\n{i} 2 2 2 4\n"));
        Loaded sdpa = Loaded.From($"{Count}\n2\n-{Count} 2\n{string.Join(' ', Enumerable.Repeat(1, Count))}\n0 2 1 1 1\n{body}");
        Assert.Equal((Count, 2), (sdpa.Problem.Variables, sdpa.Problem.Dimension));
    }

    [Theory]
    [InlineData("0 1 1 1 3\n1 1 1 1 1\n1 1 2 2 1\n2 1 2 2 1\n", true)]
    [InlineData("0 1 1 1 3\n1 1 1 1 1\n", true)]
    [InlineData("0 1 1 1 3\n0 1 1 2 1\n0 1 2 2 1\n1 1 1 1 1\n2 1 2 2 1\n", false)]
    public void A_sign_that_the_file_does_not_imply_is_noted(string body, bool noted) =>
        Assert.Equal(noted, Loaded.From("2\n1\n2\n1 1\n" + body).Notes.Contains("x >= 0 was added", StringComparison.Ordinal));

    // Rows 1 and 4 are constant. With C = [[4, 2], [2, 2]] and loads F = [[2, 0], [4, 6]], the demand is F C⁻¹ Fᵀ.
    [Theory]
    [InlineData("0 1 1 1 -4\n0 1 1 2 2\n0 1 1 3 4\n", new double[] { 1, 2, 2, 4 }, 3)]
    [InlineData("0 1 1 1 -4\n0 1 1 2 2\n0 1 1 3 4\n0 1 2 2 1\n0 1 3 3 3\n0 1 4 4 -7\n", new double[] { 2, 2, 2, 7 }, 2)]
    [InlineData("0 1 1 1 -4\n0 1 1 4 -2\n0 1 4 4 -2\n0 1 1 2 2\n0 1 1 3 4\n0 1 3 4 6\n", new double[] { 2, -2, -2, 20 }, 2)]
    public void Constant_rows_are_removed_by_a_Schur_complement(string target, double[] expected, int dimension)
    {
        Loaded truss = Loaded.From("1\n1\n4\n1\n1 1 2 2 1\n1 1 2 3 0.5\n1 1 3 3 1\n" + target);
        double[] all = truss.Target.ToArray();
        Assert.Equal(dimension, truss.Problem.Dimension);
        Assert.Equal(expected, [all[0], all[1], all[dimension], all[dimension + 1]], RandomInstances.Close);
        Assert.Contains("Schur complement", truss.Notes);
    }

    [Fact]
    public void An_integer_section_is_noted() =>
        Assert.Contains("line 6: The section '*INTEGER'", Loaded.From(Head + "1 1 1 1 1\n*INTEGER\n*1\n").Notes);
}
