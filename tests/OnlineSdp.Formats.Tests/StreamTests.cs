namespace OnlineSdp.Formats.Tests;

public class StreamTests
{
    private const string Start = """
        {"onlinesdp": 1, "dimension": 2}
        {"variable": {"matrix": {"diagonal": [1, 1]}}}

        """;

    [Fact]
    public void Every_kind_of_line_gives_its_matrix()
    {
        Loaded stream = Loaded.From(Samples.Stream);
        Assert.Equal([1.5, 2, 1], stream.Costs);
        Assert.Equal([double.PositiveInfinity, 50, double.PositiveInfinity], stream.Bounds);
        Assert.Equal(new[] { null, "Süd", null }, stream.Names);
        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0, 1], stream.Matrix(0));
        Assert.Equal([2, 1, 0, 1, 1, 0, 0, 0, 2], stream.Matrix(1));
        Assert.Equal([1, -1, 1, -1, 10, -1, 1, -1, 1], stream.Matrix(2));
        Assert.Equal([7, 0.5, 2, 0.5, 1, 0, 2, 0, 2], stream.Target.ToArray());
        Assert.Equal(4, stream.Steps);
    }

    [Theory]
    [InlineData("""{"dense": [[1, 0], [0, 4]]}""")]
    [InlineData("""{"diagonal": [1, 4e0]}""")]
    [InlineData("""{"diagonal": {"value": [4, 1], "index": [1, 0]}}""")]
    [InlineData("""{"entries": [[1.0, 1.0, 4], [0, 0, 1]]}""")]
    [InlineData("""{"entries": [[0, 1, 0], [1, 1, 4], [0, 0, 1]]}""")]
    [InlineData("""{"factors": [[1, 0], [0, 2]]}""")]
    [InlineData("""{"factors": [{"index": [0], "value": [1]}, [0, 2]]}""")]
    [InlineData("""{"f\u0061ctors": [[0, 0], [0, 2], {"index": [], "value": []}, [1, 0]]}""")]
    public void Every_form_spells_the_same_matrix(string matrix)
    {
        Loaded stream = Loaded.From(
            $"{Start}{{\"variable\": {{\"matrix\": {matrix}, \"upper\": null}}}}\n{{\"add\": {matrix}}}\n{{\"add\": {matrix}}}");
        Assert.Equal([1, 0, 0, 4], stream.Matrix(1));
        Assert.Equal([2, 0, 0, 8], stream.Target.ToArray());
    }

    [Fact]
    public void A_stream_may_grow_from_dimension_zero()
    {
        Loaded stream = Loaded.From("""
            {"dimension": 0, "onlinesdp": 1}
            {"variable": {"matrix": {"factors": [[]]}}}
            {"variable": {"matrix": {"entries": []}}}
            {"grow": {"target": [1], "rows": [{"factors": [2]}, [3]]}}
            {"grow": {"rows": [{"factors": [1]}, {"index": [], "value": []}], "target": {"index": [1], "value": [5]}}}
            """);
        Assert.Equal([4, 2, 2, 1], stream.Matrix(0));
        Assert.Equal([3, 0, 0, 0], stream.Matrix(1));
        Assert.Equal([1, 0, 0, 5], stream.Target.ToArray());
    }

    [Theory]
    [InlineData("""{"variable": {"cots": 2, "matrix": {"diagonal": [1, 1]}}}""", "'cots' is not known")]
    [InlineData("""{"variable": {"cost": 2, "cost": 3, "matrix": {"diagonal": [1, 1]}}}""", "'cost' is repeated")]
    [InlineData("""{"variable": {"cost": 2}}""", "no matrix")]
    [InlineData("""{"variable": {"cost": "2", "matrix": {"diagonal": [1, 1]}}}""", "the cost is the text '2'")]
    [InlineData("""{"variable": {"cost": null, "matrix": {"diagonal": [1, 1]}}}""", "the cost is 'null'")]
    [InlineData("""{"variable": {"cost": -1, "matrix": {"diagonal": [1, 1]}}}""", "cost")]
    [InlineData("""{"variable": {"name": "\ud800", "matrix": {"diagonal": [1, 1]}}}""", "half a character")]
    [InlineData("""{"variable": {"name": "brace", "matrix": {"dense": [[1, 3], [3, 1]]}}}""", "brace")]
    [InlineData("""{"add": {"dense": [[2, 1], [0, 2]]}}""", "symmetric")]
    [InlineData("""{"add": {"dense": [[1, 0]]}}""", "length 1")]
    [InlineData("""{"add": {"dense": [[1, 0, 0], [1]]}}""", "length 3")]
    [InlineData("""{"add": {"diagonal": [1, -1]}}""", "semidefinite")]
    [InlineData("""{"add": {"diagonal": [1, NaN]}}""", "not valid JSON")]
    [InlineData("""{"add": {"diagonal": [1, 1e999]}}""", "not a finite number")]
    [InlineData("""{"add": {"diagonal": [1, 1], "dense": []}}""", "second key")]
    [InlineData("""{"add": {"diagonal": [1, 1]}, "target": {"diagonal": [1, 1]}}""", "second key")]
    [InlineData("""{"add": {"diagonal": [1, 1]}} {"add": {"diagonal": [1, 1]}}""", "not valid JSON")]
    [InlineData("""{"add": {"diagonal": [1, 1""", "cut off")]
    [InlineData("""{"add": {}}""", "empty")]
    [InlineData("""{"add": {"entries": [[0, 2, 1]]}}""", "index '2' is outside")]
    [InlineData("""{"add": {"entries": [[0, 0.5, 1]]}}""", "whole number")]
    [InlineData("""{"add": {"entries": [[0, 0]]}}""", "missing")]
    [InlineData("""{"add": {"entries": [[0, 0, 1, 1]]}}""", "more than three")]
    [InlineData("""{"add": {"factors": [1, 1]}}""", "a vector is '1'")]
    [InlineData("""{"add": {"factors": [{"index": [0, 1], "value": [1]}]}}""", "2 indices but 1 values")]
    [InlineData("""{"add": {"factors": [{"value": [1, 1]}]}}""", "Give both")]
    [InlineData("""{"add": {"factors": [[[[[[[[[[[[1]]]]]]]]]]]]}}""", "a value is a list")]
    [InlineData("""{"grow": {"rows": [], "target": [0, 0, 1]}}""", "0 rows, but there are 1")]
    [InlineData("""{"grow": {"rows": [[0, 1]], "target": [0, 0, 1]}}""", "the dimension is 3")]
    [InlineData("""{"grow": {"rows": [[0, 0, 1]]}}""", "incomplete")]
    [InlineData("""{"onlinesdp": 1, "dimension": 2}""", "not known")]
    [InlineData("[1, 2]", "an object")]
    public void A_bad_line_is_refused_with_its_cause(string line, string words) => Loaded.Refused(() => Loaded.From(Start + line), 3, words);

    [Theory]
    [InlineData("""{"add": {"entries": [[0, 0, 1], [1, 1, 1], [0, 1, 0.5], [1, 0, 0.5]]}}""")]
    [InlineData("""{"add": {"factors": [{"index": [1, 1], "value": [1, 1]}]}}""")]
    [InlineData("""{"variable": {"matrix": {"entries": [[0, 0, 1], [0, 0, 1]]}}}""")]
    [InlineData("""{"variable": {"matrix": {"factors": [{"index": [1, 1], "value": [1, 1]}]}}}""")]
    [InlineData("""{"grow": {"rows": [{"index": [2, 2], "value": [1, 1]}], "target": [0, 0, 1]}}""")]
    public void A_repeated_index_is_refused(string line) =>
        Assert.IsType<CoveringInputException>(Loaded.Refused(() => Loaded.From(Start + line), 3, "").InnerException);

    [Theory]
    [InlineData("""{"onlinesdp": 2, "dimension": 2}""", "version 2")]
    [InlineData("""{"onlinesdp": 1}""", "header")]
    [InlineData("""{"variable": {"matrix": {"diagonal": [1]}}}""", "header is missing")]
    [InlineData("""{"onlinesdp": 1, "dimension": -1}""", "limits")]
    [InlineData("""{"onlinesdp": 1, "dimension": 1e12}""", "limits")]
    [InlineData("{", "one line")]
    public void A_bad_header_is_refused(string line, string words) => Loaded.Refused(() => Loaded.From(line), 1, words);

    [Fact]
    public void A_target_that_shrinks_is_refused_at_its_line() =>
        Loaded.Refused(() => Loaded.From(Start + "{\"target\": {\"diagonal\": [3, 1]}}\n\n{\"target\": {\"diagonal\": [2, 9]}}"), 5, "target");
}
