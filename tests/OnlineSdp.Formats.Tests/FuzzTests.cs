using System.Globalization;
using System.Text;

namespace OnlineSdp.Formats.Tests;

/// <summary>Seeded mutations of clean inputs. ONLINESDP_FUZZ_ITERATIONS and ONLINESDP_FUZZ_SEED make a run longer or different.</summary>
public class FuzzTests(ITestOutputHelper output)
{
    private static readonly string[] Pieces =
    [
        "\n", "\r", " ", "\t", ",", ";", "|", "\"", "#", "%", "*", "{", "}", "[", "]", ":", "=", "-", ".", "e", "\0", "\\",
        "\\ud800", "\u00A0", "\uFEFF", "é",
        "0", "1", "2", "3", "-1", "0.5", "1,234", "1e308", "1e-320", "2147483648", "46001", "99999999999999999999", "NaN", "null", "NA", "[]", "{}",
        "cost", "upper", "name", "sep=;\n", "\"factors\"", "\"entries\"", "array", "general", "pattern", "skew-",
        "True", "1/2", "c ", "p ", "e ", "{'weight': 2}", "1e-4", "owned", "\"quote\"", "\"variable\"",
    ];

    private static readonly string[] Tables =
    [
        Samples.Candidates, Samples.Demands, Samples.SparseTable, "Title;;\n;;\nName;y;x\n\"a;\nb\";1,5;1.000\nc;0;2\n", "# x y\n1.0 2.0\n3.0  4.0\n",
        ",0,1\n0,1.5,2\n1,3,4\n", "\"x\"\t\"y\"\n\"1\"\t1\t2\n", "1,2\n3,4\n", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n",
        "Run,x,y\n1,True,2\n2,False,3\n", "1\t\t0\n2\t\t1\n", "x,Owned,y,upper\n1,2,0,3\n0,,1,\n", "x,owned\n1,2\n0,1\n",
    ];

    private static readonly string[] EdgeLists =
    [
        Samples.EdgeList, "a b {'weight': 2.5}\nb c {}\n", "% bip unweighted\n1 1 1 9\n2 1 1 9\n", "source,target,weight\n\"a b\",c,2\nc,d,1\n",
        "# Nodes: 3 Edges: 4\n0\t1\n1\t0\n1\t2\n2\t1\n",
    ];

    internal static int Iterations => Setting("ONLINESDP_FUZZ_ITERATIONS", 2000);

    [Theory]
    [InlineData(InputFormat.Stream)]
    [InlineData(InputFormat.Sdpa)]
    [InlineData(InputFormat.Graph)]
    [InlineData(InputFormat.OrLibrary)]
    [InlineData(InputFormat.Rail)]
    [InlineData(InputFormat.MatrixMarket)]
    [InlineData(InputFormat.Tables)]
    [InlineData(InputFormat.EdgeList)]
    [InlineData(InputFormat.Dimacs)]
    [InlineData(InputFormat.Metis)]
    [InlineData(InputFormat.HittingSet)]
    public void A_damaged_input_gives_a_result_or_a_clean_refusal(InputFormat format)
    {
        int iterations = Iterations * (format == InputFormat.Tables ? 2 : 1), refused = 0;
        var random = new Random(100 * Setting("ONLINESDP_FUZZ_SEED", 1) + (int)format);
        string[] clean = format switch
        {
            InputFormat.Tables => Tables,
            InputFormat.Stream => [Samples.Stream, Samples.Service],
            InputFormat.EdgeList => EdgeLists,
            InputFormat.Sdpa => [Samples.Sdpa, Samples.DenseSdpa, Samples.Truss],
            _ => [Samples.Of(format)],
        };
        for (int run = 0; run < iterations; run++)
        {
            byte[] input = Mutate(clean[random.Next(clean.Length)], random);
            try
            {
                Read(input, format, random);
            }
            catch (InputFormatException refusal) when (IsClean(refusal))
            {
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"Run {run}, on {Convert.ToBase64String(input)}:\n{Encoding.UTF8.GetString(input)}\n{error}");
            }
        }

