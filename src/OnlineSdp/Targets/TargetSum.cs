using System.Numerics.Tensors;

namespace OnlineSdp.Targets;

/// <summary>The matrix B, with the step in progress held apart until it is committed.</summary>
internal sealed class TargetSum : ITransactional, IDisposable
{
    private const int MaxWaiting = 32;

    private readonly Workspace workspace;
    private readonly DenseMatrix sum;

    /// <summary>Committed dense arrivals, which join the sum in one level-3 call.</summary>
    private readonly VectorList waiting;
    private Growable<double> keptDiagonal;
    private Growable<double> diagonal;
    private Growable<double> product;
    private StepData staged;
    private bool hasRoom;

    public TargetSum(int dimension, Workspace workspace)
    {
        (this.workspace, sum) = (workspace, new DenseMatrix(dimension, dimension));
        (waiting, product) = (new(MaxWaiting, MaxWaiting * dimension), new(dimension));
        keptDiagonal.Extend(dimension).Clear();
        diagonal.Extend(dimension).Clear();
    }

    public int Dimension => diagonal.Count;

    /// <summary>The diagonal, staged step included.</summary>
    public ReadOnlySpan<double> Diagonal => diagonal.Span;

    /// <summary>An entry on or below the diagonal, without a staged increment or new target but with a staged row. Flush first.</summary>
    public double this[int row, int column] => sum.View[row, column];

    /// <summary>result = B v, without a staged increment or new target.</summary>
    public void MultiplyCommitted(ReadOnlySpan<double> v, Span<double> result)
    {
        Flush();
        workspace.Backend.MultiplySymmetric(sum.View, v, result);
    }

    /// <summary>Stages an increment or a new target.</summary>
    public void Stage(StepData step)
    {
        staged = step;
        if (step.NewTarget is not null)
        {
            diagonal.Span.Clear();
        }

        (step.Increment ?? step.NewTarget)?.AddDiagonalTo(diagonal.Span);
        for (int k = 0; k < step.Factors?.Count; k++)
        {
            step.Factors[k].AddSquaresTo(1, diagonal.Span);
        }
    }

    public void StageRow(VectorView row)
    {
        Flush();
        int last = Dimension;
        sum.Resize(last + 1, last + 1);
        for (int p = 0; p < row.Length; p++)
        {
            sum.View[last, row.CoordinateAt(p)] = row.Value[p];
        }

        diagonal.Add(sum.View[last, last]);
    }

    public void Commit()
    {
        if (staged.NewTarget is not null)
        {
            waiting.Clear();
            sum.View.ClearLower();
        }

        SymmetricMatrix? matrix = staged.Increment ?? staged.NewTarget;
        VectorList? factors = staged.Factors ?? matrix?.StoredFactors;
        if (factors is null)
        {
            matrix?.AddTo(1, sum.View);
        }

        for (int k = 0; k < factors?.Count; k++)
        {
            Add(factors[k]);
        }

        staged = default;
        diagonal.Span.CopyTo(keptDiagonal.Take(diagonal.Count));
    }

    public void Rollback()
    {
        staged = default;
        keptDiagonal.Span.CopyTo(diagonal.Take(keptDiagonal.Count));
        sum.Resize(Dimension, Dimension);
    }

    /// <summary>Adds weight · B, with or without the staged increment or new target.</summary>
    public void AddTo(double weight, MatrixView lower, bool withStaged = true)
    {
        if (!withStaged || staged.NewTarget is null)
        {
            for (int j = 0; j < Dimension; j++)
            {
                TensorPrimitives.MultiplyAdd(sum.View.LowerColumn(j), weight, lower.LowerColumn(j), lower.LowerColumn(j));
            }

            workspace.AddSum(waiting, weight, lower);
        }

        SymmetricMatrix? matrix = withStaged ? staged.Increment ?? staged.NewTarget : null;
        VectorList? factors = withStaged ? staged.Factors ?? matrix?.StoredFactors : null;
        if (factors is null)
        {
            matrix?.AddTo(weight, lower);
            return;
        }

        workspace.AddSum(factors, weight, lower);
    }

    /// <summary>vᵀBv, staged step included.</summary>
    public double Quadratic(ReadOnlySpan<double> v)
    {
        if (staged.NewTarget is { } target)
        {
            return target.Quadratic(v);
        }

        Span<double> bv = product.Take(Dimension);
        MultiplyCommitted(v, bv);
        double total = TensorPrimitives.Dot(v, bv) + (staged.Increment?.Quadratic(v) ?? 0);
        for (int k = 0; k < staged.Factors?.Count; k++)
        {
            total += Math.Pow(staged.Factors[k].Dot(v), 2);
        }

        return total;
    }

    /// <summary>B • Y, staged step included, for the lower triangle of Y.</summary>
    public double Inner(MatrixView y)
    {
        if (staged.NewTarget is { } target)
        {
            return target.Inner(y);
        }

        MatrixView own = sum.View;
        double total = staged.Increment?.Inner(y) ?? 0;
        for (int k = 0; k < waiting.Count; k++)
        {
            total += waiting[k].Quadratic(y);
        }

        for (int j = 0; j < y.Rows; j++)
        {
            total += (2 * TensorPrimitives.Dot<double>(y.LowerColumn(j), own.LowerColumn(j))) - (y[j, j] * own[j, j]);
        }

        for (int k = 0; k < staged.Factors?.Count; k++)
        {
            total += staged.Factors[k].Quadratic(y);
        }

        return total;
    }

    /// <summary>A copy, staged step included.</summary>
    public SymmetricMatrix ToMatrix()
    {
        if (staged == default && waiting.Count == 0)
        {
            return MatrixOperations.FromLower(sum.View);
        }

        using var whole = new DenseMatrix(Dimension, Dimension);
        AddTo(1, whole.View);
        return MatrixOperations.FromLower(whole.View);
    }

    /// <summary>Replaces the matrix, outside any step.</summary>
    public void Replace(SymmetricMatrix matrix)
    {
        Stage(new StepData(NewTarget: matrix));
        Commit();
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteLower(sum.View);
        writer.WriteVectors(waiting);
    }

    public void Read(BinaryReader reader)
    {
        reader.ReadLower(sum, Dimension);
        BinaryIO.Require(sum.Rows == Dimension, "the target");
        reader.ReadVectors(waiting, Dimension);
        Flush();
        for (int j = 0; j < Dimension; j++)
        {
            keptDiagonal[j] = diagonal[j] = sum.View[j, j];
        }
    }

    /// <summary>Moves the waiting arrivals into the sum. That changes its rounding, so only a step may call it: looking at a solver changes no later result.</summary>
    public void Flush()
    {
        if (waiting.Count > 0)
        {
            workspace.AddSum(waiting, 1, sum.View);
            waiting.Clear();
        }
    }

    public void Dispose() => sum.Dispose();

    private void Add(VectorView factor)
    {
        if (factor.Length <= 16)
        {
            factor.AddOuterTo(1, sum.View);
            return;
        }

        // The list takes its full size at once, so that a later step allocates nothing.
        int count = waiting.Count + 1;
        do
        {
            waiting.Add(factor);
        }
        while (!hasRoom && waiting.Count < MaxWaiting);

        waiting.Truncate(count);
        hasRoom = true;
        if (waiting.Count == MaxWaiting)
        {
            Flush();
        }
    }
}
