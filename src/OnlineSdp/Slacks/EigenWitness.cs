namespace OnlineSdp.Slacks;

/// <summary>The paper's witness: the eigenvector of the smallest eigenvalue of Ax − B, with coordinates scaled so that their units do not matter.</summary>
internal sealed class EigenWitness(Workspace workspace)
{
    private Growable<double> roots;
    private Growable<double> rowSums;

    /// <summary>Finds it for a matrix, which is overwritten, and a positive diagonal that sets the scale.</summary>
    public void Find(MatrixView slack, ReadOnlySpan<double> diagonal, Span<double> v)
    {
        Span<double> scale = roots.Take(slack.Rows), sums = rowSums.Take(slack.Rows);
        for (int j = 0; j < scale.Length; j++)
        {
            scale[j] = Math.Sqrt(Math.Abs(diagonal[j]));
        }

        PsdCheck.Equilibrate(slack, scale, sums);
        foreach (double sum in sums)
        {
            if (!double.IsFinite(sum))
            {
                throw PrecisionException.OutOfRange();
            }
        }

        workspace.Tally.Eigenproblems++;
        workspace.Tally.Flops += 4 * Math.Pow(slack.Rows, 3) / 3;
        workspace.Backend.SmallestEigenpair(slack, v);
        for (int j = 0; j < scale.Length; j++)
        {
            v[j] /= scale[j];
        }
    }
}