        output.WriteLine($"{format}: {iterations} inputs, {refused} refused");
        Assert.InRange(refused, iterations / 10, iterations - iterations / 50);
    }

    [Fact]
    public void A_damaged_service_is_solved_and_quoted_or_cleanly_refused()
    {
        var random = new Random(Setting("ONLINESDP_FUZZ_SEED", 1));
        int answered = 0;
        for (int run = 0; run < Iterations; run++)
        {
            byte[] input = Mutate(Samples.Service, random);
            Exception? error = Record.Exception(() =>
            {
                using var reader = InstanceReader.Open(new MemoryStream(input), "input", new ReadOptions { Each = run % 4 == 0 });
                using var solver = new OnlineSolver(reader.Problem, new SolverOptions { Backend = Backend.Managed, Integer = run % 3 == 0 });
                while (reader.Read() && reader.ApplyTo(solver).Status == StepStatus.Covered)
                {
                    answered += reader.Kind == LineKind.Quote && reader.Quote(solver).Price >= 0 ? 1 : 0;
                }

                Assert.True(solver.Certify());
            });
            Assert.True(error is null || (error is InputFormatException refusal && IsClean(refusal)), $"{Encoding.UTF8.GetString(input)}\n{error}");
        }

        Assert.True(answered > Iterations / 2);
    }

    [Fact]
    public void A_damaged_array_gives_a_result_or_a_clean_refusal()
    {
        var random = new Random(Setting("ONLINESDP_FUZZ_SEED", 1));
        int refused = 0;
        for (int run = 0; run < Iterations; run++)
        {
            string header = NumPyTests.Header("<f4", random.Next(2) == 0, "2, 2");
            byte[] input = NumPyTests.Array(random.Next(2) == 0 ? header : Encoding.Latin1.GetString(Mutate(header, random)), new byte[16]);
            input[random.Next(input.Length)] ^= (byte)(random.Next(2) * random.Next(256));
            input = input[..^(random.Next(8) == 0 ? random.Next(input.Length) : 0)];
            Exception? error = Record.Exception(() => Read(input, InputFormat.Tables, random));
            Assert.True(error is null || (error is InputFormatException refusal && IsClean(refusal)), $"{Convert.ToBase64String(input)}\n{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, Iterations / 10, Iterations - Iterations / 10);
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is string value ? int.Parse(value, CultureInfo.InvariantCulture) : usual;

    private static bool IsClean(InputFormatException refusal) =>
        (refusal.Line >= 1 || refusal.Message.Contains("not text")) && refusal.Message.EndsWith('.') && refusal.Message.Length < 1000
        && !refusal.Message.Any(char.IsControl) && refusal.InnerException is not OutOfMemoryException;

    private static void Read(byte[] input, InputFormat format, Random random)
    {
        Stream damaged = random.Next(4) == 0 ? Pipe.Holding(input, random.Next(1, 9)) : new MemoryStream(input);
        var clean = new MemoryStream("1,0\n0,1\n"u8.ToArray());
        var options = new ReadOptions
        {
            Format = random.Next(2) == 0 ? InputFormat.Auto : format,
            Mend = random.Next(8) == 0 ? 0.1 : 0,
            Header = random.Next(8) == 0 ? random.Next(2) == 0 : null,
            Separator = random.Next(8) == 0 ? ",; \t"[random.Next(4)] : null,
            DecimalMark = random.Next(8) == 0 ? ",."[random.Next(2)] : null,
        };
        using InstanceReader reader = format != InputFormat.Tables ? InstanceReader.Open(damaged, "input", options)
            : random.Next(2) == 0 ? InstanceReader.OpenTables(new MemoryStream(input), "candidates", damaged, "demands", options)
            : InstanceReader.OpenTables(clean, "candidates", damaged, "demands", options);

        // A mutation can ask for a large matrix in good faith, and summing that would test nothing here.
        if (reader.Problem.Dimension <= 100)
        {
            Loaded.From(reader);
            return;
        }

        while (reader.Read())
        {
            Assert.True(reader.Line >= 1);
        }
    }

    private static byte[] Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int start = random.Next(text.Length + 1), end = Math.Min(text.Length, start + random.Next(1, 12));
            string piece = Pieces[random.Next(Pieces.Length)];
            string[] lines = text.Split('\n');
            int line = random.Next(lines.Length), digit = text.AsSpan(start).IndexOfAnyInRange('0', '9');
            text = random.Next(8) switch
            {
                0 => text[..start] + text[end..],
                1 => text[..start] + piece + text[start..],
                2 => text[..start] + piece + text[end..],
                3 => text[..start],
                4 => string.Join('\n', lines.Where((_, k) => k != line)),
                5 => string.Join('\n', [.. lines[..line], lines[random.Next(lines.Length)], .. lines[line..]]),
                6 when digit >= 0 => text[..(start + digit)] + piece + text[(start + digit + 1)..],
                _ when digit >= 0 => $"{text[..(start + digit)]}{random.Next(10)}{text[(start + digit + 1)..]}",
                _ => text + piece,
            };
        }

        byte[] bytes = random.Next(12) == 0 ? Encoding.Unicode.GetBytes('\uFEFF' + text) : Encoding.UTF8.GetBytes(text);
        bytes = random.Next(12) == 0 ? TextTests.Gzip(bytes) : bytes;
        if (bytes.Length > 0 && random.Next(6) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return bytes;
    }
}
