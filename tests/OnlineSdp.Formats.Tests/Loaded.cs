using System.Text;

namespace OnlineSdp.Formats.Tests;

/// <summary>An input read to its end, with every step checked by the library.</summary>
internal sealed record Loaded(CoveringProblem Problem, SymmetricMatrix Target, long Steps, InputFormat Format, UInt128 Fingerprint, string Notes)
{
    public double[] Costs => Problem.Costs.ToArray();

    public double[] Bounds => Problem.UpperBounds.ToArray();

    public string?[] Names => [.. Enumerable.Range(0, Problem.Variables).Select(Problem.Name)];

    public static Loaded From(string text, ReadOptions? options = null) => From(Encoding.UTF8.GetBytes(text), options);

    public static Loaded From(byte[] bytes, ReadOptions? options = null) => From(InstanceReader.Open(new MemoryStream(bytes), "input", options));

    public static Loaded FromTables(string candidates, string demands, ReadOptions? options = null) =>
        FromTables(Encoding.UTF8.GetBytes(candidates), Encoding.UTF8.GetBytes(demands), options);

    public static Loaded FromTables(byte[] candidates, byte[] demands, ReadOptions? options = null) =>
        From(InstanceReader.OpenTables(new MemoryStream(candidates), "candidates", new MemoryStream(demands), "demands", options));

    public static Loaded From(InstanceReader opened)
    {
        using InstanceReader reader = opened;
        using var instance = new OfflineInstance(reader.Problem, Backend.Managed);
        while (reader.Read())
        {
            reader.ApplyTo(instance);
        }

        Assert.Equal(reader.StepCount ?? instance.Steps, instance.Steps);
        return new Loaded(instance.Problem, instance.Target, instance.Steps, reader.Format, reader.Fingerprint, string.Join('\n', reader.Notes));
    }

    /// <summary>Asserts a refusal at a line, with a message that has the place and the given words.</summary>
    public static InputFormatException Refused(Func<object> read, long line, string words)
    {
        var error = Assert.Throws<InputFormatException>(read);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.StartsWith($"{error.File}, line {line}: ", error.Message, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
        return error;
    }

    public double[] Matrix(int variable) => Problem.Matrix(variable).ToArray();

    public void AssertSameAs(Loaded expected)
    {
        Assert.Equal(expected.Costs, Costs);
        Assert.Equal(expected.Bounds, Bounds);
        Assert.Equal(expected.Target.ToArray(), Target.ToArray());
        for (int i = 0; i < Problem.Variables; i++)
        {
            Assert.Equal(expected.Matrix(i), Matrix(i));
        }
    }
}
