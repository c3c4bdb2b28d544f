using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Slacks;

/// <summary>Ax in a frame of its own, where it is definite and well conditioned, for an x that may leave most variables at zero.</summary>
internal sealed class CoverRange : IDisposable
{
    /// <summary>A demand with at most this many factors is measured by solves, and any other by an eigenproblem on the whole.</summary>
    private const int FewFactors = 64;

    private readonly Workspace workspace;
    private readonly MatrixSet matrices;
    private readonly double[] amounts;
    private readonly RangeCheck check;
    private readonly SumKind kind;
    private readonly VectorList mapped = new();
    private (SumMatrix Sum, bool IsDefinite, double[] Scratch)? factored;

    public CoverRange(MatrixTarget target, ReadOnlySpan<double> x, Workspace workspace)
    {
        WorkingSpace space = target.Space;
        double[] all = [.. x];
        int[] held = [.. Enumerable.Range(0, all.Length).Where(i => all[i] > 0)];
        var builder = new MatrixSetBuilder(space.Dimension);
        Array.ForEach(held.Length == all.Length ? [] : held, i => builder.Add(space.Matrices.Matrix(i)));
        MatrixSet bought = held.Length == all.Length ? space.Matrices : builder.Build();
        (this.workspace, amounts, kind) = (workspace, Array.ConvertAll(held, i => all[i]), new(target.Sum.Kind.IsSparse, workspace));
        double[] units = Balance.Units(bought, amounts);
        Array.Clear(all);
        new VectorView(held, units).AddTo(1, all);
        Frame = new FrameBuilder(1e-2, space.Problem.Tolerance, workspace)
            .Build(bought, units, Balance.Clamped(amounts, units), space.RoundingScale(all));
        matrices = Frame.Map(bought);
        check = new RangeCheck(Frame, Balance.Reciprocals(matrices.Diagonal(units)), space.Problem.Tolerance);
    }

    public Frame Frame { get; }

    /// <summary>Whether some vector leaves the range, or double precision cannot tell.</summary>
    public bool IsOutside(VectorList vectors) => FindOutside(SymmetricMatrix.FromFactors(Frame.Dimension, vectors)) is not null;

    /// <summary>A null direction of Ax that cannot be shown to be free of a demand, or null.</summary>
    public double[]? FindOutside(SymmetricMatrix demand, SymmetricMatrix? inFrame = null, double[]? scale = null)
    {
        try
        {
            return Frame.Nulls.Length == 0 ? null : check.FindOutside(demand, inFrame ?? Frame.Map(demand), isRounded: false, scale: scale);
        }
        catch (PrecisionException)
        {
            return Frame.Nulls.Where(direction => direction.Length > 0)
                .MaxBy(direction => demand.Quadratic(direction.Axis.ToArray(Frame.Dimension)) / direction.Length).Axis.ToArray(Frame.Dimension);
        }
    }

    /// <summary>The least t with t · Ax ⪰ B, for a B whose entries round on the scale of a diagonal, or on their own.</summary>
    public double Load(SymmetricMatrix demand, double[]? scale)
    {
        SymmetricMatrix inFrame = Frame.Map(demand);
        if (FindOutside(demand, inFrame, scale) is not null)
        {
            return double.PositiveInfinity;
        }

        if (inFrame.StoredFactors is { Count: <= FewFactors } factors)
        {
            return LoadOf(factors);
        }

        using SumMatrix cover = kind.Create(matrices.Dimension), sum = kind.Create(matrices.Dimension);
        cover.Add(matrices, amounts);
        sum.Add(inFrame, 1);
        return inFrame.DiagonalEntries().Length == 0 ? 0 : sum.TryLargestRatio(cover, new double[matrices.Dimension], out double ratio)
            ? Math.Max(0, ratio) : double.PositiveInfinity;
    }

    /// <summary>Null if Ax − ridge · diag(Ax) ⪰ share · B, for a B within the range. Otherwise the direction in which that fails most.</summary>
    public double[]? FindViolated(SymmetricMatrix inFrame, double share, double ridge)
    {
        using var form = new SlackMatrix(workspace);
        using var demand = new TargetSum(kind, matrices.Dimension, inFrame);
        using SumMatrix slack = kind.Create();
        form.Write(matrices, amounts, demand, new(1, ridge, share), slack);
        if (slack.TryFactor())
        {
            return null;
        }

        double[] v = new double[matrices.Dimension];
        form.Write(matrices, amounts, demand, new(1, 0, share), slack);
        slack.FindLowest(form.Scale(demand), v);
        return Frame.Unmap(new VectorView(v));
    }

    public void Dispose() => factored?.Sum.Dispose();

    /// <summary>The largest eigenvalue of Gᵀ (Ax)⁻¹ G.</summary>
    private double LoadOf(VectorList factors)
    {
        if (factored is null)
        {
            SumMatrix cover = kind.Create(matrices.Dimension);
            cover.Add(matrices, amounts);
            factored = (cover, cover.TryFactor(), new double[matrices.Dimension]);
        }

        (SumMatrix sum, bool isDefinite, double[] scratch) = factored.Value;
        var gram = new MatrixView(new double[factors.Count * factors.Count], factors.Count, factors.Count);
        mapped.Clear();
        for (int k = 0; k < factors.Count && isDefinite; k++)
        {
            sum.Forward(factors[k], mapped);
            mapped[k].AddTo(1, scratch);
            for (int j = 0; j <= k; j++)
            {
                gram[k, j] = -mapped[j].Dot(scratch);
            }

            mapped[k].AddTo(-1, scratch);
        }

        return !isDefinite ? double.PositiveInfinity
            : factors.Count <= 1 ? (factors.Count == 0 ? 0 : -gram[0, 0])
            : -workspace.Backend.SmallestEigenpair(gram, new double[factors.Count]);
    }
}
