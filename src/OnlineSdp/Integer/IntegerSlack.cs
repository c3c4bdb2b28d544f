using System.Numerics.Tensors;
using OnlineSdp.Frames;
using OnlineSdp.Targets;
using OnlineSdp.Slacks;

namespace OnlineSdp.Integer;

/// <summary>
/// Decides whether an integer x covers the staged target, and finds a direction in which it does not. Unlike a fractional solution, it often
/// leaves Ax singular or fits exactly. A cover that is found leaves a factor behind, which settles the next steps quickly.
/// </summary>
internal sealed class IntegerSlack(Workspace workspace) : ITransactional, IDisposable
{
    /// <summary>The share of the target that has to be covered with something to spare, so that an exact fit passes.</summary>
    public const double Share = 1 - Contract.BoxSlack;

    /// <summary>A slack that this share of the diagonal would make definite is too close to call without a frame of its own.</summary>
    private const double Close = 1e-8;

    private readonly SlackMatrix cover = new(workspace);
    private readonly SlackFactor factor = new(workspace);
    private readonly EigenWitness eigen = new(workspace);
    private readonly VectorList mapped = new();
    private Growable<double> direction;
    private Growable<double> coverDiagonal;

    /// <summary>The matrices that the factor belongs to. Null when there is no factor.</summary>
    private MatrixSet? factored;

    /// <summary>The range of Ax, when the factor is in a frame of its own and not in working coordinates.</summary>
    private CoverRange? range;

    /// <summary>In working coordinates. Empty when one of the quick tests failed without finding one.</summary>
    public ReadOnlySpan<double> Direction => direction.Span;

    /// <summary>Whether <see cref="Covers"/> failed along a null direction of Ax, where more of what is already bought cannot help.</summary>
    public bool IsOutsideRange { get; private set; }

    public void Commit()
    {
    }

    public void Rollback() => factored = null;

    /// <summary>Tries to show the cover in O(m²) from the last factor, which may be of a smaller x. After a failure, call <see cref="Covers"/>.</summary>
    public bool TryFollow(MatrixTarget instance, StepData step, JournalArray x)
    {
        MatrixSet? before = factored;
        factored = null;
        direction.Truncate(0);
        if (before is null || (instance.Space.IsRounded && x.Changed.Length > 0))
        {
            return false;
        }

        cover.Grow(before, instance.Space.Matrices);
        bool isCovered = step.Growth is null ? step.Factors is not null && TryTake(instance.Columns!) : TryBorder(instance, x.Span);
        factored = isCovered ? instance.Space.Matrices : null;
        return isCovered;
    }

    /// <summary>Tries the step's factors on a new factor of the slack before the step. It needs no eigenproblem.</summary>
    public bool TryAgain(MatrixTarget instance, ReadOnlySpan<double> x)
    {
        (factored, range) = (null, null);
        direction.Truncate(0);
        Form(instance, x, -Ridge(instance.Space.Dimension), withStaged: false);
        factored = factor.TryFactor() && TryTake(instance.Columns!) ? instance.Space.Matrices : null;
        return factored is not null;
    }

    /// <summary>Decides from the data. When it returns false, <see cref="Direction"/> is violated or too close to call.</summary>
    public bool Covers(MatrixTarget instance, StepData step, ReadOnlySpan<double> x)
    {
        (factored, range, IsOutsideRange) = (null, null, false);
        Form(instance, x, -Ridge(instance.Space.Dimension));
        if (!factor.TryFactor())
        {
            Form(instance, x, Close);
            if (!factor.TryFactor())
            {
                MatrixView slack = Form(instance, x, 0);
                Span<double> scale = coverDiagonal.Span;
                for (int j = 0; j < scale.Length; j++)
                {
                    scale[j] = Math.Abs(scale[j]) + instance.Sum.Diagonal[j] is > 0 and var sum ? sum : 1;
                }

                eigen.Find(slack, scale, direction.Take(slack.Rows));
                return false;
            }

            if (!CoversOnRange(instance, step.Factors is null ? null : instance.Columns, x))
            {
                return false;
            }
        }

        factored = instance.Space.Matrices;
        return true;
    }

