namespace OnlineSdp.Targets;

/// <summary>Checks that every Aᵢ and the target stay PSD as the dimension grows.</summary>
internal sealed class GrowthCheck(Workspace workspace, double tolerance)
{
    /// <summary>The tolerance that exact data needs, given that the factor is not pivoted.</summary>
    private const double Exact = 1e-12;

    private readonly Dictionary<int, BorderCheck> variables = [];
    private readonly List<BorderCheck> touched = [];
    private BorderCheck? target;
    private int updatesSinceRow;
    private bool isRounded;

    /// <summary>Refuses a bad row. Returns whether some variable is PSD only by the tolerance.</summary>
    public bool Require(Growth growth, CoveringProblem problem, TargetSum before, IncrementFactoriser factoriser)
    {
        int coordinate = problem.Dimension;
        isRounded |= problem.IsRounded;
        foreach (int variable in growth.Variables)
        {
            try
            {
                RequireVariable(growth, variable, problem.Matrices);
            }
            catch (CoveringInputException refusal)
            {
                throw problem.InColumn(refusal, variable);
            }
        }

        if (!IsOffDiagonal(growth.TargetRow, coordinate, "The target") && target is null)
        {
            return isRounded;
        }

        if (before.Kind.IsSparse)
        {
            (target, bool isEmpty) = (null, !IsOffDiagonal(growth.TargetRow, coordinate, "The target"));
            factoriser.Factor(isEmpty ? SymmetricMatrix.FromEntries(0, []) : before.ToMatrix().Bordered(growth.TargetRow), null, isSparse: true,
                "With its new row, the target");
            return isRounded;
        }

        // The kept factor may be of an earlier, smaller target. That can only fail a good row, so a failure is tried again afresh.
        updatesSinceRow = 0;
        if (target?.TryAppend(growth.TargetRow, coordinate) != true)
        {
            target = BorderCheck.Bordered(before.ToMatrix(), growth.TargetRow, Math.Max(tolerance, Exact), "the target", workspace.Backend);
        }

        touched.Add(target);
        return isRounded;
    }

    /// <summary>Ends a step, keeping the target's factor current for as long as that is cheaper than a new one.</summary>
    public void Commit(VectorList? added, int dimension)
    {
        touched.ForEach(check => check.Commit());
        touched.Clear();
        for (int k = 0; k < added?.Count && target is not null; k++)
        {
            target = ++updatesSinceRow <= 4 + (dimension / 16) && target.TryAdd(added[k]) ? target : null;
        }
    }

    public void Rollback()
    {
        touched.ForEach(check => check.Rollback());
        touched.Clear();
    }

    private static bool IsOffDiagonal(VectorView row, int coordinate, string subject)
    {
        if (row.Length > 0 && row.CoordinateAt(row.Length - 1) == coordinate)
        {
            PsdCheck.RequireDiagonalEntry(coordinate, row.Value[^1], subject);
        }

        return row.Length > 0 && row.CoordinateAt(0) < coordinate;
    }

    private void RequireVariable(Growth growth, int variable, MatrixSet matrices)
    {
        if (growth.FactorEntries(variable).Length > 0)
        {
            if (!matrices.IsFactored(variable) && matrices.Matrix(variable).LowerEntries().Length > 0)
            {
                throw new CoveringInputException("The matrix is not factored, so it cannot grow by factor entries. Give its new row.");
            }

            variables.Remove(variable);
            return;
        }

        VectorView row = growth.Row(variable);
        int coordinate = matrices.Dimension;
        bool offDiagonal = IsOffDiagonal(row, coordinate, "The matrix");
        if (!variables.TryGetValue(variable, out BorderCheck? check) && !offDiagonal)
        {
            return;
        }

        if (check?.TryAppend(row, coordinate) != true)
        {
            SymmetricMatrix matrix = matrices.Matrix(variable);
            check = isRounded ? null : BorderCheck.Of(matrix, Exact, workspace.Backend);
            if (check?.TryAppend(row, coordinate) != true)
            {
                check = BorderCheck.Bordered(matrix, row, Math.Max(tolerance, Exact), "the matrix", workspace.Backend);
                isRounded = true;
            }

            variables[variable] = check;
        }

        touched.Add(check);
    }
}
