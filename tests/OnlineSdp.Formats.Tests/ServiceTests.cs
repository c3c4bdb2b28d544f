using System.Text;

namespace OnlineSdp.Formats.Tests;

/// <summary>Owned amounts, variables between steps, and quotes.</summary>
public class ServiceTests
{
    private const string Start = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"matrix": {"diagonal": [1, 1]}}}
        {"add": {"diagonal": [1, 1]}}

        """;

    private const string Owning = "x,Owned,y,upper\n1,2.5,0,3\n0,,1,\n";

    [Fact]
    public void Late_variables_join_the_problem_and_quotes_change_nothing()
    {
        var all = Loaded.From(Samples.Service, new ReadOptions { DefaultUpper = 7 });
        var plain = Loaded.From(string.Join('\n', Samples.Service.Split('\n').Where(line => !line.Contains("quote"))), new() { DefaultUpper = 7 });
        Assert.Equal([1.5, 0.25, 0], all.Problem.Owned);
        Assert.Equal([9, 7, 7], all.Bounds);
        Assert.Equal((3, "late", plain.Fingerprint), (all.Steps, all.Names[1], all.Fingerprint));
        all.AssertSameAs(plain);
    }

    [Theory]
    [InlineData("\"cost\": 3", "\"cost\": 4")]
    [InlineData("0.25", "0.5")]
    [InlineData("[[0, 1, 2]]", "[[0, 1, 3]]")]
    public void A_late_variable_is_part_of_the_fingerprint(string old, string changed) =>
        Assert.NotEqual(Loaded.From(Samples.Service).Fingerprint, Loaded.From(Samples.Service.Replace(old, changed)).Fingerprint);

    [Fact]
    public void A_loop_that_knows_only_steps_solves_such_a_stream()
    {
        using InstanceReader reader = Open(Samples.Service);
        using var solver = new OnlineSolver(reader.Problem);
        string kinds = "";
        while (reader.Read())
        {
            StepResult result = reader.ApplyTo(solver);
            Assert.Equal((StepStatus.Covered, solver.Steps, solver.Cost), (result.Status, result.Step, result.Cost));
            kinds += reader.Kind.ToString()[0];
        }

        Assert.Equal(("QSVQQSSVQ", 3, true), (kinds, solver.Variables, solver.Certify()));
    }

    [Fact]
    public void A_quote_is_mended_as_its_step_is_and_leaves_the_mending_alone()
    {
        const string Step = """{"add": {"dense": [[1, 1.001], [1.001, 1]]}}""", Last = "\n{\"target\": {\"diagonal\": [9, 9]}}";
        var options = new ReadOptions { Mend = 0.01 };
        string quoted = $"{Start}{{\"quote\": {Step}}}\n{Step}{Last}";
        Loaded.From(quoted, options).AssertSameAs(Loaded.From(Start + Step + Last, options));

        using InstanceReader reader = Open(quoted, options);
        using var solver = new OnlineSolver(reader.Problem);
        Assert.True(reader.Read() && reader.ApplyTo(solver).Step == 1 && reader.Read());
        double cost = reader.Quote(solver).Result.Cost;
        Assert.True(reader.Read());
        Assert.Equal(cost, reader.ApplyTo(solver).Cost);
    }

    [Theory]
    [InlineData("""{"variable": {"owned": -1, "matrix": {"diagonal": [1, 1]}}}""", "owned amount is -1")]
    [InlineData("""{"variable": {"owned": 3, "upper": 2, "matrix": {"diagonal": [1, 1]}}}""", "from 0 to 2")]
    [InlineData("""{"variable": {"owned": "all", "matrix": {"diagonal": [1, 1]}}}""", "the owned amount")]
    [InlineData("""{"variable": {"matrix": {"dense": [[1, 1.001], [1.001, 1]]}}}""", "--tolerance")]
    [InlineData("""{"quote": {"variable": {"matrix": {"diagonal": [1, 1]}}}}""", "not known here")]
    [InlineData("""{"quote": {"quote": {"add": {"diagonal": [1, 1]}}}}""", "not known here")]
    [InlineData("""{"quote": {"add": {"diagonal": [1, 1]}, "require": {"diagonal": [1, 1]}}}""", "the quote has a second key")]
    [InlineData("""{"quote": {}}""", "the quote is empty")]
    public void A_bad_line_is_refused_at_its_place_before_a_step_or_after(string line, string words)
    {
        Loaded.Refused(() => Loaded.From(Start + line), 4, words);
        Loaded.Refused(() => Loaded.From(Start.Split('\n')[0] + "\n" + line + "\n" + Start.Split('\n')[2]), 2, words);
    }

    [Theory]
    [InlineData("y,x\n2,1\n")]
    [InlineData("1,2\n")]
    [InlineData("%%MatrixMarket matrix array real general\n1 2\n1\n2\n")]
    public void A_column_that_only_the_candidates_have_is_what_is_owned(string demands)
    {
        var read = Loaded.FromTables(Owning, demands);
        Assert.Equal([2.5, 0], read.Problem.Owned);
        Assert.Equal([0, 0, 0, 1], read.Matrix(1));
        Assert.Equal([1, 2, 2, 4], read.Target.ToArray());
    }

    [Theory]
    [InlineData("owned,x\n2,1\n")]
    [InlineData("1,2\n")]
    public void A_column_that_the_demands_have_too_stays_a_coordinate(string demands)
    {
        var read = Loaded.FromTables("x,owned\n1,-3\n0,1\n", demands);
        Assert.Equal([0, 0], read.Problem.Owned);
        Assert.Equal([1, -3, -3, 9], read.Matrix(0));
        Assert.Equal([1, 2, 2, 4], read.Target.ToArray());
        Assert.Contains("as a coordinate", read.Notes, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Owning, "x,y,owned\n1,2,3\n", 3, "the cell is empty")]
    [InlineData("x,owned\n1,0\n1,-2\n", "x\n1\n", 3, "owned amount is -2")]
    [InlineData("x,owned\n1,9\n", "x\n1\n", 2, "from 0 to 5")]
    [InlineData("x,owned\n1,0\n1,some\n", "x\n1\n", 3, "column")]
    public void A_bad_owned_cell_is_refused_in_the_candidates(string candidates, string demands, int line, string words) =>
        Assert.Equal("candidates", Loaded.Refused(() => Loaded.FromTables(candidates, demands, new() { DefaultUpper = 5 }), line, words).File);

    private static InstanceReader Open(string text, ReadOptions? options = null) =>
        InstanceReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "input", options);
}
