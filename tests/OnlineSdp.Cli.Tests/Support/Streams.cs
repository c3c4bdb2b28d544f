using System.Text.Json;

namespace OnlineSdp.Cli.Tests;

/// <summary>Small instances with known answers, and traces.</summary>
internal static class Streams
{
    public const string Variables = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"cost": 2, "name": "east", "matrix": {"diagonal": [1, 0]}}}
        {"variable": {"cost": 3, "name": "north", "matrix": {"diagonal": [0, 1]}}}

        """;

    public const string FirstStep = """{"add": {"factors": [[2, 0]]}}""" + "\n";
    public const string SecondStep = """{"add": {"factors": [[0, 1]]}}""" + "\n";

    /// <summary>B = diag(4, 1), so the best x is (4, 1) at cost 11.</summary>
    public const string Axes = Variables + FirstStep + SecondStep;

    /// <summary>Owned amounts, quotes and late variables. The first quote is infeasible.</summary>
    public const string Service = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"cost": 2, "name": "east", "owned": 1.5, "matrix": {"diagonal": [1, 0]}}}
        {"add": {"factors": [[2, 0]]}}
        {"quote": {"add": {"factors": [[1, 1]]}}}
        {"variable": {"cost": 3, "name": "north", "owned": 0.25, "upper": 40, "matrix": {"factors": [[0, 1]]}}}
        {"quote": {"grow": {"rows": [[0, 0, 1], [0, 0, 0]], "target": [0, 0, 9]}}}
        {"quote": {"add": {"factors": [[1, 1]]}}}
        {"add": {"factors": [[1, 1]]}}
        {"quote": {"target": {"diagonal": [20, 5]}}}
        {"require": {"factors": [[1, -3]]}}
        {"variable": {"cost": 1, "name": "both", "matrix": {"diagonal": [1, 1]}}}
        {"quote": {"require": {"diagonal": [12, 12]}}}
        {"require": {"diagonal": [12, 12]}}

        """;

    public static string Sample => Path.Combine(Surroundings.Repository, "samples", "drone.jsonl");

    /// <summary>The header, the variables and the first steps of a stream.</summary>
    public static string Beginning(string stream, int steps)
    {
        string[] lines = stream.Split('\n');
        return string.Join('\n', lines[..(1 + lines.Count(line => line.StartsWith("{\"variable", StringComparison.Ordinal)) + steps)]) + "\n";
    }

    /// <summary>The x that a whole trace leads to. Its steps must count from 1, and every change must be a rise.</summary>
    public static double[] Replay(IEnumerable<string> trace, int variables)
    {
        double[] x = new double[variables];
        int steps = 0;
        foreach (JsonElement line in trace.Select(text => JsonElement.Parse(text)))
        {
            Assert.Equal(++steps, line.Number("step"));
            Assert.True(line.Number("lowerBound") <= line.Number("cost"));
            foreach (JsonElement pair in line.GetProperty("changed").EnumerateArray())
            {
                Assert.True(pair[1].GetDouble() > x[pair[0].GetInt32()], $"Step {steps} does not raise {pair}.");
                x[pair[0].GetInt32()] = pair[1].GetDouble();
            }
        }

        return x;
    }
}
