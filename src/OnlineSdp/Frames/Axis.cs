namespace OnlineSdp.Frames;

/// <summary>A direction of the caller's space: a coordinate itself, or that coordinate less its best match among the axes before it.</summary>
/// <param name="Coordinate">The coordinate, at which the direction is 1.</param>
/// <param name="Combination">The direction, zero past its end; null for the coordinate itself.</param>
/// <param name="Support">The coordinates that those values belong to, in ascending order; null if they are the first ones.</param>
internal readonly record struct Axis(int Coordinate, double[]? Combination = null, int[]? Support = null)
{
    /// <summary>The combination as a vector.</summary>
    internal VectorView View => new(Support, Combination);

    public double this[int coordinate] => Combination is not null ? View.At(coordinate) : coordinate == Coordinate ? 1 : 0;

    public void AddTo(double weight, Span<double> sum)
    {
        sum[Coordinate] += Combination is null ? weight : 0;
        View.AddTo(weight, sum);
    }

    public double Dot(ReadOnlySpan<double> vector) => Combination is null ? vector[Coordinate] : View.Dot(vector);

    public double AccurateDot(VectorView vector) => Combination is null ? vector.At(Coordinate) : AccurateSum.Dot(vector, View);

    public double AccurateDot(ReadOnlySpan<AccurateSum> vector)
    {
        AccurateSum sum = Combination is null ? vector[Coordinate] : default;
        for (int p = 0; p < Combination?.Length; p++)
        {
            sum.AddProduct(Combination[p], vector[View.CoordinateAt(p)]);
        }

        return sum.Value;
    }

    public double[] ToArray(int dimension)
    {
        double[] direction = new double[dimension];
        AddTo(1, direction);
        return direction;
    }
}

/// <summary>A direction z that no variable covers, with G the balanced sum of the matrices.</summary>
/// <param name="Axis">The direction.</param>
/// <param name="Length">zᵀ diag(G) z.</param>
/// <param name="Residue">The size of zᵀGz as measured, which is rounding error.</param>
/// <param name="IsCoarse">Whether the residue is that of coarsely rounded data.</param>
internal readonly record struct NullAxis(Axis Axis, double Length = 0, double Residue = 0, bool IsCoarse = false);
