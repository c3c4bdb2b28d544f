using System.Numerics.Tensors;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Generators;

/// <summary>A family whose variables and steps are all sparse and of rank one. Each drawing must give the same vectors as the last.</summary>
internal abstract class RankOneFamily
{
    protected delegate void TakeVariable(ReadOnlySpan<int> index, ReadOnlySpan<double> value, double cost);

    protected delegate void TakeStep(ReadOnlySpan<int> index, Span<double> value);

    protected abstract int Dimension { get; }

    public void Write(double upper, Stream output)
    {
        double scale = Box.Scale(upper, Dimension, AddVariables, instance => DrawSteps((index, value) => instance.Add(index, value)));
        using var writer = new StreamFormatWriter(output, Dimension);
        DrawVariables((index, value, cost) => writer.WriteRankOneVariable(index, value, cost, upper));
        DrawSteps((index, value) =>
        {
            TensorPrimitives.Multiply(value, scale, value);
            writer.WriteAdd(index, value);
        });
    }

    protected abstract void DrawVariables(TakeVariable take);

    protected abstract void DrawSteps(TakeStep take);

    private void AddVariables(CoveringProblemBuilder builder) => DrawVariables(
        (index, value, cost) => builder.Add(SymmetricMatrix.Factored(Dimension, [new IndexedVector(index.ToArray(), value.ToArray())]), cost));
}
