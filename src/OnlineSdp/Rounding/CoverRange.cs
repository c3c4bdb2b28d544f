using OnlineSdp.Frames;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Targets;

namespace OnlineSdp.Rounding;

/// <summary>A frame in which Ax is definite and well conditioned, for an x that may leave most variables at zero.</summary>
internal sealed class CoverRange
{
    private readonly Workspace workspace;
    private readonly MatrixSet matrices;
    private readonly double[] amounts;
    private readonly RangeCheck check;

    public CoverRange(MatrixInstance instance, ReadOnlySpan<double> x, Workspace workspace)
    {
        var builder = new MatrixSetBuilder(instance.Space.Dimension);
        Growable<double> held = default;
        for (int i = 0; i < x.Length; i++)
        {
            if (x[i] > 0)
            {
                builder.Add(instance.Space.Matrices.Matrix(i));
                held.Add(x[i]);
            }
        }

        MatrixSet bought = builder.Build();
        (this.workspace, amounts) = (workspace, held.Span.ToArray());
        double[] units = Balance.Units(bought, amounts);
        double[] ofAll = new double[x.Length];
        for (int i = 0, k = 0; i < x.Length; i++)
        {
            ofAll[i] = x[i] > 0 ? units[k++] : 0;
        }

        Frame = new FrameBuilder(1e-2, instance.Problem.Tolerance, workspace)
            .Build(bought, units, Balance.Clamped(amounts, units), instance.Space.RoundingScale(ofAll));
        matrices = Frame.Map(bought);
        Diagonal = matrices.Diagonal(amounts);
        check = new RangeCheck(Frame, Balance.Reciprocals(matrices.Diagonal(units)), instance.Problem.Tolerance);
    }

    public Frame Frame { get; }

    /// <summary>The diagonal of Ax in the frame.</summary>
    public double[] Diagonal { get; }

    /// <summary>Whether an arrival leaves the range, or double precision cannot tell.</summary>
    public bool IsOutside(VectorView arrival, VectorView mapped)
    {
        try
        {
            return check.FindOutside(arrival, mapped) is not null;
        }
        catch (PrecisionException)
        {
            return true;
        }
    }

    /// <summary>A null direction of Ax that cannot be shown to be free of demand, or null.</summary>
    /// <param name="target">B.</param>
    /// <param name="mapped">B in the frame.</param>
    /// <param name="arrivals">The step's factors, if it has any. They show a demand that is too small to survive in B's entries.</param>
    public double[]? FindOutside(SymmetricMatrix target, SymmetricMatrix mapped, VectorList? arrivals)
    {
        // Coarsely rounded matrices can sum to less than zero along such a direction, and other variables can mend that.
        if (Array.FindIndex(Frame.Nulls, direction => direction.IsBlurred) is >= 0 and int blurred)
        {
            return Frame.Nulls[blurred].Axis.ToArray(Frame.Dimension);
        }

        try
        {
            var inFrame = new VectorList();
            for (int k = 0; k < arrivals?.Count; k++)
            {
                Frame.Map(arrivals[k], inFrame);
                if (check.FindOutside(arrivals[k], inFrame[k]) is { } outside)
                {
                    return outside;
                }
            }

            return check.FindOutside(target, mapped, isRounded: false);
        }
        catch (PrecisionException)
        {
            return Frame.Nulls.Where(direction => direction.Length > 0)
                .MaxBy(direction => target.Quadratic(direction.Axis.ToArray(Frame.Dimension)) / direction.Length).Axis.ToArray(Frame.Dimension);
        }
    }

    /// <summary>Writes Ax − ridge · diag(Ax) − share · B, for a B that is in the frame.</summary>
    public void Form(SymmetricMatrix target, double share, double ridge, MatrixView slack)
    {
        slack.ClearLower();
        matrices.AddTo(amounts, slack, workspace);
        for (int j = 0; j < slack.Rows; j++)
        {
            slack[j, j] -= ridge * Diagonal[j];
        }

        target.AddTo(-share, slack);
    }
}
