using System.Text;
using CsCheck;

namespace OnlineSdp.Formats.Tests;

/// <summary>Graphs and sets in the layouts that collections and other programs use.</summary>
public class PublishedListTests
{
    [Theory]
    [InlineData(Samples.EdgeList, InputFormat.EdgeList, "10 20 35 40")]
    [InlineData("b a {'weight': 4}\na c {'colour': 'red', 'weight': np.float64(16.0)}\nc d {}\n", InputFormat.EdgeList, "b a c d")]
    [InlineData("007 7 4\n7 x 16\nx p 1\n", InputFormat.EdgeList, "007 7 x p")]
    [InlineData("p c 4\nc e 16\ne n 1\n", InputFormat.EdgeList, "p c e n")]
    [InlineData("% sym posweighted\n% 3 4 4\n3 4 1 1999\n1 2 4 2000\n2\t3 16 2001\n", InputFormat.EdgeList, "1 2 3 4")]
    [InlineData("Source,Target,Type,Weight\n\"a b\",c,u,4\nc,d,u,16\nd,e,u,1\n", InputFormat.EdgeList, "a b c d e")]
    [InlineData(",weight,to,from\n0,4,Su\u0308d,\"a,b\"\n1,16,c,Süd\n,,,\n2,1,d,c\n", InputFormat.EdgeList, "a,b Süd c d")]
    [InlineData("0,1,{'weight': 4}\n1,2,{'weight': 16}\n2,3,{}\n", InputFormat.EdgeList, "0 1 2 3")]
    [InlineData("0.0e0 1.0e0 4\n1.0 0.0 4\n1 2 16\n3 2 1\n2 1 16\n", InputFormat.EdgeList, "0 1 2 3")]
    [InlineData(Samples.Dimacs, InputFormat.Dimacs, "1 2 3 4")]
    [InlineData("c\np sp 4 6\na 1 2 4\na 2 1 4\nc more\na 2 3 16\na 3 2 16\na 3 4 1\na 4 3 1\n", InputFormat.Dimacs, "1 2 3 4")]
    [InlineData("p col 4 3\nn 1 9\ne 1 2 4\ne 2 1 4\ne 2 3 16\ne 3 4\n", InputFormat.Dimacs, "1 2 3 4")]
    [InlineData(Samples.Metis, InputFormat.Metis, "1 2 3 4")]
    [InlineData("4 3 011 2\n9 9 2 4\n% remark\n9 9 1 4 3 16\n9 9 2 16 4 1\n9 9 3 1\n\n", InputFormat.Metis, "1 2 3 4")]
    public void A_path_is_the_same_in_every_layout(string text, InputFormat format, string names)
    {
        Loaded graph = Loaded.From(text);
        graph.AssertSameAs(Loaded.From(Samples.Graph));
        Assert.Equal((format, names), (graph.Format, string.Join(' ', graph.Names)));
    }

    [Theory]
    [InlineData("1 2\n2 3\n1 3\n", 3, 3)]
    [InlineData("0 1\n", 2, 1)]
    [InlineData("# Nodes: 3 Edges: 3\n3 2\n1 2\n1 3\n", 3, 3)]
    [InlineData("# Nodes: 3 Edges: 2\n# FromNodeId ToNodeId\n3 2\n1 2\n1 3\n", 3, 2)]
    [InlineData("% bip unweighted\n1 1\n1 2\n2 2\n", 4, 3)]
    [InlineData("from;to\n1;2\n1;2\n2;1\n", 2, 2)]
    [InlineData("p ds 5 2\n1 2\n2 3\n", 5, 2)]
    [InlineData("5 2\n\n3\n2 4\n3\n", 5, 2)]
    [InlineData("3 3\n2 3\n1 3\n1 2\n", 3, 3)]
    public void Each_edge_counts_once(string text, int vertices, int edges)
    {
        Loaded graph = Loaded.From(text);
        Assert.Equal((vertices, edges / 2.0), (graph.Problem.Variables, graph.Target.Entries().Sum(e => e.Row == e.Column ? e.Value : 0)));
    }

