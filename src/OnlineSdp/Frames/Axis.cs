namespace OnlineSdp.Frames;

/// <summary>A direction of the caller's space: a coordinate itself, or that coordinate less its best match among the axes before it.</summary>
/// <param name="Coordinate">The coordinate, at which the direction is 1.</param>
/// <param name="Combination">The direction, zero past its end; null for the coordinate itself.</param>
internal readonly record struct Axis(int Coordinate, double[]? Combination = null)
{
    public void AddTo(double weight, Span<double> sum)
    {
        if (Combination is null)
        {
            sum[Coordinate] += weight;
            return;
        }

        new VectorView(Combination).AddTo(weight, sum);
    }

    public double Dot(ReadOnlySpan<double> vector) => Combination is null ? vector[Coordinate] : new VectorView(Combination).Dot(vector);

    public double AccurateDot(VectorView vector)
    {
        if (Combination is null)
        {
            int position = vector.IsDense ? Coordinate : vector.Index.BinarySearch(Coordinate);
            return position < 0 ? 0 : vector.Value[position];
        }

        AccurateSum sum = default;
        for (int p = 0; p < vector.Length && vector.CoordinateAt(p) < Combination.Length; p++)
        {
            sum.AddProduct(vector.Value[p], Combination[vector.CoordinateAt(p)]);
        }

        return sum.Value;
    }

    public double AccurateDot(ReadOnlySpan<AccurateSum> vector)
    {
        AccurateSum sum = Combination is null ? vector[Coordinate] : default;
        for (int j = 0; j < Combination?.Length; j++)
        {
            sum.AddProduct(Combination[j], vector[j]);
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
