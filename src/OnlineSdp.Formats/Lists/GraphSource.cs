using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>The dual of the maximum-cut relaxation: Aᵢ = eᵢeᵢᵀ, and B += (w/4)(eᵤ − eᵥ)(eᵤ − eᵥ)ᵀ for each edge.</summary>
internal sealed class GraphSource : IInstanceSource
{
    /// <summary>What the problem holds for a vertex, and the least that a solver adds.</summary>
    private const long BytesPerVertex = 400;

    private readonly IEdges edges;
    private readonly LineReader lines;

    public GraphSource(IEdges edges, LineReader lines, double tolerance)
    {
        (this.edges, this.lines) = (edges, lines);
        Limits.RequireMemory(BytesPerVertex * edges.Vertices, $"A graph of {edges.Vertices} vertices");
        var builder = new CoveringProblemBuilder(edges.Vertices, tolerance);
        for (int vertex = 0; vertex < edges.Vertices; vertex++)
        {
            builder.AddRankOne([vertex], [1.0], name: edges.Name(vertex));
        }

        Problem = builder.Build();
    }

    public CoveringProblem Problem { get; }

    public long? StepCount => edges.Count;

    public bool Read(Step step, StepHash hash)
    {
        if (!edges.Next(out Edge edge))
        {
            return false;
        }

        (step.Kind, step.Line) = (StepKind.Factor, edge.Line);
        step.Factor.Clear(sparse: true);
        if (edge.From == edge.To || edge.Weight == 0)
        {
            return true;
        }

        if (edge.Weight < 0)
        {
            throw lines.Refuse(
                edge.Line,
                $"The edge from {Shown(edge.From)} to {Shown(edge.To)} has the negative weight {Quote.Of(edge.Weight)}, so it is not a positive "
                + "semidefinite increment. Only graphs with weights of zero or more are covering problems: remove the edge or correct it.");
        }

        double half = Math.Sqrt(edge.Weight) / 2;
        step.Factor.Add(Math.Min(edge.From, edge.To), half);
        step.Factor.Add(Math.Max(edge.From, edge.To), -half);
        return true;
    }

    private string Shown(int vertex) => Problem.Name(vertex) is string name ? Quote.Of(name) : $"{vertex + 1}";
}
