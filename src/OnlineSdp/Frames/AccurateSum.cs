namespace OnlineSdp.Frames;

/// <summary>A sum of products carried in twice the working precision, for results that are far smaller than their terms.</summary>
internal struct AccurateSum
{
    public double High { get; private set; }

    public double Low { get; private set; }

    public readonly double Value => High + Low;

    public static double Dot(VectorView a, VectorView b)
    {
        AccurateSum sum = default;
        VectorView shorter = a.Length <= b.Length ? a : b, longer = a.Length <= b.Length ? b : a;
        for (int p = 0; p < shorter.Length; p++)
        {
            sum.AddProduct(shorter.Value[p], longer.At(shorter.CoordinateAt(p)));
        }

        return sum.Value;
    }

    /// <summary>vᵀAv.</summary>
    public static double Quadratic(SymmetricMatrix matrix, ReadOnlySpan<double> v)
    {
        double sum = Quadratic(matrix.Form == MatrixForm.Factored ? [] : matrix.LowerEntries(), v);
        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            sum += Math.Pow(Dot(matrix.StoredFactors[k], new VectorView(v)), 2);
        }

        return sum;
    }

    /// <summary>The same for a matrix given by the entries of its lower triangle.</summary>
    public static double Quadratic(ReadOnlySpan<MatrixEntry> entries, ReadOnlySpan<double> v)
    {
        AccurateSum sum = default;
        foreach ((int row, int column, double value) in entries)
        {
            AccurateSum product = default;
            product.AddProduct(v[row], v[column]);
            sum.AddProduct(row == column ? value : 2 * value, product);
        }

        return sum.Value;
    }

    public void AddProduct(double a, double b)
    {
        double product = a * b, sum = High + product, taken = sum - High;
        Low += Math.FusedMultiplyAdd(a, b, -product) + ((High - (sum - taken)) + (product - taken));
        High = sum;
    }

    public void AddProduct(double a, AccurateSum b)
    {
        AddProduct(a, b.High);
        Low += a * b.Low;
    }
}
