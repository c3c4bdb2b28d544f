namespace OnlineSdp.Duals;

/// <summary>The forms that a dual matrix is held in.</summary>
internal enum DualForm
{
    None,
    Diagonal,
    Witness,
    Sum,
}

/// <summary>Everything that the general dual keeps between steps. A matrix has no rows until it is needed, and is zero past the ones that it has.</summary>
internal sealed class DualState(int variables) : IDisposable
{
    /// <summary>The witnesses of the current phase.</summary>
    public DenseMatrix Current { get; } = new(0, 0);

    public double[] CurrentScores { get; } = new double[variables];

    /// <summary>The witnesses of the phases before.</summary>
    public DenseMatrix Earlier { get; } = new(0, 0);

    public double[] EarlierScores { get; } = new double[variables];

    /// <summary>Both sums together as a <see cref="PackingRoot"/>, once the frame has replaced axes. It is not saved.</summary>
    public DenseMatrix Root { get; } = new(0, 0);

    /// <summary>The dual behind the bound: a sum of witnesses, or one column with a witness or a diagonal.</summary>
    public DenseMatrix BestSum { get; } = new(0, 0);

    /// <inheritdoc cref="BestSum"/>
    public DenseMatrix BestVector { get; } = new(0, 1);

    public double[] BestScores { get; } = new double[variables];

    public DualForm BestForm { get; set; }

    public Scaling BestScaling { get; set; }

    /// <summary>B•Y for that dual, for this target or an earlier one.</summary>
    public double BestValue { get; set; }

    public double Bound => BestScaling.Bound(BestValue);

    public static void Copy(DenseMatrix from, DenseMatrix to)
    {
        to.Resize(from.Rows, from.Columns);
        for (int j = 0; j < Math.Min(from.Rows, from.Columns); j++)
        {
            from.View.LowerColumn(j).CopyTo(to.View.LowerColumn(j));
        }
    }

    /// <summary>Adds one lower triangle to another that is at least as large.</summary>
    public static void Add(DenseMatrix term, DenseMatrix sum)
    {
        for (int j = 0; j < term.Rows; j++)
        {
            new VectorView(term.View.LowerColumn(j)).AddTo(1, sum.View.LowerColumn(j));
        }
    }

    /// <summary>Drops the rows that an undone growth added, which are zero.</summary>
    public void Trim(int dimension)
    {
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[Current, Earlier, BestSum, BestVector])
        {
            matrix.Resize(Math.Min(matrix.Rows, dimension), matrix == BestVector ? 1 : Math.Min(matrix.Columns, dimension));
        }
    }

    /// <summary>Takes the memory for every matrix now, so that no later step has to.</summary>
    public void Reserve(int dimension)
    {
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[Current, Earlier, BestSum, BestVector])
        {
            (int rows, int columns) = (matrix.Rows, matrix.Columns);
            matrix.Resize(dimension, matrix == BestVector ? 1 : dimension);
            matrix.Resize(rows, columns);
        }
    }

    public void CopyFrom(DualState other)
    {
        Copy(other.Current, Current);
        Copy(other.Earlier, Earlier);
        Copy(other.Root, Root);
        Copy(other.BestSum, BestSum);
        Copy(other.BestVector, BestVector);
        other.CurrentScores.CopyTo(CurrentScores, 0);
        other.EarlierScores.CopyTo(EarlierScores, 0);
        other.BestScores.CopyTo(BestScores, 0);
        (BestForm, BestScaling, BestValue) = (other.BestForm, other.BestScaling, other.BestValue);
    }

    public void Write(BinaryWriter writer)
    {
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[Current, Earlier, BestSum, BestVector])
        {
            writer.WriteLower(matrix == BestSum && BestForm != DualForm.Sum ? default : matrix.View);
        }

        Array.ForEach([CurrentScores, EarlierScores, BestScores], scores => writer.WriteVector(scores));
        writer.Write((int)BestForm);
        writer.WriteEach(BestScaling.Multiple, BestScaling.Penalty, BestValue);
    }

    public void Read(BinaryReader reader, int dimension)
    {
        foreach (DenseMatrix matrix in (ReadOnlySpan<DenseMatrix>)[Current, Earlier, BestSum, BestVector])
        {
            reader.ReadLower(matrix, dimension, isColumn: matrix == BestVector);
        }

        Array.ForEach([CurrentScores, EarlierScores, BestScores], scores => reader.ReadVector(scores));
        (BestForm, BestScaling, BestValue) = ((DualForm)reader.ReadIndex(4), new(reader.ReadAmount(), reader.ReadAmount()), reader.ReadFinite());
    }

    public void Dispose()
    {
        Current.Dispose();
        Earlier.Dispose();
        Root.Dispose();
        BestSum.Dispose();
        BestVector.Dispose();
    }
}
