namespace OnlineSdp.Targets;

/// <summary>A matrix that has to be covered, with the step in progress held apart until it is committed.</summary>
internal sealed class TargetSum : ITransactional, IDisposable
{
    private const int MaxWaiting = 32;

    /// <summary>It has no rows until something is committed.</summary>
    private readonly SumMatrix sum;

    /// <summary>Committed dense arrivals, which join a dense sum in one level-3 call.</summary>
    private readonly VectorList waiting = new();

    private readonly JournalArray diagonal;
    private Growable<double> product;
    private StepData staged;

    public TargetSum(SumKind kind, int dimension, SymmetricMatrix? first = null)
    {
        (Kind, sum, diagonal, product) = (kind, kind.Create(), new(dimension), new(dimension));
        waiting.Reserve(MaxWaiting, kind.IsSparse ? 0 : MaxWaiting * dimension);
        if (first is not null)
        {
            Stage(new StepData(NewTarget: first));
            Commit();
        }
    }

    public SumKind Kind { get; }

    public int Dimension => diagonal.Length;

    /// <summary>The diagonal, staged step included, with what that step changed.</summary>
    public JournalArray Diagonal => diagonal;

    /// <summary>Vectors whose g gᵀ sum to about the staged increment. Null when none can be trusted.</summary>
    public VectorList? Columns { get; private set; } = new();

    /// <summary>The columns miss the increment by at most this multiple of the diagonal.</summary>
    public double Residual { get; private set; }

    /// <summary>Whether anything is demanded, staged step included.</summary>
    public bool IsPositive => WasPositive || !IsStagedZero();

    private bool WasPositive { get; set; }

    private VectorList Nothing { get; } = new();

    /// <summary>An entry on or below the diagonal, without a staged increment or new target but with a staged row. Flush first.</summary>
    public double this[int row, int column] => row < sum.Dimension ? sum[row, column] : 0;

    /// <summary>Stages an increment or a new target.</summary>
    public void Stage(StepData step, VectorList? columns = null, double residual = 0)
    {
        (staged, Columns, Residual) = (step, columns, residual);
        for (int j = 0; step.NewTarget is not null && j < Dimension; j++)
        {
            diagonal[j] = 0;
        }

        foreach ((int row, _, double value) in (step.Increment ?? step.NewTarget)?.DiagonalEntries() ?? [])
        {
            diagonal[row] += value;
        }

        for (int k = 0; k < step.Factors?.Count; k++)
        {
            VectorView g = step.Factors[k];
            for (int p = 0; p < g.Length; p++)
            {
                diagonal[g.CoordinateAt(p)] += g.Value[p] * g.Value[p];
            }
        }
    }

    public void StageRow(VectorView row)
    {
        Flush();
        int last = Dimension;
        sum.Resize(last + 1);
        for (int p = 0; p < row.Length; p++)
        {
            if (row.Value[p] != 0)
            {
                sum.Add(last, row.CoordinateAt(p), row.Value[p]);
            }
        }

        diagonal.Lengthen(last + 1);
        diagonal[last] = sum.Diagonal(last);
    }

    public void Commit()
    {
        if (staged.NewTarget is not null)
        {
            waiting.Clear();
            sum.Clear(Dimension);
        }
        else if (staged != default)
        {
            sum.Resize(Dimension);
        }

        if ((staged.Increment ?? staged.NewTarget) is { } matrix)
        {
            sum.Add(matrix, 1);
        }
        else if (staged.Factors is { } factors && (Kind.IsSparse || factors.StoredValues <= 16 || factors.Count >= MaxWaiting))
        {
            sum.Add(factors, 1);
        }
        else
        {
            Queue(staged.Factors ?? Nothing);
        }

        (WasPositive, staged, Columns, Residual) = (IsPositive, default, Nothing, 0);
        diagonal.Commit();
    }

    public void Rollback()
    {
        (staged, Columns, Residual) = (default, Nothing, 0);
        diagonal.Rollback();
        if (sum.Dimension > Dimension)
        {
            sum.Resize(Dimension);
        }
    }

