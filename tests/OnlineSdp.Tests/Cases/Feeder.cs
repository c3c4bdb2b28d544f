using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Cases;

/// <summary>A move as a call of the solver, as a call of the offline instance, and as the data that follows from it.</summary>
internal sealed record Call(Func<OnlineSolver, StepResult> Online, Action<OfflineInstance> Offline, Model After, double[][] Added);

/// <summary>Turns the moves of a case into calls. A call that is not accepted leaves no trace in the later ones.</summary>
internal sealed class Feeder(Case stream)
{
    private readonly List<double[]> arrived = [];

    public Model Model { get; private set; } = stream.FirstModel();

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
        ExactMatrix[] matrices = [.. stream.Variables.Select((variable, i) => GrowVariable(growth, i, variable.Matrix))];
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
