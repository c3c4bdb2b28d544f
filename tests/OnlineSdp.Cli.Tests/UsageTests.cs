namespace OnlineSdp.Cli.Tests;

public sealed class UsageTests
{
    [Theory]
    [InlineData("", "solve, plan, verify")]
    [InlineData("slove x", "slove")]
    [InlineData("solve", "Give a FILE")]
    [InlineData("solve a b", "one FILE")]
    [InlineData("solve - --jsno", "no option --jsno")]
    [InlineData("solve nowhere.jsonl", "nowhere.jsonl: There is no such file")]
    [InlineData("solve @list", "@list: There is no such file")]
    [InlineData("solve --candidates a", "in pairs")]
    [InlineData("solve --candidates - --demands -", "Only one")]
    [InlineData("solve --candidates nowhere.csv --demands -", "nowhere.csv: There is no such file")]
    [InlineData("solve - --candidates a --demands b", "not both")]
    [InlineData("solve - --policy greedy", "one of lean, paper")]
    [InlineData("solve - --policy 1", "one of lean, paper")]
    [InlineData("solve - --backend cuda", "auto, mkl, openblas, managed")]
    [InlineData("solve - --format csv", "--format")]
    [InlineData("solve - --threads 0", "--threads")]
    [InlineData("solve - --threads 1.5", "--threads")]
    [InlineData("solve - --upper -1", "--upper")]
    [InlineData("solve - --upper 1,5", "--upper")]
    [InlineData("solve - --upper NaN", "--upper")]
    [InlineData("solve - --tolerance 7", "tolerance")]
    [InlineData("solve - --encoding klingon", "klingon")]
    [InlineData("solve - --separator ab", "--separator")]
    [InlineData("solve - --seed x", "--seed")]
    [InlineData("solve - --trace", "--trace")]
    [InlineData("solve - --trace --json", "--trace")]
    [InlineData("solve - --plot -", "--plot")]
    [InlineData("solve - --checkpoint -", "--checkpoint")]
    [InlineData("verify -", "--solution")]
    [InlineData("verify - --solution -", "Only one")]
    [InlineData("export -", "--output")]
    [InlineData("generate", "generate --help")]
    [InlineData("generate cube", "dense, factored")]
    [InlineData("generate trap 0", "--dimension")]
    [InlineData("generate trap 5 6", "'6' has no meaning")]
    [InlineData("generate trap --rank 2", "--rank has no meaning")]
    [InlineData("generate trap --size 2", "--size has no meaning")]
    [InlineData("generate graph 5 --vertices 6", "twice")]
    [InlineData("generate graph 1", "2 vertices")]
    [InlineData("generate graph --upper 0", "bound")]
    [InlineData("generate dense --dimension 1000000", "limit")]
    [InlineData("generate setcover 100000000 100000000 1000", "limit")]
    [InlineData("generate quantum 2 20", "cannot span")]
    public void Bad_usage_is_refused_with_its_cause(string arguments, string words) =>
        Tool.Feed(Streams.Axes, arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ExpectRefusal(words);

    [Theory]
    [InlineData("solve")]
    [InlineData("verify")]
    [InlineData("plan")]
    [InlineData("export")]
    [InlineData("generate")]
    [InlineData("doctor")]
    public void The_manual_names_every_option(string command)
    {
        string manual = File.ReadAllText(Path.Combine(Surroundings.Repository, "docs", "command-line.md"));
        Assert.Contains(command, Tool.Run("--help").Expect(0).Output, StringComparison.Ordinal);
        string help = Tool.Run(command, "--help").Expect(0).Output;
        string[] options = [.. help.Split([' ', ',', '\n', '\r', ':']).Where(word => word is ['-', '-', _, _, ..])];
        Assert.NotEmpty(options);
        Assert.All(options, option => Assert.Contains(option, manual, StringComparison.Ordinal));
    }

    [Fact]
    public void The_doctor_agrees_with_the_library()
    {
        Tool.Outcome run = Tool.Run("doctor", "--json").Expect(0);
        Assert.Equal(
            Backends.Probe().Select(status => (status.Kind.ToString().ToLowerInvariant(), status.Available)),
            run.Json.GetProperty("backends").EnumerateArray().Select(item => (item.Text("name")!, item.GetProperty("available").GetBoolean())));
        Assert.Equal(run.Json.Text("auto"), Tool.Run("solve", Streams.Sample, "--json").Expect(0).Json.Text("backend"));
    }
}
