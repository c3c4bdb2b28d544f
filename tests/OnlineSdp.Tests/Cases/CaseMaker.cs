using MathNet.Numerics.Distributions;

namespace OnlineSdp.Tests.Cases;

/// <summary>Draws a case of a shape.</summary>
internal sealed class CaseMaker(Shape shape)
{
    private readonly Random random = new(shape.Seed);
    private readonly int m = shape.Dimension;
    private double[][] basis = [];
    private Variable[] variables = [];

    /// <summary>For each variable, an amount with which the demands so far are covered.</summary>
    private double[] needed = [];

    public Case Make()
    {
        int rank = Math.Max(1, m - shape.Deficiency), growths = Math.Min(shape.Growths, m);
        basis = rank == m ? [] : [.. Enumerable.Range(0, rank).Select(_ => Vector(shape.DiagonalSteps is not null))];
        List<Variable> drawn = [.. Enumerable.Range(0, shape.Variables).Select(_ => DrawVariable())];
        for (int j = 0; j < m && rank == m && !shape.Degenerate; j++)
        {
            // A triangular set of vectors spans every leading block.
            double[] g = shape.DiagonalSteps is null ? Vector(diagonal: false) : new double[m];
            Array.Clear(g, 0, j);
            g[j] = 3;
            drawn.Insert(random.Next(drawn.Count + 1), DrawVariable([g]));
        }

        (variables, needed) = ([.. drawn], new double[drawn.Count]);
        bool[] grows = [.. Enumerable.Range(0, shape.Steps + growths).Select(t => t < growths)];
        random.Shuffle(grows);
        Move[] moves = [.. grows.Select((grow, t) => DrawMove(grow, diagonal: t < shape.DiagonalSteps))];
        bool exact = shape.Whole || (rank == m && !shape.Degenerate && shape.Late == 0 && !shape.Owned);
        var stream = new Case(m - growths, [.. variables.Select(WithBound)], moves, exact ? 0 : 1e-14);
        stream = shape.Late > 0 ? WithLateVariables(stream) : stream;
        return shape.Owned ? stream.MapVariables(WithOwned) : stream;
    }

    private Case WithLateVariables(Case stream)
    {
        Variable[] all = [.. stream.Variables, DrawVariable([Vector(diagonal: false)]) with { Upper = Pick(2.5, double.PositiveInfinity) }];
        List<Move> moves = [.. stream.Moves];
        for (int left = Math.Min(shape.Late, all.Length); left > 0; left--)
        {
            moves.Insert(random.Next(moves.Count + 1), new Move(MoveKind.Candidate, new Piece([])));
        }

        return stream with { Variables = all, Moves = [.. moves] };
    }

    private Variable WithOwned(Variable variable)
    {
        double owned = Pick(0, 0, 0, 0.25, 1, 7.5);
        return variable with { Owned = owned, Upper = Math.Max(owned, variable.Upper + Pick(0, owned)) };
    }

    private double Pick(params double[] choices) => choices[random.Next(choices.Length)];

    private double Number() => shape.Whole ? random.Next(1, 4) * ((2 * random.Next(2)) - 1) : Normal.Sample(random, 0, 1);

    private MatrixForm Form() => (MatrixForm)random.Next(4);

    private double[] Vector(bool diagonal)
    {
        int certain = random.Next(m);
        return [.. Enumerable.Range(0, m).Select(j => j == certain || (!diagonal && random.NextDouble() < shape.Density) ? Number() : 0)];
    }

    private double[] Combination(IEnumerable<double[]> vectors) =>
        vectors.Select(g => (g, weight: Number())).Aggregate(new double[m], (sum, term) => [.. sum.Zip(term.g, (a, b) => a + (term.weight * b))]);

    private Variable DrawVariable(double[][]? factors = null)
    {
        int rank = shape.Degenerate && random.Next(6) == 0 ? 0 : random.Next(2) == 0 ? 1 : random.Next(1, Math.Min(m, 6) + 2);
        bool diagonal = shape.DiagonalSteps is not null || (basis.Length == 0 && random.Next(6) == 0);
        factors ??= [.. Enumerable.Range(0, rank)
            .Select(_ => basis.Length == 0 ? Vector(diagonal) : Combination(random.GetItems(basis, diagonal ? 1 : 3)))];
        double cost = shape.Free && random.Next(4) == 0 ? 0 : shape.Whole ? random.Next(1, 5) : Math.Exp(Number());
        return new Variable(new Piece(factors, Form()), cost);
    }

    private Move DrawMove(bool grow, bool diagonal)
    {
        MoveKind kind =
            grow ? MoveKind.Grow : shape.Separate > 0 && random.NextDouble() < shape.Separate ? MoveKind.Require : (MoveKind)random.Next(4);
        int count = kind is MoveKind.DenseVector or MoveKind.IndexedVector ? 1
            : grow ? random.Next(shape.Overreach ? 2 : 1)
            : random.Next(shape.Degenerate ? 0 : 1, 5);
        return new Move(kind, new Piece([.. Enumerable.Range(0, count).Select(_ => Demand(diagonal))], Form()));
    }

    /// <summary>By Cauchy and Schwarz, g = Σ wₖaₖ over k terms has g gᵀ ⪯ k Σ wₖ² aₖaₖᵀ.</summary>
    private double[] Demand(bool diagonal)
    {
        if (shape.Overreach && random.Next(4) == 0)
        {
            double size = random.Next(2) == 0 ? 1 : 16;
            return Array.ConvertAll(Vector(diagonal), value => size * value);
        }

        double[] g = new double[m];
        int terms = variables.Length == 0 || (shape.Degenerate && random.Next(8) == 0) ? 0 : diagonal ? 1 : random.Next(1, 4);
        for (int k = 0; k < terms; k++)
        {
            (int i, double weight) = (random.Next(variables.Length), Number());
            double[][] factors = variables[i].Matrix.Factors;
            g = factors.Length == 0 ? g : [.. g.Zip(factors[random.Next(factors.Length)], (a, b) => a + (weight * b))];
            needed[i] += terms * weight * weight;
        }

        return g;
    }

    private Variable WithBound(Variable variable, int i)
    {
        if (shape.Boxes == Boxes.None || (shape.Boxes == Boxes.Some && random.Next(2) == 0))
        {
            return variable;
        }

        double spare = shape.Degenerate && random.Next(3) == 0 ? 0 : 0.25;
        return variable with { Upper = (1.0625 * needed[i]) + spare };
    }
}
