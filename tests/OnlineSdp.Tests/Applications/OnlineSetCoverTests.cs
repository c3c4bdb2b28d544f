using System.Globalization;
using OnlineSdp.Applications;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Applications;

public class OnlineSetCoverTests(ITestOutputHelper output)
{
    [Fact]
    public void Scp41_costs_at_most_a_quarter_more_than_its_optimum_whatever_the_seed()
    {
        (double[] costs, int[][] elements) = ReadOrLibrary("scp41.txt");
        var builder = new CoveringProblemBuilder(elements.Length);
        for (int set = 0; set < costs.Length; set++)
        {
            int[] members = [.. Enumerable.Range(0, elements.Length).Where(j => elements[j].Contains(set))];
            builder.AddDiagonal(members, [.. members.Select(_ => 1.0)], costs[set]);
        }

        (CoveringProblem problem, List<double> totals, long repairs) = (builder.Build(), [], 0);
        for (int seed = 0; seed < 200; seed++)
        {
            using var solver = new OnlineSolver(problem, new() { Integer = true, Seed = seed });
            using var cover = new OnlineSetCover(costs, new() { Integer = true, Seed = seed });
            for (int j = 0; j < elements.Length; j++)
            {
                solver.Add([j], [1]);
                cover.Add(elements[j]);
                Assert.Contains(elements[j], set => solver.Solution[set] == 1);
                Assert.Contains(elements[j], set => cover.Solution[set] == 1);
            }

            totals.AddRange(solver.Cost, cover.Cost);
            repairs += solver.Statistics.Repairs + cover.Statistics.Repairs;
        }

        output.WriteLine($"least {totals.Min()}, mean {totals.Average()}, most {totals.Max()}, repairs {repairs}");
        Assert.All(totals, cost => Assert.InRange(cost, 429, 1.25 * 429));
    }

    /// <summary>Drawn as scp41 was, at a fifth of its size. The optimum here is the fractional one.</summary>
    [Fact]
    public void A_drawn_instance_costs_little_more_than_its_optimum_whatever_the_seed()
    {
        Csdp.Require();
        const int Elements = 40, Sets = 200;
        var random = new Random(41);
        double[] costs = [.. Enumerable.Range(0, Sets).Select(_ => (double)random.Next(1, 101))];
        int[][] elements = [.. Enumerable.Range(0, Elements).Select(_ => random.GetItems([.. Enumerable.Range(0, Sets)], 20).Distinct().ToArray())];
        ExactMatrix Members(int set) => new(Elements, (i, j) => i == j && elements[j].Contains(set) ? 1 : 0);
        ExactMatrix identity = new(Elements, (i, j) => i == j ? 1 : 0);
        double optimum = Csdp.Optimum(new([.. Enumerable.Range(0, Sets).Select(Members)], costs, [.. costs.Select(_ => 1.0)], identity));
        for (int seed = 0; seed < 50; seed++)
        {
            using var cover = new OnlineSetCover(costs, new() { Integer = true, Seed = seed });
            Array.ForEach(elements, sets => cover.Add(sets));
            Assert.All(elements, sets => Assert.Contains(sets, set => cover.Solution[set] == 1));
            Assert.InRange(cover.Cost / optimum, 1 - 1e-6, 1.4);
        }
    }

    [Theory]
    [InlineData(Policy.Lean, false)]
    [InlineData(Policy.Lean, true)]
    [InlineData(Policy.Paper, false)]
    [InlineData(Policy.Paper, true)]
    public void Every_element_is_covered_and_the_bound_is_below_the_best_cover(Policy policy, bool isInteger)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            double[] costs = [.. Enumerable.Range(0, 8).Select(_ => (double)random.Next(0, 10))], last = new double[8];
            int[][] elements = [.. Enumerable.Range(0, 12).Select(_ => random.GetItems<int>([0, 1, 2, 3, 4, 5, 6, 7], random.Next(1, 5)))];
            using var cover = new OnlineSetCover(costs, new() { Policy = policy, Integer = isInteger, Seed = seed });
            foreach (int[] sets in elements)
            {
                cover.Add(sets);
                double[] x = cover.Solution.ToArray();
                Assert.True(sets.Distinct().Sum(set => x[set]) >= 1 - 1e-9);
                Assert.All(x.Zip(last), pair =>
                    Assert.True(pair.First >= pair.Second && pair.First <= 1 && (!isInteger || double.IsInteger(pair.First))));
                Assert.Equal(Enumerable.Range(0, 8).Where(set => x[set] > last[set]), cover.Changed.ToArray());
                last = x;
            }

            double optimum = Enumerable.Range(0, 256).Where(mask => elements.All(sets => sets.Any(set => (mask >> set & 1) == 1)))
                .Min(mask => costs.Where((_, set) => (mask >> set & 1) == 1).Sum());
            Assert.InRange(cover.LowerBound, 0, optimum + 1e-9);
        }
    }

    [Fact]
    public void The_trap_does_not_buy_a_set_for_each_element()
    {
        using var cover = new OnlineSetCover([4, .. Enumerable.Repeat(1.0, 2000)], new() { Integer = true });
        for (int element = 1; element <= 2000; element++)
        {
            cover.Add([0, element]);
        }

        Assert.InRange(cover.Cost, 4, 15 * 4);
    }

    [Fact]
    public void A_bad_element_changes_nothing()
    {
        using var cover = new OnlineSetCover([1, 2], new() { Integer = true });
        cover.Add([1]);
        Assert.Equal(StepStatus.Infeasible, cover.Add([]).Status);
        Assert.Contains("Element 1 names set 2", Assert.Throws<CoveringInputException>(() => cover.Add([0, 2])).Message);
        Assert.Equal((1, 2.0), (cover.Elements, cover.Cost));
        Assert.Equal(3, cover.Add([0]).Cost);
    }

    private static (double[] Costs, int[][] Elements) ReadOrLibrary(string name)
    {
        string text = File.ReadAllText(Surroundings.Shared($"data/orlib/{name}"));
        var numbers =
            new Queue<int>(text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(word =>
                int.Parse(word, CultureInfo.InvariantCulture)));
        (int elements, int sets) = (numbers.Dequeue(), numbers.Dequeue());
        double[] costs = [.. Enumerable.Range(0, sets).Select(_ => (double)numbers.Dequeue())];
        return (costs,
            [.. Enumerable.Range(0, elements).Select(_ => Enumerable.Range(0, numbers.Dequeue()).Select(_ => numbers.Dequeue() - 1).ToArray())]);
    }
}
