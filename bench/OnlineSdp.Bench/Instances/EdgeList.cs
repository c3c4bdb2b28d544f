using OnlineSdp.Cli.Generators;

namespace OnlineSdp.Bench.Instances;

/// <summary>A graph in Gset's format, whose vertices count from 1.</summary>
internal sealed record EdgeList(int Vertices, (int U, int V, double Weight)[] Edges)
{
    public static EdgeList Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).Where(words => words.Length > 0)];
        return new(int.Parse(lines[0][0]), [.. lines.Skip(1).Select(edge => (int.Parse(edge[0]), int.Parse(edge[1]), double.Parse(edge[2])))]);
    }

    /// <summary>The same edges in a random order, which is the same on every machine.</summary>
    public EdgeList Shuffled()
    {
        (int, int, double)[] edges = [.. Edges];
        new Dice(1).Shuffle(edges.AsSpan());
        return this with { Edges = edges };
    }

    /// <summary>The graph on the first vertices.</summary>
    public EdgeList Induced(int vertices) => new(vertices, [.. Edges.Where(edge => Math.Max(edge.U, edge.V) <= vertices)]);

    /// <returns>The path of the file, among the artifacts.</returns>
    public string Write(string name)
    {
        string path = Path.Combine(Checkout.Artifacts, name);
        File.WriteAllLines(path, [$"{Vertices} {Edges.Length}", .. Edges.Select(edge => $"{edge.U} {edge.V} {edge.Weight:R}")]);
        return path;
    }
}
