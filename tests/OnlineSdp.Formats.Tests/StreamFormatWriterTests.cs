using System.Text;
using CsCheck;

namespace OnlineSdp.Formats.Tests;

public class StreamFormatWriterTests
{
    [Fact]
    public void Separate_demands_read_back_apart_from_the_target()
    {
        using var output = new MemoryStream();
        using (var writer = new StreamFormatWriter(output, 2))
        {
            writer.WriteVariable(SymmetricMatrix.Diagonal([1, 1]));
            writer.WriteRequire([1, 2]);
            writer.WriteAdd([0, 5]);
            writer.WriteRequire([1], [3.0]);
            writer.WriteRequire(SymmetricMatrix.Dense(2, [2, 1, 1, 2]));
            Assert.Throws<CoveringInputException>(() => writer.WriteRequire([1, 2, 3]));
        }

        using var reader = InstanceReader.Open(new MemoryStream(output.ToArray()), "input");
        using var instance = new OfflineInstance(reader.Problem, Backend.Managed);
        while (reader.Read())
        {
            reader.ApplyTo(instance);
        }

        Assert.Equal([[1, 2, 2, 4], [0, 0, 0, 9], [2, 1, 1, 2]], instance.Required.Select(demand => demand.ToArray()));
        Assert.Equal([0, 0, 0, 25], instance.Target.ToArray());
    }

    [Fact]
    public void Each_call_writes_its_line() => Assert.Equal(
        """
        {"onlinesdp":1,"dimension":2}
        {"variable":{"cost":0.1,"upper":2,"name":"a","matrix":{"factors":[[1,0.30000000000000004]]}}}
        {"variable":{"matrix":{"factors":[{"index":[1],"value":[-2]}]}}}
        {"variable":{"matrix":{"entries":[[1,1,1E+20]]}}}
        {"add":{"factors":[[1,2]]}}
        {"add":{"factors":[{"index":[1,0],"value":[3,4]}]}}
        {"target":{"entries":[[0,0,5]]}}

        """,
        Write(2, writer =>
        {
            writer.WriteRankOneVariable([1, 0.1 + 0.2], cost: 0.1, upper: 2, name: "a");
            writer.WriteRankOneVariable([1], [-2]);
            writer.WriteDiagonalVariable([1], [1e20]);
            writer.WriteAdd([1, 2]);
            writer.WriteAdd([1, 0], [3, 4]);
            writer.WriteTarget(SymmetricMatrix.Diagonal([5, 0]));
        }));

    [Fact]
    public void Growth_reads_back()
    {
        Loaded stream = Loaded.From(Write(1, writer =>
        {
            writer.WriteRankOneVariable([2]);
            writer.WriteGrowFactors([[3]], new IndexedVector(new[] { 1 }, new[] { 1.0 }));
            writer.WriteGrow([new IndexedVector(new[] { 2 }, new[] { 5.0 })], default);
            writer.WriteAdd([0, 0, 2]);
        }));
        Assert.Equal([4, 6, 0, 6, 9, 0, 0, 0, 5], stream.Matrix(0), RandomInstances.Close);
        Assert.Equal([0, 0, 0, 0, 1, 0, 0, 0, 4], stream.Target.ToArray());
    }

    [Fact]
    public void What_is_written_reads_back_to_the_same_problem() => Gen.Int.Uniform.Check(
        300,
        seed =>
        {
            var random = new Random(seed);
            CoveringProblem problem = RandomInstances.Problem(random);
            SymmetricMatrix first = RandomInstances.Matrix(random, problem.Dimension), second = RandomInstances.Matrix(random, problem.Dimension);
            Loaded back = Loaded.From(Write(problem.Dimension, writer =>
            {
                for (int i = 0; i < problem.Variables; i++)
                {
                    writer.WriteVariable(problem.Matrix(i), problem.Costs[i], problem.UpperBounds[i], problem.Name(i));
                }

                writer.WriteTarget(first);
                writer.WriteAdd(second);
            }));
            RandomInstances.AssertSame(problem, back.Problem);
            Assert.Equal(problem.Name(0), back.Names[0]);
            Assert.Equal(first.ToArray().Zip(second.ToArray(), (a, b) => a + b), back.Target.ToArray(), RandomInstances.Close);
        });

    [Fact]
    public void A_refused_call_writes_nothing() => Assert.Equal(
        Write(2, writer => writer.WriteAdd([1, 2])),
        Write(2, writer =>
        {
            Assert.Throws<CoveringInputException>(() => writer.WriteRankOneVariable([1, double.NaN]));
            Assert.Throws<CoveringInputException>(() => writer.WriteAdd([1, 2, 3]));
            Assert.Throws<CoveringInputException>(() => writer.WriteAdd([2], [1]));
            Assert.Throws<CoveringInputException>(() => writer.WriteGrow([default], default));
            writer.WriteAdd([1, 2]);
            Assert.Throws<InvalidOperationException>(() => writer.WriteQuote(quoted => quoted.WriteRankOneVariable([1, 1])));
            Assert.Throws<InvalidOperationException>(() => writer.WriteQuote(_ => { }));
            Assert.Throws<CoveringInputException>(() => writer.WriteQuote(quoted => quoted.WriteAdd([1])));
        }));

    [Fact]
    public void Owned_amounts_quotes_and_late_variables_are_read_back()
    {
        string text = Write(1, writer =>
        {
            writer.WriteOwnedVariable(SymmetricMatrix.Diagonal([1]), owned: 0.1, upper: 3);
            writer.WriteQuote(quoted => quoted.WriteGrowFactors([[1]], default));
            writer.WriteAdd([2]);
            writer.WriteRankOneVariable([3], cost: 5);
            writer.WriteQuote(quoted => quoted.WriteAdd([7]));
            writer.WriteGrow([default, default], default);
        });
        var back = Loaded.From(text);
        Assert.Equal((2, 2), (back.Steps, text.Split("{\"quote\":").Length - 1));
        Assert.Equal([0.1, 0], back.Problem.Owned);
        Assert.Equal([4, 0, 0, 0], back.Target.ToArray());
    }

    private static string Write(int dimension, Action<StreamFormatWriter> write)
    {
        using var output = new MemoryStream();
        using (var writer = new StreamFormatWriter(output, dimension))
        {
            write(writer);
        }

        return Encoding.UTF8.GetString(output.ToArray());
    }
}
