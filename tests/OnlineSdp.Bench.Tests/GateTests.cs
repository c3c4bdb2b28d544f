using OnlineSdp.Bench.Gate;

namespace OnlineSdp.Bench.Tests;

/// <summary>These look at counts only. Whether the times hold is for the gate itself to say.</summary>
public sealed class GateTests : IDisposable
{
    private const string Graph = """ "name": "g", "generate": {"family": "graph", "dimension": 200, "steps": 600} """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Budgets => Path.Combine(folder.FullName, "budgets.json");

    [Fact]
    public void Recorded_budgets_hold_until_blocking_is_turned_off()
    {
        File.WriteAllText(Budgets, $$"""{"cases": [{{{Graph}}}]}""");
        GateCommand.Run(Budgets, records: true, isBlocked: true);
        BudgetFile recorded = BudgetFile.Read(Budgets, needsBudgets: true);
        Assert.True(recorded.Cases[0].Budgets!.Remove("time"));
        recorded.Write(Budgets);

        Assert.Equal("Passed: all 7 budgets hold.", GateCommand.Run(Budgets, records: false, isBlocked: true).Verdict);
        GateReport unblocked = GateCommand.Run(Budgets, records: false, isBlocked: false);
        Assert.False(unblocked.Passed);
        Assert.Contains("Broken: g/megaflops", unblocked.Verdict);
    }

    [Fact]
    public void A_users_file_is_found_beside_the_budgets_and_only_the_broken_budget_is_named()
    {
        // The least cover of a triangle costs 9/4.
        File.WriteAllText(Path.Combine(folder.FullName, "triangle.txt"), "3 3\n1 2 1\n2 3 1\n1 3 1\n");
        File.WriteAllText(Budgets, """{"cases": [{"name": "mine", "file": "triangle.txt", "budgets": {"cost": 2.2, "witnesses": 1e6}}]}""");
        GateReport report = GateCommand.Run(Budgets, records: false, isBlocked: true);

        Assert.False(report.Passed);
        Assert.Matches(@"^Broken: mine/cost is [\d.]+, over its budget of 2.20.\n\nFailed: 1 broken.$", report.Verdict);
    }

    [Fact]
    public void An_exponent_over_its_budget_is_named()
    {
        File.WriteAllText(Budgets, """
            {"cases": [{"name": "a", "generate": {"family": "trap"}, "budgets": {"cost": 1e9}},
                       {"name": "b", "generate": {"family": "trap"}, "budgets": {"cost": 1e9}}],
             "exponents": [{"name": "rows", "sizes": {"a": 1, "b": 1e30}, "budget": -1}]}
            """);
        Assert.StartsWith("Broken: exponent/rows", GateCommand.Run(Budgets, records: false, isBlocked: true).Verdict);
    }

    [Theory]
    [InlineData("", "line 1")]
    [InlineData("null", "null")]
    [InlineData("""{"cases": []}""", "at least one case")]
    [InlineData("""{"cases": [null]}""", "may be null")]
    [InlineData("""{"cases": [{GRAPH}]}""", "--record")]
    [InlineData("""{"cases": [{GRAPH, "budgets": {"witness": 1}}]}""", "has a budget \"witness\"")]
    [InlineData("""{"cases": [{GRAPH, "plan": true, "budgets": {"witnesses": 1}}]}""", "has a budget \"witnesses\"")]
    [InlineData("""{"cases": [{GRAPH, "plan": true, "integer": true}]}""", "is a plan")]
    [InlineData("""{"cases": [{GRAPH, "polcy": "lean"}]}""", "polcy")]
    [InlineData("""{"cases": [{GRAPH}, {GRAPH}]}""", "Two cases")]
    [InlineData("""{"cases": [{GRAPH, "file": "a"}]}""", "needs one of")]
    [InlineData("""{"cases": [{"name": "g", "candidates": "a"}]}""", "needs one of")]
    [InlineData("""{"cases": [{"name": "g", "generate": {"family": "graph", "steps": -1}}]}""", "not positive")]
    [InlineData("""{"cases": [{GRAPH, "budgets": {"cost": 1}}], "exponents": [{"name": "e", "sizes": {"g": 1, "h": 2}}]}""", "needs cases")]
    public void A_bad_budget_file_is_refused_with_the_cause(string text, string cause)
    {
        File.WriteAllText(Budgets, text.Replace("GRAPH", Graph, StringComparison.Ordinal));
        string message = Assert.Throws<BenchException>(() => GateCommand.Run(Budgets, records: false, isBlocked: true)).Message;
        Assert.StartsWith(Budgets, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Separate_demands_whole_units_and_plans_are_each_what_is_recorded()
    {
        // One variable covers 1.21 and then 1.44: their sum is 2.65.
        File.WriteAllLines(Path.Combine(folder.FullName, "a.csv"), ["1"]);
        File.WriteAllLines(Path.Combine(folder.FullName, "b.csv"), ["1.1", "1.2"]);
        File.WriteAllText(Budgets, """
            {"cases": [{"name": "plan", TABLES, "plan": true}, {"name": "each", TABLES, "plan": true, "each": true},
                       {"name": "whole", TABLES, "integer": true}]}
            """.Replace("TABLES", """ "candidates": "a.csv", "demands": "b.csv" """, StringComparison.Ordinal));
        Assert.True(GateCommand.Run(Budgets, records: true, isBlocked: true).Passed);

        List<Case> cases = BudgetFile.Read(Budgets, needsBudgets: true).Cases;
        Assert.Equal(["bytes", "cost", "costRatio", "time"], cases[0].Budgets!.Keys);
        Assert.InRange(cases[0].Budgets!["cost"] / 1.05, 2.65, 2.7);
        Assert.InRange(cases[1].Budgets!["cost"] / 1.05, 1.44, 1.47);
        Assert.InRange(cases[2].Budgets!["cost"] / 1.05, 2.99, 3.02);
    }

    /// <summary>A case with no budgets at all is refused by the gate itself.</summary>
    [Fact]
    public void The_committed_budgets_name_every_quantity()
    {
        BudgetFile file = BudgetFile.Read(Path.Combine(Surroundings.Repository, "bench", "budgets.json"), needsBudgets: false);
        Case[] recorded = [.. file.Cases.Where(one => one.Budgets is not null)];
        Assert.NotEmpty(recorded);
        Assert.All(recorded, one => Assert.Equal(Quantity.For(one).Select(quantity => quantity.Name), one.Budgets!.Keys));
    }

    public void Dispose() => folder.Delete(recursive: true);
}
