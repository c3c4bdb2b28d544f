using System.Text.Json;
using OnlineSdp.Cli.Generators;
using OnlineSdp.Formats;

namespace OnlineSdp.Bench.Instances;

/// <summary>A problem with rank-one steps, held in memory so that only the solver is timed. A step with no indices is dense.</summary>
internal sealed record MemoryInstance(CoveringProblem Problem, IReadOnlyList<(int[]? Index, double[] Value)> Steps) : IInstance
{
    /// <summary>Whether each step is a demand to cover by itself.</summary>
    public bool Each { get; init; }

    /// <summary>The instance that <c>onlinesdp generate</c> writes for the same recipe.</summary>
    public static MemoryInstance Generate(Recipe recipe)
    {
        if (recipe.Family == Family.Quantum)
        {
            throw new BenchException("The quantum family grows. Write it to a file with \"onlinesdp generate\", and name the file.");
        }

        using var text = new FileStream(
            Path.GetTempFileName(), FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        recipe.Write(text);
        text.Position = 0;
        CoveringProblem problem;
        using (var reader = InstanceReader.Open(text, recipe.Family.ToString(), leaveOpen: true))
        {
            problem = reader.Problem;
        }

        text.Position = 0;
        using var lines = new StreamReader(text);
        List<(int[]?, double[])> steps = [];
        for (long number = 0; lines.ReadLine() is { } line; number++)
        {
            if (number > problem.Variables)
            {
                steps.Add(ParseStep(line));
            }
        }

        return new MemoryInstance(problem, steps);
    }

    public IPlayback Open() => new Playback(this);

    private static (int[]?, double[]) ParseStep(string line)
    {
        using var step = JsonDocument.Parse(line);
        JsonElement factor = step.RootElement.GetProperty("add").GetProperty("factors").EnumerateArray().Single();
        return factor.ValueKind == JsonValueKind.Array
            ? (null, factor.Deserialize<double[]>()!)
            : (factor.GetProperty("index").Deserialize<int[]>(), factor.GetProperty("value").Deserialize<double[]>()!);
    }

    private sealed class Playback(MemoryInstance instance) : IPlayback
    {
        private int current = -1;

        public CoveringProblem Problem => instance.Problem;

        public bool MoveNext() => ++current < instance.Steps.Count;

        public StepResult ApplyTo(OnlineSolver solver)
        {
            (int[]? index, double[] value) = instance.Steps[current];
            return (instance.Each, index) switch
            {
                (true, null) => solver.Require(value),
                (true, _) => solver.Require(index, value),
                (false, null) => solver.Add(value),
                _ => solver.Add(index, value),
            };
        }

        public void ApplyTo(OfflineInstance offline)
        {
            (int[]? index, double[] value) = instance.Steps[current];
            index ??= [.. Enumerable.Range(0, value.Length)];
            if (instance.Each)
            {
                offline.Require(index, value);
            }
            else
            {
                offline.Add(index, value);
            }
        }

        public void Dispose()
        {
        }
    }
}