    /// <summary>Adds weight · B, with or without the staged increment or new target.</summary>
    public void AddTo(double weight, SumMatrix into, bool withStaged = true)
    {
        if (!withStaged || staged.NewTarget is null)
        {
            into.Add(sum, weight);
            into.Add(waiting, weight);
        }

        if (withStaged && (staged.Increment ?? staged.NewTarget) is { } matrix)
        {
            into.Add(matrix, weight);
        }
        else if (withStaged && staged.Factors is { } factors)
        {
            into.Add(factors, weight);
        }
    }

    /// <summary>result = B v, without a staged increment or new target.</summary>
    public void MultiplyCommitted(ReadOnlySpan<double> v, Span<double> result)
    {
        Flush();
        result.Clear();
        if (sum.Dimension > 0)
        {
            sum.Multiply(v, result);
        }
    }

    /// <summary>products = lanes · B, staged step included.</summary>
    public void Multiply(MatrixView lanes, MatrixView products)
    {
        Flush();
        products.Clear();
        if (sum.Dimension > 0 && staged.NewTarget is null)
        {
            sum.Multiply(lanes, products);
        }

        (staged.Increment ?? staged.NewTarget)?.AddProduct(lanes, products);
        staged.Factors?.AddProduct(lanes, products);
    }

    /// <summary>vᵀBv, staged step included.</summary>
    public double Quadratic(ReadOnlySpan<double> v)
    {
        if (staged.NewTarget is { } target)
        {
            return target.Quadratic(v);
        }

        MultiplyCommitted(v, product.Take(Dimension));
        double total = Scans.Dot(v, product.Span) + (staged.Increment?.Quadratic(v) ?? 0);
        for (int k = 0; k < staged.Factors?.Count; k++)
        {
            total += Math.Pow(staged.Factors[k].Dot(v), 2);
        }

        return total;
    }

    /// <summary>A copy, staged step included.</summary>
    public SymmetricMatrix ToMatrix()
    {
        using SumMatrix whole = Kind.Create(Dimension);
        AddTo(1, whole);
        return whole.ToMatrix();
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(sum is DenseSum);
        if (sum is DenseSum dense)
        {
            writer.WriteLower(dense.Matrix.View);
        }
        else
        {
            writer.WriteMatrix(sum.ToMatrix());
        }

        writer.WriteVectors(waiting);
    }

    /// <summary>What <see cref="Write"/> wrote, as one matrix.</summary>
    public static SymmetricMatrix Read(BinaryReader reader, int dimension, Workspace workspace)
    {
        bool isDense = reader.Version() < 2 || reader.ReadBoolean();
        using SumMatrix whole = new SumKind(!isDense, workspace).Create();
        if (whole is DenseSum dense)
        {
            reader.ReadLower(dense.Matrix, dimension);
        }

        whole.Resize(dimension);
        if (!isDense)
        {
            whole.Add(reader.ReadMatrix(dimension), 1);
        }

        var arrivals = new VectorList();
        reader.ReadVectors(arrivals, dimension);
        whole.Add(arrivals, 1);
        return whole.ToMatrix();
    }

    /// <summary>
    /// Moves the waiting arrivals into the sum. That changes its rounding, so only a step may call it: looking at a solver changes no later result.
    /// </summary>
    public void Flush()
    {
        if (waiting.Count > 0)
        {
            sum.Add(waiting, 1);
            waiting.Clear();
        }
    }

    public void Dispose() => sum.Dispose();

    private bool IsStagedZero()
    {
        foreach (int j in diagonal.Changed)
        {
            if (diagonal[j] != 0)
            {
                return false;
            }
        }

        return true;
    }

    private void Queue(VectorList factors)
    {
        for (int k = 0; k < factors.Count; k++)
        {
            waiting.Add(factors[k]);
            if (waiting.Count == MaxWaiting)
            {
                Flush();
            }
        }
    }
}
