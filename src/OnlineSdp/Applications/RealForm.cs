using System.Numerics;
using static System.FormattableString;

namespace OnlineSdp.Applications;

/// <summary>
/// Turns one dimension of a quantum hypergraph into checked steps of the solver. A real dimension is one step. A complex one is two, since
/// the entry p + iq becomes the block [p −q; q p], which keeps the eigenvalues and doubles each one's multiplicity.
/// </summary>
/// <param name="dimension">The hypergraph's dimension before the step.</param>
/// <param name="isComplex">Whether the hypergraph is complex.</param>
/// <param name="byFactors">Whether the data is factor entries, and not rows.</param>
/// <param name="check">Stages every edge's new data.</param>
internal sealed class RealForm(int dimension, bool isComplex, bool byFactors, EdgeCheck check)
{
    /// <summary>A computed Hermitian matrix may have this share of a diagonal entry as its imaginary part.</summary>
    private const double ImaginaryNoise = 1e-9;

    private Growable<double> buffer;

    public Growth[] Steps<T>(IReadOnlyList<T[]> data, CancellationToken cancellation)
    {
        if (!isComplex && typeof(T) == typeof(Complex))
        {
            throw new CoveringInputException("The data is complex, and the hypergraph is real. Create it with isComplex set.");
        }

        Growth[] steps = isComplex ? [new((2 * dimension) + 1), new((2 * dimension) + 2)] : [new(dimension + 1)];
        InputChecks.RequireMatrixDimension(steps[^1].Dimension);
        Array.ForEach(steps, step => step.SetTargetRow([step.Dimension - 1], [1]));
        for (int edge = 0; edge < data.Count; edge++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                AddEdge(steps, edge, data[edge] ?? throw new CoveringInputException("Its data is null. Give an empty array for zeros."));
            }
            catch (CoveringInputException refusal)
            {
                throw new CoveringInputException($"Edge {edge}, dimension {dimension + 1}: {refusal.Message}", refusal)
                {
                    Variable =
                    edge,
                    Coordinate = dimension
                };
            }
        }

        return steps;
    }

    private void AddEdge(Growth[] steps, int edge, Array values)
    {
        if (values.Length == 0)
        {
            return;
        }

        InputChecks.RequireLength(values.Length, byFactors ? values.Length : dimension + 1, "The new row");
        if (!isComplex)
        {
            Set(steps[0], edge, (double[])values);
            return;
        }

        Complex[] z = values as Complex[] ?? Array.ConvertAll((double[])values, value => (Complex)value);
        if (!byFactors && !(Math.Abs(z[^1].Imaginary) <= ImaginaryNoise * Math.Abs(z[^1].Real)) && !double.IsNaN(z[^1].Real))
        {
            throw new CoveringInputException(Invariant($"The diagonal entry has the imaginary part {z[^1].Imaginary}. A Hermitian matrix has none."));
        }

        // The factor f becomes the two real factors f and i f, whose new entries form the same block.
        Span<double> both = buffer.Take(4 * z.Length), upper = both[..(2 * z.Length)], lower = both[(2 * z.Length)..];
        for (int k = 0; k < z.Length; k++)
        {
            double imaginary = byFactors || k < dimension ? z[k].Imaginary : 0;
            (upper[2 * k], upper[(2 * k) + 1], lower[2 * k], lower[(2 * k) + 1]) = (z[k].Real, -imaginary, imaginary, z[k].Real);
        }

        Set(steps[0], edge, byFactors ? upper : upper[..^1]);
        Set(steps[1], edge, lower);
    }

    private void Set(Growth step, int edge, ReadOnlySpan<double> values)
    {
        if (byFactors)
        {
            step.SetFactorEntries(edge, values);
            check.StageFactorEntries(edge, values);
        }
        else
        {
            step.SetRow(edge, values);
            check.StageRow(edge, values);
        }
    }
}
