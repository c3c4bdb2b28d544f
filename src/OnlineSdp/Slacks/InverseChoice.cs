namespace OnlineSdp.Slacks;

/// <summary>
/// Chooses, at each factorisation, between a sparse factor and local solves. Those cost a little more money, so they get a turn only when the
/// factor has become slow, and after a turn that failed only when it has become twice as slow.
/// </summary>
internal sealed class InverseChoice(SparseSum sum, SparseInverse factored, Workspace workspace)
{
    /// <summary>The work of a change at which the factor is slow. An arrival and its purchases are about three.</summary>
    private const double Slow = 15_000;

    private double slowFrom = workspace.ForcesLocal ? 0 : Slow;

    public KeptInverse Next(KeptInverse current, MatrixSet matrices, Prices prices, VectorList? arrivals)
    {
        bool isLocal = (current is LocalInverse ? !current.IsWorn : factored.WorkPerChange >= slowFrom) && LocalInverse.Takes(arrivals);
        slowFrom *= current is LocalInverse && !isLocal ? 2 : 1;
        return isLocal ? new LocalInverse(sum, Array.ConvertAll(matrices.Diagonal(prices.Inverse), Scale), workspace.Tally) : factored;
    }

    private static double Scale(double coverForItsPrice) => coverForItsPrice > 0 ? 1 / Math.Sqrt(coverForItsPrice) : 1;
}
