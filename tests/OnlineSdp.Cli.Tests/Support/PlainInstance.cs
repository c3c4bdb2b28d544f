using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.Cli.Tests;

/// <summary>A stream read into dense Math.NET matrices, with no code of the product's. Its vectors must be lists or index and value.</summary>
internal sealed class PlainInstance
{
    public PlainInstance(string stream)
    {
        JsonElement[] lines = [.. stream.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
        Target = Matrix<double>.Build.Dense((int)lines[0].Number("dimension"), (int)lines[0].Number("dimension"));
        int steps = 0;
        foreach (JsonProperty line in lines.Skip(1).Select(line => line.EnumerateObject().Single()))
        {
            JsonElement body = line.Value;
            steps += line.Name is "variable" or "quote" ? 0 : 1;
            if (line.Name == "variable")
            {
                Matrices.Add(ReadMatrix(body.GetProperty("matrix"), Target.RowCount));
                Costs.Add(body.TryGetProperty("cost", out JsonElement cost) ? cost.GetDouble() : 1);
                Bounds.Add(body.TryGetProperty("upper", out JsonElement upper) ? upper.GetDouble() : double.PositiveInfinity);
                Owned.Add(body.TryGetProperty("owned", out JsonElement owned) ? owned.GetDouble() : 0);
            }
            else if (line.Name == "grow")
            {
                Matrices = [.. Matrices.Zip(body.GetProperty("rows").EnumerateArray(), Bordered)];
                Target = Bordered(Target, body.GetProperty("target"));
            }
            else if (line.Name == "require")
            {
                Required.Add(steps, ReadMatrix(body, Target.RowCount));
            }
            else if (line.Name != "quote")
            {
                Target = ReadMatrix(body, Target.RowCount) + (Target * (line.Name == "add" ? 1 : 0));
            }
        }
    }

    public List<Matrix<double>> Matrices { get; } = [];

    public List<double> Costs { get; } = [];

    public List<double> Bounds { get; } = [];

    public List<double> Owned { get; } = [];

    public Matrix<double> Target { get; }

    /// <summary>The separate demands by their step, in the dimension that they came in.</summary>
    public Dictionary<int, Matrix<double>> Required { get; } = [];

    public static double[] Eigenvalues(Matrix<double> matrix) => [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];

    public static Matrix<double> ReadMatrix(JsonElement json, int m)
    {
        JsonProperty form = json.EnumerateObject().Single();
        Matrix<double> sum = Matrix<double>.Build.Dense(m, m);
        switch (form.Name)
        {
            case "dense":
                return Matrix<double>.Build.DenseOfRowVectors(form.Value.EnumerateArray().Select(row => ReadVector(row, m)));
            case "diagonal":
                return Matrix<double>.Build.DenseOfDiagonalVector(ReadVector(form.Value, m));
            case "factors":
                return form.Value.EnumerateArray().Select(g => ReadVector(g, m)).Aggregate(sum, (total, g) => total + g.OuterProduct(g));
            default:
                foreach (JsonElement entry in form.Value.EnumerateArray())
                {
                    sum[entry[0].GetInt32(), entry[1].GetInt32()] = sum[entry[1].GetInt32(), entry[0].GetInt32()] = entry[2].GetDouble();
                }

                return sum;
        }
    }

    public void AssertCoveredBy(double[] x)
    {
        Assert.Equal(Matrices.Count, x.Length);
        Assert.All(x, (amount, i) => Assert.InRange(amount, Owned[i], Bounds[i]));
        Matrix<double> cover = Matrices.Zip(x, (matrix, amount) => matrix * amount).Aggregate((a, b) => a + b);
        Assert.All([Target, .. Required.Values], demand =>
            Assert.True(Eigenvalues(cover - ((1 - 1e-9) * Padded(demand))).Min() >= -1e-12 * cover.Trace(), "A demand is not covered."));
    }

    public double Cost(double[] x) => x.Select((amount, i) => Costs[i] * (amount - Owned[i])).Sum();

    /// <summary>The value of a dual in a file, once its matrices are seen to be PSD and within the given multiple of the costs.</summary>
    public double CheckedValue(JsonElement dual, double violation = 1)
    {
        JsonElement[] separate = dual.TryGetProperty("separate", out JsonElement list) ? [.. list.EnumerateArray()] : [];
        Matrix<double>[] parts = [.. separate.Prepend(dual).Select(part => ReadMatrix(part.GetProperty("y"), (int)dual.Number("dimension")))];
        Assert.All(parts, part => Assert.True(Eigenvalues(part).Min() >= -1e-12 * part.Trace()));
        Matrix<double> y = parts.Aggregate((a, b) => a + b);
        double[] z = dual.List("z"), scores = [.. Matrices.Select(matrix => (matrix * y).Trace())];
        Assert.All(z, (excess, i) => Assert.True(excess >= 0 && scores[i] - excess <= violation * Costs[i] * (1 + 1e-9)));
        return separate.Select(part => Padded(Required[(int)part.Number("step")])).Prepend(Target).Zip(parts, (b, part) => (b * part).Trace()).Sum()
            - z.Select((excess, i) => (Owned[i] * scores[i]) + (excess == 0 ? 0 : excess * (Bounds[i] - Owned[i]))).Sum();
    }

    private Matrix<double> Padded(Matrix<double> demand) => demand.Resize(Target.RowCount, Target.RowCount);

    private static Vector<double> ReadVector(JsonElement json, int m) => json.ValueKind == JsonValueKind.Array
        ? Vector<double>.Build.DenseOfEnumerable(json.EnumerateArray().Select(item => item.GetDouble()))
        : Vector<double>.Build.DenseOfIndexed(m, json.List("index").Zip(json.List("value"), (i, value) => ((int)i, value)));

    private static Matrix<double> Bordered(Matrix<double> matrix, JsonElement json)
    {
        int m = matrix.RowCount;
        Vector<double> row = ReadVector(json, m + 1);
        return Matrix<double>.Build.Dense(m + 1, m + 1, (i, j) => i == m ? row[j] : j == m ? row[i] : matrix[i, j]);
    }
}
