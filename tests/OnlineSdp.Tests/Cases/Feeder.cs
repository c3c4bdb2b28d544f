using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Cases;

/// <summary>A move as a call of the solver, as a call of the offline instance, and as the data that follows from it.</summary>
internal sealed record Call(Func<OnlineSolver, StepResult> Online, Action<OfflineInstance> Offline, Model After, double[][] Added);

/// <summary>Turns the moves of a case into calls. A call that is not accepted leaves no trace in the later ones.</summary>
internal sealed class Feeder
{
    private readonly List<double[]> arrived = [];
    private readonly Case stream;
    private readonly bool isWhole;

    /// <param name="stream">The case.</param>
    /// <param name="isWhole">Whether only whole units are bought, so that the model's bounds are rounded down.</param>
    public Feeder(Case stream, bool isWhole = false)
    {
        (this.stream, this.isWhole, Model) = (stream, isWhole, new([], [], [], ExactMatrix.Zero(stream.Dimension), stream.Blur));
        Array.ForEach(stream.FirstVariables, _ => NextVariable());
    }

    public Model Model { get; private set; }

    /// <summary>Adds the next variable to the model, and returns it.</summary>
    public Variable NextVariable()
    {
        Variable next = stream.Variables[Model.Costs.Length];
        Model = Model with
        {
            Matrices = [.. Model.Matrices, next.Matrix.Exact(Model.Target.Order)],
            Costs = [.. Model.Costs, next.Cost],
            Upper = [.. Model.Upper, isWhole ? next.Owned + Math.Floor(next.Upper - next.Owned) : next.Upper],
            Owned = [.. Model.Owned, next.Owned],
        };
        return next;
    }

    public Call Prepare(Move move, CancellationToken cancellation = default)
    {
        (int m, Piece piece) = (Model.Target.Order, move.Piece);
        if (move.Kind == MoveKind.Grow)
        {
            return Grow(piece.Map(g => [.. g.Select((value, j) => j < m ? 0 : value)]), cancellation);
        }

        if (move.Kind == MoveKind.Require)
        {
            SymmetricMatrix demand = piece.Given(m);
            Model required = Model with { Required = [.. Model.Required, (Model.Steps + 1, piece.Exact(m))] };
            return new(solver => solver.Require(demand, cancellation), offline => offline.Require(demand), required, []);
        }

        if (move.Kind == MoveKind.WholeTarget)
        {
            Piece whole = piece with { Factors = [.. arrived, .. piece.Factors] };
            SymmetricMatrix target = whole.Given(m);
            Model raised = Model with { Target = whole.Exact(m) };
            return new(solver => solver.Raise(target, cancellation), offline => offline.Raise(target), raised, piece.Factors);
        }

        piece = move.Kind == MoveKind.Increment ? piece : piece with { Form = MatrixForm.Factored };
        Model after = Model with { Target = Model.Target.Plus(1, piece.Exact(m)) };
        if (move.Kind == MoveKind.Increment)
        {
            SymmetricMatrix increment = piece.Given(m);
            return new(solver => solver.Add(increment, cancellation), offline => offline.Add(increment), after, piece.Factors);
        }

        double[] g = piece.Vectors(m)[0];
        (ReadOnlyMemory<int> index, ReadOnlyMemory<double> value) = Piece.NonZeros(g);
        return move.Kind == MoveKind.DenseVector
            ? new(solver => solver.Add(g, cancellation), offline => offline.Add(g), after, piece.Factors)
            : new(solver => solver.Add(index.Span, value.Span, cancellation), offline => offline.Add(index.Span, value.Span), after, piece.Factors);
    }

    public void Accept(Call call)
    {
        arrived.AddRange(call.Added);
        Model = call.After with { Steps = Model.Steps + 1 };
    }

    private Call Grow(Piece piece, CancellationToken cancellation)
    {
        int m = Model.Target.Order;
        var growth = new Growth(m + 1);
        ExactMatrix[] matrices = [.. stream.Variables[..Model.Costs.Length].Select((variable, i) => GrowVariable(growth, i, variable.Matrix))];
        double[] row = (piece with { Factors = [.. arrived, .. piece.Factors] }).Row(m);
        growth.SetTargetRow(row);
        Model after = Model with
        {
            Matrices = matrices,
            Target = Model.Target.Bordered(row),
            Required = [.. Model.Required.Select(demand => (demand.Step, demand.Matrix.Bordered(new double[m + 1])))],
        };
        return new(solver => solver.Grow(growth, cancellation), offline => offline.Grow(growth), after, piece.Factors);
    }

    private static ExactMatrix GrowVariable(Growth growth, int i, Piece matrix)
    {
        int m = growth.Dimension;
        if (matrix.Form == MatrixForm.Factored)
        {
            growth.SetFactorEntries(i, Array.ConvertAll(matrix.Vectors(m), g => g[^1]));
        }
        else if (matrix.Form == MatrixForm.Dense)
        {
            growth.SetRow(i, matrix.Row(m - 1));
        }
        else if (Piece.NonZeros(matrix.Row(m - 1)) is { Index.Length: > 0 } row)
        {
            growth.SetRow(i, row.Index.Span, row.Value.Span);
        }

        return matrix.Exact(m);
    }
}
