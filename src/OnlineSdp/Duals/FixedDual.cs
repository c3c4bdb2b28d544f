using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// The paper's first dual, a multiple of the identity, in coordinates scaled by Σ Aᵢ / cᵢ. It needs no witness, so it sets the scale before the
/// first purchase, and on a graph it gives at least half the optimum.
/// </summary>
internal sealed class FixedDual
{
    private readonly WorkingSpace space;
    private readonly double level;
    private readonly double[] atPrices;
    private readonly double multipleAtPrices = double.PositiveInfinity;
    private double scaledAt;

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

    /// <summary>B•Y.</summary>
    public double Value { get; private set; }

    public Scaling Scaling { get; private set; }

    public bool IsFor(WorkingSpace current, Prices prices) => space == current && level == prices.Level;

    /// <summary>Takes a new target. Only with bounds does the best scaling depend on it.</summary>
    public void Follow(ReadOnlySpan<double> targetDiagonal, DualScaling scaling)
    {
        Value = Scans.Dot(Diagonal, targetDiagonal);
        if (Value > 0 && (scaledAt == 0 || (space.Problem.HasBounds && Value > 1.05 * scaledAt)))
        {
            (Scaling, scaledAt) = (scaling.Best(Value, Scores), Value);
        }
    }

    /// <summary>A lower bound at those prices, which is positive unless the target is zero.</summary>
    public double BoundAtPrices(ReadOnlySpan<double> targetDiagonal)
    {
        // Along a replaced axis a rounded target can be negative. Then its largest term serves alone.
        double value = Scans.Dot(atPrices, targetDiagonal);
        value = value > 0 ? value : Scans.DotAndLargestProduct(targetDiagonal, atPrices, atPrices).Largest;
        return value > 0 ? multipleAtPrices * value : 0;
    }
}
