namespace OnlineSdp.Factors;

/// <summary>
/// Estimates from above how far rounding has moved <see cref="BlockedInverse"/> from the true slack S, as a share of Ax.
/// An error δ in S⁻¹ matters as the size of S^½ δ S^½. For an error in M that is known slot by slot; for one with no structure it is bounded through
/// the diagonal of Ax. The errors of different operations are independent, so they add in squares.
/// </summary>
internal sealed class DriftEstimate
{
    private const double Epsilon = 1.1e-16;

    /// <summary>Stands for the several roundings within each operation.</summary>
    private const double Caution = 16;

    /// <summary>A coordinate is weak where Rⱼⱼ (Ax)ⱼⱼ is above this.</summary>
    private const double Weak = 1000;

    private Growable<double> scale;
    private Growable<double> inverseDiagonal;
    private Growable<Slot> slots = new(128);
    private int weakest = -1;
    private double knownError;
    private double squaredErrors;

    public double Value => knownError + (Caution * Epsilon * Math.Sqrt(squaredErrors));

    /// <summary>Σ Rⱼⱼ (Ax)ⱼⱼ, which bounds how much R, or the inverse of Ax, magnifies an error of the size of Ax's diagonal.</summary>
    public double Condition { get; private set; }

    /// <summary>The diagonal of Ax, with the credited purchases.</summary>
    public ReadOnlySpan<double> Scale => scale.Span;

    /// <summary>Starts from an inverse that was just computed.</summary>
    public void Restart(MatrixView inverse, ReadOnlySpan<double> coverDiagonal)
    {
        coverDiagonal.CopyTo(scale.Take(coverDiagonal.Length));
        Set(0);
        EndBlock(inverse, 0);
    }

    public int TakeWeakest()
    {
        (int coordinate, weakest) = (weakest, -1);
        return coordinate;
    }

    public void Set(double measured) => (knownError, squaredErrors) = (measured, 0);

    /// <summary>Adds an error that is not random.</summary>
    public void Add(double error) => knownError += error;

    /// <summary>Takes in a new slot, given its column of K.</summary>
    public void AddSlot(ReadOnlySpan<double> gram)
    {
        double energy = Math.Abs(gram[^1]);
        for (int k = 0; k < slots.Count; k++)
        {
            energy += slots[k].Bought * gram[k] * gram[k];
        }

        slots.Add(new Slot { Energy = energy });
    }

    /// <summary>Takes in that Ax has gained weight · g gᵀ.</summary>
    public void Raise(VectorView g, double weight)
    {
        g.AddSquaresTo(weight, scale.Span);
        Condition += weight * g.WeightedSquares(inverseDiagonal.Span);
    }

    /// <summary>Takes in that S has gained weight · g gᵀ, where g has the given terms and Cᵀg is known.</summary>
    public void Buy(double weight, ReadOnlySpan<(int Slot, double Value)> terms, ReadOnlySpan<double> projections)
    {
        foreach ((int slot, double value) in terms)
        {
            slots[slot].Bought += terms.Length * weight * value * value;
        }

        for (int k = 0; k < projections.Length; k++)
        {
            slots[k].Energy += weight * projections[k] * projections[k];
        }
    }

    /// <summary>Takes in M += factor · b bᵀ.</summary>
    public void Change(double factor, ReadOnlySpan<double> b)
    {
        Span<Slot> all = slots.Span;
        double error = Condition;
        for (int k = 0; k < b.Length; k++)
        {
            all[k].Mass += Math.Abs(factor) * b[k] * b[k];
            error += all[k].Mass * all[k].Energy;
        }

        squaredErrors += error * error;
    }

    /// <summary>Takes in R += C M Cᵀ, which has just been done.</summary>
    public void Flush(MatrixView inverse, MatrixView c)
    {
        double error = Condition;
        for (int k = 0; k < c.Columns; k++)
        {
            error += slots[k].Mass * Scans.WeightedSquares(c.Column(k), Scale);
        }

        EndBlock(inverse, error);
    }

    /// <summary>Takes in a new last row of R, whose pivot lost this many times the new diagonal entry of Ax to cancellation.</summary>
    public void Border(MatrixView inverse, double coverDiagonal, double cancellation)
    {
        scale.Add(coverDiagonal);
        EndBlock(inverse, 0);
        squaredErrors += Math.Pow(Condition * cancellation, 2);
    }

    /// <summary>Takes in a new last row of R that is a combination of the others, with terms of this size.</summary>
    public void Append(double entry, double terms, double coverDiagonal)
    {
        scale.Add(coverDiagonal);
        inverseDiagonal.Add(Math.Abs(entry));
        Condition += Math.Abs(entry) * coverDiagonal;
        squaredErrors += Math.Pow(Condition + (terms * coverDiagonal), 2);
    }

    /// <summary>Makes room for so many rows.</summary>
    public void Reserve(int rows)
    {
        scale.Reserve(rows);
        inverseDiagonal.Reserve(rows);
    }

    private void EndBlock(MatrixView inverse, double error)
    {
        Span<double> diagonal = inverseDiagonal.Take(inverse.Rows);
        (double largest, weakest) = (Weak, -1);
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = Math.Abs(inverse[j, j]);
            (largest, weakest) = diagonal[j] * scale[j] > largest ? (diagonal[j] * scale[j], j) : (largest, weakest);
        }

        Condition = Scans.Dot(diagonal, Scale);
        squaredErrors += (error * error) + (Condition * Condition);
        slots.Truncate(0);
    }

    /// <param name="Energy">A bound on cᵀSc for the slot's column c of C.</param>
    /// <param name="Mass">The sizes of all that was added to its diagonal entry of M.</param>
    /// <param name="Bought">The weight that purchases have put on its vector.</param>
    private record struct Slot(double Energy, double Mass, double Bought);
}
