namespace OnlineSdp.Cli.Tests;

public sealed class AdviceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_result_or_a_list_reaches_the_solver_with_its_trust()
    {
        string stream = Tool.Generate("factored 400 12 12");
        Tool.Outcome plan = Plan(stream), plain = Solve(stream), advised = Solve(stream, "--advice", scratch["advice"]);
        Assert.NotEqual(plain.X, advised.X);
        Assert.Equal(ByLibrary(stream, plan.X, OnlineSolver.DefaultTrust), advised.X);
        Assert.Equal(ByLibrary(stream, plan.X, 0.9), Solve(stream, "--advice", scratch["advice"], "--trust", "0.9").X);
        Assert.Equal(plain.X, Solve(stream, "--advice", scratch["advice"], "--trust", "0").X);
        Assert.Equal(advised.X, Solve(stream, "--advice", scratch.Write("list", plan.Json.GetProperty("x").GetRawText())).X);
    }

    [Fact]
    public void Advice_survives_a_checkpoint_and_giving_it_again_changes_nothing()
    {
        string stream = Tool.Generate("factored 400 12 12");
        Plan(stream);
        double[] Resumed(params string[] again)
        {
            File.Delete(scratch["state"]);
            Solve(Streams.Beginning(stream, 0), "--advice", scratch["advice"], "--checkpoint", scratch["state"]);
            Solve(Streams.Beginning(stream, 6), "--checkpoint", scratch["state"]);
            return Solve(stream, ["--checkpoint", scratch["state"], .. again]).X;
        }

        double[] kept = Resumed();
        Assert.Equal(kept, Resumed("--advice", scratch["advice"]));
        Assert.NotEqual(kept, Resumed("--advice", scratch["advice"], "--trust", "0"));
    }

    [Fact]
    public void Advice_reaches_variables_that_come_after_the_first_step()
    {
        string[] lines = Tool.Generate("factored 400 12 12").Split('\n');
        string stream = string.Join('\n', [.. lines[..2], """{"add": {"factors": []}}""", .. lines[2..]]), file = scratch.Write("in", stream);
        double[] expected = ByLibrary(stream, Plan(stream).X, 1);
        Assert.Equal(expected, Tool.Run("solve", file, "--json", "--advice", scratch["advice"], "--trust", "1").Expect(0).X);
        Tool.Run("solve", file, "--advice", scratch.Write("long", $"[{string.Join(',', new int[401])}]")).ExpectRefusal("401 values", "400 in all");
        Tool.Feed(stream, "solve", "-", "--advice", scratch["advice"]).ExpectRefusal("400 values", "1 variable", "as a file");
    }

    [Theory]
    [InlineData("[1]", "1 value")]
    [InlineData("[1, 2, 3]", "3 values")]
    [InlineData("{\"x\": [1, -2]}", "x[1] (north) is -2")]
    [InlineData("[1e999, 1]", "x[0]")]
    [InlineData("[1, null]", "x[1]")]
    [InlineData("[1, NaN]", "finite")]
    public void Bad_advice_is_refused_by_name_and_leaves_no_checkpoint(string advice, string words)
    {
        Tool.Feed(Streams.Axes, "solve", "-", "--advice", scratch.Write("a", advice), "--checkpoint", scratch["state"])
            .ExpectRefusal(scratch["a"], "advice", words);
        Assert.Equal(["a"], scratch.Names);
    }

    [Theory]
    [InlineData("--trust 0.5", "--advice")]
    [InlineData("--advice FILE --trust 1.5", "from 0 to 1")]
    [InlineData("--advice FILE --policy paper", "takes no advice")]
    [InlineData("--advice FILE --dual FILE", "would overwrite the advice")]
    [InlineData("--advice -", "standard input")]
    public void Bad_options_are_refused(string options, string words) =>
        Tool.Feed(Streams.Axes, ["solve", "-", .. Tool.Words(options).Select(word => word == "FILE" ? scratch.Write("a", "[4, 1]") : word)])
            .ExpectRefusal(words);

    /// <summary>Advises as soon as all the variables are there.</summary>
    private static double[] ByLibrary(string stream, double[] advice, double trust)
    {
        using var reader = Formats.InstanceReader.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(stream)), "stream");
        using var solver = new OnlineSolver(reader.Problem);
        while (solver.Variables < advice.Length && reader.Read())
        {
            reader.ApplyTo(solver);
        }

        solver.Advise(advice, trust);
        while (reader.Read())
        {
            reader.ApplyTo(solver);
        }

        return solver.Solution.ToArray();
    }

    private static Tool.Outcome Solve(string stream, params string[] options) => Tool.Feed(stream, ["solve", "-", "--json", .. options]).Expect(0);

    private Tool.Outcome Plan(string stream)
    {
        Tool.Outcome plan = Tool.Feed(stream, "plan", "-", "--json").Expect(0);
        scratch.Write("advice", plan.Output);
        return plan;
    }
}
