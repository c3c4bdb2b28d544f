namespace OnlineSdp.Formats.Tests;

/// <summary>A small clean input of each format.</summary>
internal static class Samples
{
    public const string Stream = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"cost": 1.5, "matrix": {"diagonal": [1, 0]}}}
        {"variable": {"cost": 2, "upper": 50, "name": "Süd", "matrix": {"dense": [[2, 1], [1, 1]]}}}
        {"variable": {"matrix": {"factors": [[1, -1], {"index": [1], "value": [3]}]}}}
        {"add": {"factors": [[1, 0.5], {"index": [1], "value": [0.5]}]}}
        {"target": {"entries": [[0, 0, 3], [1, 0, 0.5], [1, 1, 1]]}}
        {"grow": {"rows": [[0, 0, 1], {"index": [2], "value": [2]}, {"factors": [1, 0]}], "target": [0, 0, 1]}}
        {"add": {"factors": [{"index": [2, 0], "value": [1, 2]}]}}

        """;

    /// <summary>Owned amounts, quotes of every step, and variables between steps.</summary>
    public const string Service = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"owned": 1.5, "upper": 9, "matrix": {"diagonal": [1, 0]}}}
        {"quote": {"add": {"factors": [[1, 1]]}}}
        {"target": {"diagonal": [2, 0]}}
        {"variable": {"cost": 3, "name": "late", "matrix": {"dense": [[2, 1], [1, 1]]}, "owned": 0.25}}
        {"quote": {"grow": {"rows": [[0, 0, 1], [0, 0, 0]], "target": [0, 0, 9]}}}
        {"quote": {"target": {"entries": [[0, 0, 8], [1, 1, 2]]}}}
        {"target": {"diagonal": [3, 1]}}
        {"grow": {"rows": [[0, 0, 1], [0, 0, 0]], "target": [0, 0, 1]}}
        {"variable": {"owned": null, "matrix": {"factors": [[0, 1, 2]]}}}
        {"quote": {"require": {"factors": [{"index": [2], "value": [3]}]}}}

        """;

    public const string Sdpa = """
        "two variables, one with a box; Größe 3
        2 = mDIM
        2 = nBLOCK
        {2, -2} = bLOCKsTRUCT
        1.5, 2
        0 1 1 1 2
        0 1 1 2 -0.5
        0 1 2 2 1
        0 2 1 1 0.25
        0 2 2 2 -8
        1 1 1 1 1
        1 2 1 1 1
        2 1 1 1 1
        2 1 2 1 1 * the lower triangle
        2 1 2 2 4.0D+00
        2 2 2 2 -2

        """;

    public const string Graph = "4 4\n1 2 4\n2 3 16\n4 3 1\n2 2 7\n";

    public const string OrLibrary = "3 4\n2 1.5 3 7\n2\n1 3\n1\n2\n3\n4 2 3\n";

    public const string Rail = "3 4\n2 1 1\n1.5 2 2 3\n3 2 3 1\n7 1 3\n";

    public const string MatrixMarket = "%%MatrixMarket matrix coordinate real symmetric\n% Größe 4\n4 4 4\n2 1 4\n2 2 7\n3 2 16\n4 3 1\n";

    public const string DenseSdpa = "2\n2\n2 -1\n{1, 3}\n{ { {2, 1}, {1, 2} } {3} }\n{ { {1, 0}, {0, 0} } {1} }\n{ { {0, 0}, {0, 1} } {0} }\n";

    public const string Truss = "2\n2\n4 -2\n1 1\n0 1 1 1 -2\n0 1 1 2 1\n0 1 1 4 1\n0 1 4 4 -3\n0 1 3 3 1\n1 1 2 2 1\n1 2 1 1 1\n2 1 3 3 1\n";

    public const string EdgeList = "# Größe 4\n10 20 4\n20 35 16\n40 35 1\n20 20 7\n";

    public const string Dimacs = "c Größe 4\np edge 4 3\ne 1 2 4\ne 2 3 16\ne 4 3\n";

    public const string Metis = "% Größe 4\n4 3 1\n2 4\n1 4 3 16\n2 16 4 1\n3 1\n";

    public const string HittingSet = "c Größe 4\np hs 4 3\n1 3\n2\n4 2 3\n";

    public const string Candidates = "name,cost,upper,x,y\nNord,1.5,,1,0\nSüd,2.5,4,-0.25,0.5\n";

    public const string Demands = "x,y\n2,0\n-1,0.5\n";

    public const string SparseTable = "%%MatrixMarket matrix coordinate real general\n2 2 3\n2 2 0.5\n1 1 2\n2 1 -1\n";

    public static TheoryData<InputFormat> SingleFileFormats =>
        [.. Enum.GetValues<InputFormat>().Except([InputFormat.Auto, InputFormat.Tables])];

    public static string Of(InputFormat format) => format switch
    {
        InputFormat.Stream => Stream,
        InputFormat.Sdpa => Sdpa,
        InputFormat.Graph => Graph,
        InputFormat.OrLibrary => OrLibrary,
        InputFormat.Rail => Rail,
        InputFormat.EdgeList => EdgeList,
        InputFormat.Dimacs => Dimacs,
        InputFormat.Metis => Metis,
        InputFormat.HittingSet => HittingSet,
        _ => MatrixMarket,
    };
}
