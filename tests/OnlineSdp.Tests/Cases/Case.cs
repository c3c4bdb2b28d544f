using System.Globalization;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Cases;

internal enum MoveKind
{
    DenseVector,
    IndexedVector,
    Increment,
    WholeTarget,
    Grow,
    Require,

    /// <summary>Not a step: the next variable arrives.</summary>
    Candidate,
}

/// <summary>The matrix Σ g gᵀ, and the form in which the solver gets it.</summary>
/// <param name="Factors">The vectors g, with the entries of the dimensions still to come.</param>
/// <param name="Form">The form. A matrix that is not diagonal goes as sparse in place of diagonal.</param>
/// <param name="Digits">The significant digits that each number keeps; 0 for all.</param>
internal sealed record Piece(double[][] Factors, MatrixForm Form = MatrixForm.Factored, int Digits = 0)
{
    public double Round(double value) =>
        Digits == 0 ? value : double.Parse(value.ToString($"E{Digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public double Entry(int i, int j) => Round(Factors.Sum(g => g[i] * g[j]));

    public double[] Row(int i) => [.. Enumerable.Range(0, i + 1).Select(j => Entry(i, j))];

    public double[][] Vectors(int m) => Array.ConvertAll(Factors, g => Array.ConvertAll(g[..m], Round));

    public Piece Map(Func<double[], double[]> map) => this with { Factors = [.. Factors.Select(map)] };

    public ExactMatrix Exact(int m) => Form == MatrixForm.Factored ? ExactMatrix.OfFactors(m, Vectors(m)) : new(m, (i, j) => Entry(i, j));

    public SymmetricMatrix Given(int m)
    {
        if (Form == MatrixForm.Factored)
        {
            return Factors.Length % 2 == 0 && m > 0
                ? SymmetricMatrix.Factored(m, Vectors(m).SelectMany(g => g).ToArray())
                : SymmetricMatrix.Factored(m, Array.ConvertAll(Vectors(m), NonZeros));
        }

        MatrixEntry[] all = [.. Enumerable.Range(0, m * m).Select(k => new MatrixEntry(k / m, k % m, Entry(k / m, k % m)))];
        if (Form == MatrixForm.Dense)
        {
            return SymmetricMatrix.Dense(m, Array.ConvertAll(all, entry => entry.Value));
        }

        return Form == MatrixForm.Diagonal && all.All(entry => entry.Row == entry.Column || entry.Value == 0)
            ? SymmetricMatrix.Diagonal([.. all.Where(entry => entry.Row == entry.Column).Select(entry => entry.Value)])
            : SymmetricMatrix.Sparse(m, [.. all.Where(entry => entry.Row <= entry.Column && entry.Value != 0)]);
    }

    /// <summary>In descending order, which the solver has to sort.</summary>
    public static IndexedVector NonZeros(double[] vector)
    {
        int[] index = [.. Enumerable.Range(0, vector.Length).Where(j => vector[j] != 0).Reverse()];
        return new(index, Array.ConvertAll(index, j => vector[j]));
    }
}

internal sealed record Variable(Piece Matrix, double Cost = 1, double Upper = double.PositiveInfinity, double Owned = 0);

/// <summary>A step that adds a piece to the target. In a growth, only the piece's entries from the new coordinate on count.</summary>
internal sealed record Move(MoveKind Kind, Piece Piece);

/// <summary>A stream, with every matrix described by its factors in the last dimension.</summary>
/// <param name="Dimension">The dimension at the start.</param>
/// <param name="Variables">The variables, with those that arrive by a move last.</param>
/// <param name="Moves">The steps.</param>
/// <param name="Blur">See <see cref="Model.Blur"/>.</param>
internal sealed record Case(int Dimension, Variable[] Variables, Move[] Moves, double Blur = 0)
{
    public int LastDimension => Dimension + Moves.Count(move => move.Kind == MoveKind.Grow);

    public Variable[] FirstVariables => Variables[..^Moves.Count(move => move.Kind == MoveKind.Candidate)];

    public Case MapPieces(Func<Piece, Piece> map) => this with
    {
        Variables = [.. Variables.Select(variable => variable with { Matrix = map(variable.Matrix) })],
        Moves = [.. Moves.Select(move => move with { Piece = map(move.Piece) })],
    };

    public Case MapVariables(Func<Variable, Variable> map) => this with { Variables = [.. Variables.Select(map)] };

    public CoveringProblem Problem(double tolerance = CoveringProblem.DefaultTolerance)
    {
        var builder = new CoveringProblemBuilder(Dimension, tolerance);
        foreach ((Piece piece, double cost, double upper, double owned) in FirstVariables)
        {
            int i = piece is { Form: MatrixForm.Factored, Factors.Length: 1 }
                ? builder.AddRankOne(piece.Vectors(Dimension)[0], cost, upper)
                : builder.Add(piece.Given(Dimension), cost, upper);
            builder.SetOwned(i, owned);
        }

        return builder.Build();
    }

    public Model FirstModel() => new Feeder(this).Model;
}