    public void Dispose()
    {
        factor.Dispose();
        cover.Dispose();
    }

    /// <summary>The share of Ax's diagonal that is given up to the rounding of a factorisation and of the solves that follow it.</summary>
    private static double Ridge(int dimension) => 8 * Contract.Rounding(dimension);

    /// <summary>Ax + ridge · diag(Ax) − Share · B, with a 1 on the diagonal where both are empty. Before the step, B is empty wherever Ax is.</summary>
    private MatrixView Form(MatrixTarget instance, ReadOnlySpan<double> x, double ridge, bool withStaged = true)
    {
        MatrixView slack = factor.Borrow(instance.Space.Dimension);
        cover.Write(instance.Space.Matrices, x, instance.Sum, new(1, -ridge, Share, withStaged), slack);
        cover.CoverDiagonal.CopyTo(coverDiagonal.Take(slack.Rows));
        for (int j = 0; j < slack.Rows; j++)
        {
            slack[j, j] += coverDiagonal[j] == 0 && (instance.Sum.Diagonal[j] == 0 || !withStaged) ? 1 : 0;
        }

        return slack;
    }

    private bool CoversOnRange(MatrixTarget instance, VectorList? arrivals, ReadOnlySpan<double> x)
    {
        range = new CoverRange(instance, x, workspace);
        SymmetricMatrix whole = instance.Sum.ToMatrix(), demand = range.Frame.Map(whole);
        direction.Truncate(0);
        if (range.FindOutside(whole, demand, arrivals) is { } outside)
        {
            direction.AddRange(outside);
            IsOutsideRange = true;
            return false;
        }

        range.Form(demand, Share, Ridge(demand.Dimension), factor.Borrow(demand.Dimension));
        if (factor.TryFactor())
        {
            return true;
        }

        double[] v = new double[demand.Dimension];
        MatrixView slack = factor.Borrow(demand.Dimension);
        range.Form(demand, Share, 0, slack);
        eigen.Find(slack, range.Diagonal, v);
        direction.AddRange(range.Frame.Unmap(v));
        return false;
    }

    private bool TryTake(VectorList arrivals)
    {
        if (arrivals.Count > factor.Room)
        {
            return false;
        }

        for (int k = 0; k < arrivals.Count; k++)
        {
            if (!(range is null ? TryTake(arrivals[k]) : TryTake(arrivals[k], range)))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryTake(VectorView arrival)
    {
        Span<double> v = direction.Take(factor.Dimension);
        v.Clear();
        for (int p = 0; p < arrival.Length; p++)
        {
            if (arrival.Value[p] != 0 && coverDiagonal[arrival.CoordinateAt(p)] == 0)
            {
                v[arrival.CoordinateAt(p)] = 1;
                return false;
            }
        }

        if (factor.TryTake(arrival, v))
        {
            return true;
        }

        TensorPrimitives.Divide(v, arrival.Dot(v), v);
        return false;
    }

    private bool TryTake(VectorView arrival, CoverRange within)
    {
        mapped.Clear();
        within.Frame.Map(arrival, mapped);
        bool isTaken = !within.IsOutside(arrival, mapped[0]) && factor.TryTake(mapped[0], direction.Take(factor.Dimension));
        direction.Truncate(0);
        return isTaken;
    }

    /// <summary>The new row is that of the present x. The old block may be of a smaller one, which only understates the slack.</summary>
    private bool TryBorder(MatrixTarget instance, ReadOnlySpan<double> x)
    {
        int last = factor.Dimension;
        if (range is not null || factor.HasArrivals || instance.Space.Dimension != last + 1)
        {
            return false;
        }

        double[] row = instance.Space.Matrices.LastRow(x, workspace);
        TargetSum target = instance.Sum;
        double entry = row[last];
        row[last] += entry == 0 && target[last, last] == 0 ? 1 : -Ridge(last + 1) * entry;
        for (int j = 0; j <= last; j++)
        {
            if (j < last && row[j] != 0 && coverDiagonal[j] == 0)
            {
                return false;
            }

            row[j] -= Share * target[last, j];
        }

        coverDiagonal.Add(entry);
        return factor.TryBorder(row);
    }
}
