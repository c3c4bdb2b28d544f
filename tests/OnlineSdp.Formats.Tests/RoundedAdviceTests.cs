using System.Globalization;
using System.Text.RegularExpressions;
using CsCheck;

namespace OnlineSdp.Formats.Tests;

/// <summary>A matrix that is refused as nearly semidefinite names an option, and giving that option gets the whole input accepted.</summary>
public class RoundedAdviceTests
{
    private const string Start = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"matrix": {"diagonal": [1, 1]}}}

        """;

    [Theory]
    [InlineData("""{"variable": {"name": "a", "matrix": {"dense": [[1, 0.0005], [0.0005, 0]]}}}""", "mend")]
    [InlineData("""{"variable": {"matrix": {"diagonal": {"index": [0, 1], "value": [1, -1e-17]}}}}""", "mend")]
    [InlineData("""{"variable": {"matrix": {"dense": [[1, 1.001], [1.001, 1]]}}}""", "tolerance")]
    [InlineData("""{"add": {"entries": [[0, 0, 1], [0, 1, 1e-4]]}}|{"require": {"entries": [[1, 1, 1], [0, 1, 0.02]]}}""", "mend")]
    [InlineData("""{"require": {"dense": [[1, 1.0001], [1.0001, 1]]}}|{"add": {"dense": [[1, 1.01], [1.01, 1]]}}""", "tolerance")]
    [InlineData("""{"target": {"dense": [[1, 0.001], [0.001, 0]]}}|{"target": {"dense": [[9, 0.001], [0.001, 0]]}}""", "mend")]
    [InlineData("""{"target": {"dense": [[2, 1], [1, 2]]}}|{"target": {"dense": [[2, 1.001], [1.001, 2]]}}""", "tolerance")]
    [InlineData("""{"target": {"diagonal": [2, 2]}}|{"target": {"diagonal": [3, 1.999]}}""", "tolerance")]
    [InlineData("""{"grow": {"rows": [[1.001, 0, 1]], "target": [0, 0, 0]}}""", "tolerance")]
    [InlineData("""{"add": {"diagonal": [1, 1]}}|{"grow": {"rows": [[0, 0, 1]], "target": [1.001, 0, 1]}}""", "tolerance")]
    public void The_advice_works_for_every_kind_of_line(string lines, string option) =>
        Assert.Equal(option, Follow(Start + lines.Replace('|', '\n')));

    [Theory]
    [InlineData("""{"variable": {"matrix": {"dense": [[1, 2], [2, 1]]}}}""")]
    [InlineData("""{"add": {"dense": [[1, 1], [1, 0]]}}""")]
    [InlineData("""{"add": {"diagonal": [1, -1]}}""")]
    public void A_matrix_that_is_plainly_indefinite_gets_no_advice_and_is_not_mended(string line)
    {
        Assert.DoesNotContain("--", Loaded.Refused(() => Loaded.From(Start + line), 3, "semidefinite").Message);
        Loaded.Refused(() => Loaded.From(Start + line, new ReadOptions { Mend = 1e-3 }), 3, "semidefinite");
    }

    [Fact]
    public void Coarse_mending_is_advised_together_with_the_tolerance_that_lessens_it()
    {
        const string Lines = """
            {"variable": {"matrix": {"dense": [[1, 1.002], [1.002, 1]]}}}
            {"variable": {"matrix": {"diagonal": [1, -1e-4]}}}
            """;
        Loaded.Refused(() => Loaded.From(Start + Lines), 3, "With --tolerance 0.05 as well");
        Assert.Equal([1, 1.002, 1.002, 1], Loaded.From(Start + Lines, new ReadOptions { Mend = 0.005, Tolerance = 0.05 }).Matrix(1));
    }

    [Fact]
    public void Mending_adds_little_more_than_is_needed_and_says_so()
    {
        const string Lines = """
            {"variable": {"matrix": {"dense": [[1, 0.001], [0.001, 0]]}}}
            {"variable": {"matrix": {"dense": [[1, 1], [1, 1]]}}}
            """;
        Loaded mended = Loaded.From(Start + Lines, new ReadOptions { Mend = 0.1 });
        Assert.InRange(mended.Matrix(1)[3], 0.99e-6, 2e-6);
        Assert.Equal([1, 0.001, 0.001], mended.Matrix(1)[..3]);
        Assert.Equal([1, 1, 1, 1], mended.Matrix(2));
        Assert.Contains("line 3: This matrix was mended", mended.Notes);
    }

    [Fact]
    public void The_advice_works_for_fixed_decimals_in_a_stream_and_in_SDPA()
    {
        var advised = new List<string?>();
        Gen.Select(Gen.Int[2, 6], Gen.Int[4, 8], Gen.Int.Uniform).Check(
            60,
            drawn =>
            {
                (int m, int decimals, Random random) = (drawn.Item1, drawn.Item2, new Random(drawn.Item3));
                int spread = random.Next(6);
                string[][][] matrices = [.. Enumerable.Range(0, 12).Select(_ => Rounded(m, decimals, spread, random))];
                string Line(int k) => k < 10 ? $"{{\"variable\": {{\"matrix\": {Dense(matrices[k])}}}}}\n" : $"{{\"add\": {Dense(matrices[k])}}}\n";
                advised.Add(Follow($"{{\"onlinesdp\": 1, \"dimension\": {m}}}\n" + string.Concat(Enumerable.Range(0, 12).Select(Line))));
                advised.Add(Follow(Targets(m, decimals, spread, random)));
                string body = string.Concat(matrices.SelectMany(matrix => matrix).Select(row => $"{{{string.Join(',', row)}}}\n"));
                advised.Add(Follow($"11\n1\n{m}\n1 1 1 1 1 1 1 1 1 1 1\n{body}"));
            });
        Assert.InRange(advised.Count(option => option == "mend"), 20, 160);
        Assert.InRange(advised.Count(option => option == "tolerance"), 10, 160);
    }

    private static string[][] Rounded(int m, int decimals, int spread, Random random) => Rounded([Draw(m, spread, random)], decimals);

    private static string[][] Rounded(double[][] factors, int decimals) =>
    [
        .. factors[0].Select((_, i) => factors[0]
            .Select((_, j) => factors.Sum(g => g[i] * g[j]).ToString($"F{decimals}", CultureInfo.InvariantCulture)).ToArray()),
    ];

    private static double[] Draw(int m, int spread, Random random) =>
        [1, .. Enumerable.Range(1, m - 1).Select(j => (random.NextDouble() - 0.5) * Math.Pow(10, -spread * j / (m - 1.0)))];

    private static string Dense(string[][] rows) => $"{{\"dense\": [{string.Join(',', rows.Select(row => $"[{string.Join(',', row)}]"))}]}}";

    /// <summary>Each target is the one before and a term of rank one, so their difference is as indefinite as the rounding.</summary>
    private static string Targets(int m, int decimals, int spread, Random random)
    {
        double[][] factors = [.. Enumerable.Range(0, 10).Select(_ => Draw(m, spread, random))];
        string unit = $"{{\"diagonal\": [{string.Join(',', Enumerable.Repeat(1, m))}]}}";
        return $"{{\"onlinesdp\": 1, \"dimension\": {m}}}\n{{\"variable\": {{\"matrix\": {unit}}}}}\n"
            + string.Concat(Enumerable.Range(1, 10).Select(count => $"{{\"target\": {Dense(Rounded(factors[..count], decimals))}}}\n"));
    }

    /// <summary>The option that the refusal named, after reading with it; null if the input is accepted as it is.</summary>
    private static string? Follow(string text)
    {
        if (Record.Exception(() => Loaded.From(text)) is not { } refusal)
        {
            return null;
        }

        Match advice = Regex.Match(refusal.Message, @"rounded.*? --(mend|tolerance) ([-+.e\d]*\d)");
        Assert.True(advice.Success, refusal.Message);
        double value = double.Parse(advice.Groups[2].Value, CultureInfo.InvariantCulture);
        Loaded.From(text, advice.Groups[1].Value == "mend" ? new ReadOptions { Mend = value } : new ReadOptions { Tolerance = value });
        if (refusal.Message.Contains("--tolerance 0.05 as well", StringComparison.Ordinal))
        {
            Loaded.From(text, new ReadOptions { Mend = value, Tolerance = 0.05 });
        }

        return advice.Groups[1].Value;
    }
}
