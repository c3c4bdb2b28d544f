using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace OnlineSdp.Formats.Tests;

/// <summary>Reads each format at two sizes. Memory is asserted and time only reported. ONLINESDP_READ_BYTES sets the smaller size.</summary>
public class ScalingTests(ITestOutputHelper output)
{
    private const int Vertices = 10_000;

    [Theory]
    [InlineData("stream")]
    [InlineData("sdpa")]
    [InlineData("graph")]
    [InlineData("mtx")]
    [InlineData("orlib")]
    [InlineData("rail")]
    [InlineData("edges")]
    [InlineData("dimacs")]
    [InlineData("metis")]
    [InlineData("hitting")]
    [InlineData("dense sdpa")]
    [InlineData("npy tables")]
    [InlineData("csv tables")]
    [InlineData("mtx tables")]
    public void Ten_times_the_file_takes_about_ten_times_the_memory(string kind)
    {
        string? asked = Environment.GetEnvironmentVariable("ONLINESDP_READ_BYTES");
        (int bytes, int runs) = asked is null ? (50_000, 1) : (int.Parse(asked, CultureInfo.InvariantCulture), 7);
        (double largeTime, double large) = Measure(kind, 10 * bytes, runs);
        (double smallTime, double small) = Measure(kind, bytes, runs);
        output.WriteLine(FormattableString.Invariant($"| {kind} | {smallTime:F0} ms | {largeTime:F0} ms | {small:F1} MB | {large:F1} MB |"));

        // A buffer that doubles may be half empty at one size and full at the other.
        Assert.InRange(large / small, 0, 21);
    }

    private static (double Milliseconds, double Megabytes) Measure(string kind, int bytes, int runs)
    {
        byte[] file = Generate(kind, bytes);
        double best = double.MaxValue, allocated = 0;
        for (int run = 0; run < runs; run++)
        {
            GC.Collect();
            long before = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp(), steps = 0;
            using InstanceReader reader = kind.EndsWith("tables", StringComparison.Ordinal)
                ? InstanceReader.OpenTables(new MemoryStream(file), "candidates", new MemoryStream(file), "demands")
                : InstanceReader.Open(new MemoryStream(file), "input");
            while (reader.Read())
            {
                steps++;
            }

            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            allocated = (GC.GetAllocatedBytesForCurrentThread() - before) / 1e6;
            Assert.True(steps > 0);
        }

        return (best, allocated);
    }

    private static byte[] Generate(string kind, int bytes)
    {
        if (kind == "npy tables")
        {
            return NumPyTests.Array(NumPyTests.Header("|u1", fortran: true, $"{bytes / 50}, 50"), [.. Enumerable.Repeat((byte)1, bytes / 50 * 50)]);
        }

        var random = new Random(1);
        var body = new StringBuilder();
        int count = 0;
        for (; body.Length < bytes; count++)
        {
            body.Append(Record(kind, count, body.Length < bytes / 2, random)).Append('\n');
        }

        string head = kind switch
        {
            "stream" => """{"onlinesdp": 1, "dimension": 50}""",
            "sdpa" => $"{count}\n1\n1000\n{string.Join(' ', Enumerable.Repeat(1, count))}",
            "graph" => $"{Vertices} {count}",
            "orlib" => $"{count} 1000\n{string.Join(' ', Enumerable.Repeat(3, 1000))}",
            "rail" => $"1000 {count}",
            "edges" => "# FromNodeId ToNodeId",
            "dimacs" => $"p edge {Vertices} {count}",
            "metis" => $"{2 * count} {count}",
            "hitting" => $"p hs 1000 {count}",
            "dense sdpa" => $"{count - 1}\n1\n2\n{string.Join(' ', Enumerable.Repeat(1, count - 1))}",
            "csv tables" => string.Join(',', Enumerable.Range(0, 50).Select(j => $"p{j}")),
            _ => $"%%MatrixMarket matrix coordinate real symmetric\n{Vertices} {Vertices} {count}",
        };
        return Encoding.UTF8.GetBytes($"{head}\n{body}");
    }

    private static string Record(string kind, int index, bool firstHalf, Random random)
    {
        int j = random.Next(1, 990);
        string Values() => string.Join(',', Enumerable.Range(0, 50).Select(_ => random.NextDouble().ToString(CultureInfo.InvariantCulture)));
        return kind switch
        {
            "stream" when firstHalf => $"{{\"variable\": {{\"matrix\": {{\"factors\": [[{Values()}]]}}}}}}",
            "stream" => $"{{\"add\": {{\"factors\": [[{Values()}]]}}}}",
            "sdpa" => $"{index + 1} 1 {j} {j} 1\n{index + 1} 1 {j} {j + 1} -1\n{index + 1} 1 {j + 1} {j + 1} 1",
            "orlib" => $"8\n{string.Join(' ', Enumerable.Range(j, 8))}",
            "rail" => $"2 8 {string.Join(' ', Enumerable.Range(j, 8))}",
            "edges" => $"{7 * random.Next(index + 9)} {7 * random.Next(index + 9)}",
            "dimacs" => $"e {j} {random.Next(1, Vertices)}",
            "metis" => $"{2 * index + 2}\n{2 * index + 1}",
            "hitting" => string.Join(' ', Enumerable.Range(j, 8)),
            "dense sdpa" => $"{{{{{j}, 1}}, {{1, {j}}}}}",
            "csv tables" => Values(),
            _ => $"{Vertices / 2 + 1 + index % (Vertices / 2)} {1 + index / (Vertices / 2)} 1",
        };
    }
}