    [Theory]
    [InlineData(Samples.HittingSet, InputFormat.Auto)]
    [InlineData("4 3\n1 3\n2\n4 2 3\n", InputFormat.HittingSet)]
    public void A_hitting_set_is_a_cover_of_its_sets(string text, InputFormat format)
    {
        Loaded cover = Loaded.From(text, new ReadOptions { Format = format });
        Assert.Equal([[0], [1, 2], [0, 2], [2]], Enumerable.Range(0, 4).Select(i => cover.Problem.Matrix(i).Entries().Select(e => e.Row).ToArray()));
        Assert.Equal((InputFormat.HittingSet, 3, "4"), (cover.Format, cover.Steps, cover.Names[3]));
    }

    [Theory]
    [InlineData("a b 1\nb c -2\nc a 1\n", 2, "from 'b' to 'c' has the negative weight")]
    [InlineData("% sym\n1 2\n2 3 4\n", 3, "3 fields where 2 belong")]
    [InlineData("0 1 {}\n1 2 {'weight': 2\n", 2, "not closed")]
    [InlineData("0 1 {'weight': 'heavy'}\n", 1, "not a number")]
    [InlineData("4 3\n1 2\n2 3\n", 3, "--format edges")]
    [InlineData("3 3\n1 2\n2 3\n1 4\n", 4, "outside 1 to 3")]
    [InlineData("3 3\n0 1\n1 2\n0 2\n", 2, "Count from 1")]
    [InlineData("x y\n1 0\n0 1\n", 1, "--candidates")]
    [InlineData("1,0\n0,1\n", 1, "--candidates")]
    [InlineData("0.5 1.5\n1 0\n", 1, "--candidates")]
    [InlineData("hello world\n", 1, "--format")]
    [InlineData("p edge 3 3\ne 1 2\n", 2, "declares 3 edges, but the file has 1")]
    [InlineData("p edge 3 1\ne 1 4\n", 2, "outside 1 to 3")]
    [InlineData("p edge 3 1\nq 1 2\n", 2, "does not begin an edge")]
    [InlineData("p edge 3000000000 1\ne 1 2\n", 1, "limit")]
    [InlineData("p hs 3 2\n1 2\n", 2, "declares 2 sets, but the file ends")]
    [InlineData("p hs 3 1\n1 4\n", 2, "outside 1 to 3")]
    [InlineData("3 2 0\n2\n1 3\n1\n", 4, "Vertex 3 lists 1, which does not list it in turn")]
    [InlineData("3 2 0\n2\n1 3\n\n", 3, "Vertex 2 lists 3")]
    [InlineData("3 3 0\n2\n1 3\n2\n", 4, "declares 3 edges, but the file has 2")]
    [InlineData("4 4\n2 4\n1 3\n2 4\n1 3\n", 1, "--format graph or --format metis")]
    [InlineData("4 3\n5 0 1\n3 1 2 3\n7 0 1 2 3\n", 4, "layout")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n%2 2 1\n2 1 0.5\n", 3, "size line")]
    [InlineData("%%MatrixMarket matrix coordinate pattern general\n%2 2 1\n2 1\n", 3, "size line")]
    [InlineData("%%MatrixMarket matrix coordinate integer symmetric\n1 1 4\n2 1 3\n", 3, "size line")]
    [InlineData("<?xml version='1.0'?>\n<graphml>\n", 1, "GraphML")]
    [InlineData("graph [\n node [\n", 1, "GML")]
    [InlineData("*Vertices 3\n*Edges\n", 1, "Pajek")]
    [InlineData("digraph G {\n", 1, "Graphviz")]
    [InlineData("c a formula\np cnf 3 2\n1 -2 0\n", 2, "DIMACS formula")]
    [InlineData("NAME          cover\nROWS\n", 1, "MPS")]
    [InlineData("# a conic problem\nVER\n3\n", 2, "CBF")]
    public void A_bad_or_foreign_file_is_refused_with_its_cause(string text, int line, string words) =>
        Loaded.Refused(() => Loaded.From(text), line, words);

    [Theory]
    [InlineData("MATLAB 7.3 MAT-file, Platform", 0, "MATLAB")]
    [InlineData("\u0089HDF\r\n", 0, "HDF5")]
    [InlineData("PAR1\u0015\u0004", 0, "Parquet")]
    [InlineData("\u0080\u0004\u0095", 0, "pickle")]
    [InlineData("RDX3\nX\n", 0, "R data")]
    [InlineData("ustar  \0", 257, "tar archive")]
    public void A_binary_format_is_named(string signature, int offset, string words)
    {
        byte[] file = Encoding.Latin1.GetBytes((offset == 0 ? "" : "out.graph".PadRight(offset, '\0')) + signature);
        Assert.Contains(words, Assert.Throws<InputFormatException>(() => Loaded.From(TextTests.Gzip(file))).Message);
        Assert.Contains(words, Assert.Throws<InputFormatException>(() => Loaded.FromTables(file, file)).Message);
    }

    [Theory]
    [InlineData("0.30000000000000004", true)]
    [InlineData("0.31", false)]
    public void Mirrored_weights_may_differ_by_rounding(string weight, bool accepted) => Assert.Equal(
        accepted, Record.Exception(() => Loaded.From($"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 {weight}\n2 1 0.3\n")) is null);

    [Theory]
    [InlineData("4 2\n1 2 3\n2 3 4\n", true)]
    [InlineData("4 2\n1 2 1\n2 3 4\n", false)]
    public void A_graph_that_could_be_triples_says_how_it_was_read(string text, bool noted) =>
        Assert.Equal(noted, Loaded.From(text).Notes.Contains("read as a graph", StringComparison.Ordinal));

    [Fact]
    public void A_random_graph_is_told_and_read_in_every_layout() => Gen.Select(Gen.Int[8, 400], Gen.Int.Uniform).Check(
        60,
        drawn =>
        {
            (int n, Random random) = (drawn.Item1, new Random(drawn.Item2));
            (int U, int V)[] edges =
            [
                .. Enumerable.Range(2, n - 1).SelectMany(v => Enumerable.Range(0, 3).Select(_ => (random.Next(1, v), v))).Distinct().Order(),
            ];
            string Lines(Func<(int U, int V), string> line) => string.Concat(edges.Select(edge => line(edge) + "\n"));
            string Neighbours(int v) => string.Join(' ', edges.Where(e => e.U == v || e.V == v).Select(e => e.U + e.V - v));
            (string, InputFormat)[] files =
            [
                ($"{n} {edges.Length}\n{Lines(e => $"{e.U} {e.V}")}", InputFormat.Graph),
                (Lines(e => $"{e.U} {e.V}"), InputFormat.EdgeList),
                (Lines(e => $"{1000 * e.U}\t{1000 * e.V}\n{1000 * e.V}\t{1000 * e.U}"), InputFormat.EdgeList),
                (Lines(e => $"{e.U - 1} {e.V - 1} 1.0"), InputFormat.EdgeList),
                ($"p edge {n} {edges.Length}\n{Lines(e => $"e {e.V} {e.U}")}", InputFormat.Dimacs),
                ($"{n} {edges.Length}\n{string.Join('\n', Enumerable.Range(1, n).Select(Neighbours))}", InputFormat.Metis),
            ];
            MatrixEntry[] expected = [.. Loaded.From($"{n} {edges.Length}\n{Lines(e => $"{e.U} {e.V} 1")}").Target.Entries()];
            foreach ((string text, InputFormat format) in files)
            {
                Loaded graph = Loaded.From(text);
                Assert.Equal(format, graph.Format);
                Assert.Equal(expected, graph.Target.Entries());
            }
        });
}
