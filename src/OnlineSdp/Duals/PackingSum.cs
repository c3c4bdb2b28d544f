namespace OnlineSdp.Duals;

/// <summary>
/// The weighted sum of the witnesses for B, by its factors in working coordinates. Entries would round on the scale of replaced axes, which can undo
/// what a step added. Of a witness on a few small blocks it takes the diagonal, which needs no more memory.
/// </summary>
internal sealed class PackingSum(int dimension) : ITransactional
{
    private readonly VectorList factors = new(Room(dimension), dimension <= 512 ? Room(dimension) * dimension : 0);
    private readonly JournalArray diagonal = new(dimension);
    private Growable<double> square = new(dimension <= 512 ? dimension * (dimension + 1) : 0);
    private int committed;

    public void Widen(int grown) => diagonal.Lengthen(grown);

    /// <summary>Adds a whole witness, and returns its place for the caller to change.</summary>
    public Span<double> Add(ReadOnlySpan<double> v, double weight)
    {
        Span<double> factor = factors.AddDense(v.Length);
        System.Numerics.Tensors.TensorPrimitives.Multiply(v, Math.Sqrt(weight), factor);
        return factor;
    }

    public void AddDiagonal(int coordinate, double value) => diagonal[coordinate] += value;

    /// <summary>Adds a matrix that is diagonal or factored.</summary>
    public void Add(SymmetricMatrix matrix)
    {
        Array.ForEach(matrix.StoredEntries, entry => AddDiagonal(entry.Row, entry.Value));
        for (int k = 0; k < matrix.StoredFactors?.Count; k++)
        {
            VectorView g = matrix.StoredFactors[k];
            if (g.Length == 1)
            {
                AddDiagonal(g.CoordinateAt(0), g.Value[0] * g.Value[0]);
            }
            else
            {
                factors.AddCopy(g);
            }
        }
    }

    public void Commit()
    {
        if (factors.Count > Room(diagonal.Length) - 64)
        {
            Compact();
        }

        committed = factors.Count;
        diagonal.Commit();
    }

    public void Rollback()
    {
        factors.Truncate(committed);
        diagonal.Rollback();
    }

    public SymmetricMatrix ToMatrix()
    {
        SymmetricMatrix plain = MatrixOperations.FromDiagonal(diagonal.Span);
        var all = new VectorList();
        for (int k = 0; k < factors.Count; k++)
        {
            all.AppendEntries(factors[k]);
            all.EndVector();
        }

        return factors.Count > 0 && SmallFactoriser.TryAppend(plain.StoredEntries, all) ? SymmetricMatrix.FromFactors(diagonal.Length, all) : plain;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteVector(diagonal.Span);
        writer.WriteVectors(factors);
    }

    public void Read(BinaryReader reader)
    {
        diagonal.Restore(reader.ReadAmounts(diagonal.Length));
        reader.ReadVectors(factors, diagonal.Length);
    }

    private static int Room(int dimension) => (2 * dimension) + 256;

    /// <summary>Replaces the factors by the columns of one triangle, with Givens rotations.</summary>
    private void Compact()
    {
        int m = diagonal.Length;
        var root = new MatrixView(square.Take(m * (m + 1)), m, m + 1);
        root.Clear();
        for (int k = 0; k < factors.Count; k++)
        {
            root.Column(m).Clear();
            factors[k].AddTo(1, root.Column(m));
            for (int j = 0; j < m; j++)
            {
                Span<double> column = root.Column(j), rest = root.Column(m);
                double length = double.Hypot(column[j], rest[j]), cosine = column[j] / length, sine = rest[j] / length;
                for (int i = j; i < m && length > 0; i++)
                {
                    (column[i], rest[i]) = ((cosine * column[i]) + (sine * rest[i]), (cosine * rest[i]) - (sine * column[i]));
                }
            }
        }

        factors.Clear();
        for (int j = 0; j < m; j++)
        {
            factors.AddDense(root.Column(j));
        }
    }
}
