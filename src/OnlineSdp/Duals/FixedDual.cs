using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// The paper's first dual, a multiple of the identity, in coordinates scaled by Σ Aᵢ / cᵢ. It needs no witness, so it sets the scale before the
/// first purchase, and on a graph it gives at least half the optimum.
/// </summary>
internal sealed class FixedDual : IShared
{
    private readonly WorkingSpace space;
    private readonly double level;
    private readonly double[] atPrices;
    private readonly double multipleAtPrices = double.PositiveInfinity;

    /// <summary>The scaling that was worked out last, and the B•Y that it is best for. Only with bounds does it depend on that.</summary>
    private (Scaling Scaling, double Value) last;

    public FixedDual(WorkingSpace space, Prices prices)
    {
        MatrixSet matrices = space.Matrices;
        atPrices = Balance.Reciprocals(matrices.Diagonal(prices.Inverse));
        (Scores, Diagonal, this.space, level) = (new double[matrices.Count], atPrices, space, prices.Level);
        matrices.DiagonalScores(atPrices, Scores);
        for (int i = 0; i < Scores.Length; i++)
        {
            multipleAtPrices = Scores[i] * prices.Inverse[i] > 0 ? Math.Min(multipleAtPrices, prices.Values[i] / Scores[i]) : multipleAtPrices;
        }

        if (prices.Lifted > 0)
        {
            // At the true costs, the coordinates of a lifted variable would leave nothing of the bound.
            double[] lifted = matrices.Diagonal([.. Enumerable.Range(0, Scores.Length).Select(i => prices.IsLifted(i) ? space.Units[i] : 0)]);
            Diagonal = [.. atPrices.Select((y, j) => lifted[j] > 0 ? 0 : y)];
            matrices.DiagonalScores(Diagonal, Scores);
        }
    }

    /// <summary>The diagonal of Y for the true costs.</summary>
    public double[] Diagonal { get; }

    public double[] Scores { get; }

    public bool IsFor(WorkingSpace current, Prices prices) => space == current && level == prices.Level;

    /// <summary>B•Y at the true costs and at the prices, from what they were before the staged step if that is known.</summary>
    public (double True, double AtPrices) Values(JournalArray diagonal, (double True, double AtPrices)? before) => before is { } known
        ? (known.True + diagonal.Gain(Diagonal), known.AtPrices + diagonal.Gain(atPrices))
        : (Scans.Dot(Diagonal, diagonal.Span), Scans.Dot(atPrices, diagonal.Span));

    public Scaling ScalingFor(double value, DualScaling scaling)
    {
        // Rounded down to a power of 1.05, so that the result does not depend on when it was worked out.
        double rounded = space.Problem.HasBounds && value > 0 ? Math.Pow(1.05, Math.Floor(Math.Log(value, 1.05))) : 1;
        return (last = last.Value == rounded ? last : (scaling.Best(rounded, Scores), rounded)).Scaling;
    }

    /// <summary>A lower bound at the prices, which is positive unless the target is zero.</summary>
    public double BoundAtPrices(double value, JournalArray diagonal)
    {
        // Along a replaced axis a rounded target can be negative. Then its largest term serves alone.
        value = value > 0 ? value : Scans.DotAndLargestProduct(diagonal.Span, atPrices, atPrices).Largest;
        return value > 0 ? multipleAtPrices * value : 0;
    }
}
