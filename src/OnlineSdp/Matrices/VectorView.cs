using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>A dense vector, or a sparse one with ascending indices.</summary>
internal readonly ref struct VectorView(ReadOnlySpan<int> index, ReadOnlySpan<double> value)
{
    public VectorView(ReadOnlySpan<double> value)
        : this(default, value)
    {
    }

    public ReadOnlySpan<int> Index { get; } = index;

    public ReadOnlySpan<double> Value { get; } = value;

    public bool IsDense => Index.Length != Value.Length;

    public int Length => Value.Length;

    public int CoordinateAt(int position) => IsDense ? position : Index[position];

    /// <summary>The value at a coordinate.</summary>
    public double At(int coordinate) => (IsDense ? coordinate : Index.BinarySearch(coordinate)) is var p && (uint)p < Length ? Value[p] : 0;

    /// <summary>The product of this vector with each row of a matrix.</summary>
    public void Combine(MatrixView lanes, Span<double> products)
    {
        products.Clear();
        for (int p = 0; p < Length; p++)
        {
            Scans.AddMultiple(Value[p], lanes.Column(CoordinateAt(p)), products);
        }
    }

    public double Dot(ReadOnlySpan<double> other) => IsDense ? TensorPrimitives.Dot(Value, other[..Length]) : Scans.Gather(Index, Value, other);

    public void AddTo(double weight, Span<double> sum)
    {
        if (IsDense)
        {
            TensorPrimitives.MultiplyAdd(Value, weight, sum[..Length], sum[..Length]);
        }
        else
        {
            Scans.Scatter(weight, Index, Value, sum);
        }
    }

    /// <summary>Adds the diagonal of weight · g gᵀ.</summary>
    public void AddSquaresTo(double weight, Span<double> diagonal)
    {
        for (int p = 0; p < Length; p++)
        {
            diagonal[CoordinateAt(p)] += weight * Value[p] * Value[p];
        }
    }

    /// <summary>gᵀ diag(weights) g.</summary>
    public double WeightedSquares(ReadOnlySpan<double> weights)
    {
        if (IsDense)
        {
            return Scans.WeightedSquares(Value, weights);
        }

        double sum = 0;
        for (int p = 0; p < Length; p++)
        {
            sum += weights[Index[p]] * Value[p] * Value[p];
        }

        return sum;
    }

    /// <summary>Adds weight · g gᵀ to a lower triangle.</summary>
    public void AddOuterTo(double weight, MatrixView lower)
    {
        for (int p = 0; p < Length; p++)
        {
            VectorView tail = IsDense ? new(Value[p..]) : new(Index[p..], Value[p..]);
            tail.AddTo(weight * Value[p], IsDense ? lower.LowerColumn(p) : lower.Column(Index[p]));
        }
    }
}
