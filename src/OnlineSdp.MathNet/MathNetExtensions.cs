using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp;

/// <summary>
/// Overloads that take Math.NET's matrices and vectors. They copy what they keep, and throw what the methods they extend do.
/// Symmetry is judged with the default tolerance; for another, convert with <see cref="MathNetConversions.ToSymmetricMatrix"/>.
/// </summary>
public static class MathNetExtensions
{
    /// <summary>Adds a variable with a positive semidefinite matrix, and returns its index.</summary>
    public static int Add(
        this CoveringProblemBuilder builder, Matrix<double> matrix, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(matrix.ToSymmetricMatrix(), cost, upper, name);
    }

    /// <summary>Adds a variable with the matrix a aᵀ, and returns its index.</summary>
    public static int AddRankOne(
        this CoveringProblemBuilder builder, Vector<double> factor, double cost = 1, double upper = double.PositiveInfinity, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(factor);
        var a = new VectorSpans(factor, factor.Count);
        if (!a.IsSparse)
        {
            return builder.AddRankOne(a.Value, cost, upper, name);
        }

        // As a matrix it carries its length, which the builder checks.
        return builder.Add(SymmetricMatrix.Factored(factor.Count, [new IndexedVector(a.Index.ToArray(), a.Value.ToArray())]), cost, upper, name);
    }

    /// <summary>Raises the target by g gᵀ and covers it. The vector is read in place, so once warm this allocates nothing.</summary>
    public static StepResult Add(this OnlineSolver solver, Vector<double> demand, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        ArgumentNullException.ThrowIfNull(demand);
        var g = new VectorSpans(demand, solver.Dimension);
        return g.IsSparse ? solver.Add(g.Index, g.Value, cancellation) : solver.Add(g.Value, cancellation);
    }

    /// <summary>Raises the target by a positive semidefinite matrix and covers it.</summary>
    public static StepResult Add(this OnlineSolver solver, Matrix<double> increment, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        return solver.Add(increment.ToSymmetricMatrix(), cancellation);
    }

    /// <summary>Covers g gᵀ by itself from now on, without adding it to the target. The vector is read in place.</summary>
    public static StepResult Require(this OnlineSolver solver, Vector<double> demand, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        ArgumentNullException.ThrowIfNull(demand);
        var g = new VectorSpans(demand, solver.Dimension);
        return g.IsSparse ? solver.Require(g.Index, g.Value, cancellation) : solver.Require(g.Value, cancellation);
    }

    /// <summary>Covers a positive semidefinite matrix by itself from now on, without adding it to the target.</summary>
    public static StepResult Require(this OnlineSolver solver, Matrix<double> demand, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        return solver.Require(demand.ToSymmetricMatrix(), cancellation);
    }

    /// <summary>Replaces the target by one that dominates it, and covers that.</summary>
    public static StepResult Raise(this OnlineSolver solver, Matrix<double> target, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        return solver.Raise(target.ToSymmetricMatrix(), cancellation);
    }

    /// <summary>Sets a variable's new row, which ends with its diagonal entry.</summary>
    public static void SetRow(this Growth growth, int variable, Vector<double> row)
    {
        ArgumentNullException.ThrowIfNull(growth);
        ArgumentNullException.ThrowIfNull(row);
        var spans = new VectorSpans(row, growth.Dimension);
        if (spans.IsSparse)
        {
            growth.SetRow(variable, spans.Index, spans.Value);
        }
        else
        {
            growth.SetRow(variable, spans.Value);
        }
    }

    /// <summary>Sets the target's new row, which ends with its diagonal entry.</summary>
    public static void SetTargetRow(this Growth growth, Vector<double> row)
    {
        ArgumentNullException.ThrowIfNull(growth);
        ArgumentNullException.ThrowIfNull(row);
        var spans = new VectorSpans(row, growth.Dimension);
        if (spans.IsSparse)
        {
            growth.SetTargetRow(spans.Index, spans.Value);
        }
        else
        {
            growth.SetTargetRow(spans.Value);
        }
    }
}
