namespace OnlineSdp.Formats;

/// <summary>The layout of an input.</summary>
public enum InputFormat
{
    /// <summary>Told from the content; the file's name plays no part.</summary>
    Auto,

    /// <summary>JSON Lines: a header, the variables, then a line a step.</summary>
    Stream,

    /// <summary>SDPA, sparse or dense, with one step.</summary>
    Sdpa,

    /// <summary>A Gset edge list, with a step for each edge.</summary>
    Graph,

    /// <summary>OR-Library set cover that lists the sets of each element.</summary>
    OrLibrary,

    /// <summary>OR-Library set cover that lists the elements of each set.</summary>
    Rail,

    /// <summary>The adjacency matrix of a graph in Matrix Market format.</summary>
    MatrixMarket,

    /// <summary>A table of candidates and a table of demands, which only <c>OpenTables</c> reads.</summary>
    Tables,

    /// <summary>An edge list with no counts and any ids, as SNAP, networkx and KONECT write it.</summary>
    EdgeList,

    /// <summary>A DIMACS graph, or a PACE one with the same <c>p</c> line.</summary>
    Dimacs,

    /// <summary>A METIS graph, with a line of neighbours for each vertex.</summary>
    Metis,

    /// <summary>A PACE hitting set: a variable for each vertex, and a step for each set of them.</summary>
    HittingSet,
}
