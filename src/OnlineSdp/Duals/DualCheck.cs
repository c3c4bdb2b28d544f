using OnlineSdp.Frames;

namespace OnlineSdp.Duals;

/// <summary>Measures a dual against the problem as it was given, in the caller's coordinates. It trusts nothing that a solver has kept.</summary>
internal static class DualCheck
{
    /// <summary>A score below this share of its diagonal terms has lost digits, and is summed again in twice the working precision.</summary>
    private const double Cancelled = 1e-3;

    /// <summary>
    /// The certificate itself if Aᵢ•Y − zᵢ ≤ cᵢ holds up to the rounding of Y. Otherwise one that is feasible and claims less:
    /// each broken constraint is met by raising its z or by scaling Y and z down, whichever gives up less of the value.
    /// </summary>
    public static DualCertificate Confirm(CoveringProblem problem, DualCertificate claim, Workspace workspace)
    {
        double[] scores = Scores(problem, [claim.Matrix, .. claim.Separate.Select(part => part.Matrix)], workspace, out double[] errors);
        (double[] z, double share, double value, bool isFeasible) = (claim.BoundMultipliers.ToArray(), 1, claim.Value, true);
        for (int i = 0; i < scores.Length; i++)
        {
            double cost = problem.CostArray[i], excess = scores[i] - z[i] - cost;
            if (!(excess <= errors[i]))
            {
                double fit = cost / (cost + excess), penalty = problem.UpperArray[i] * excess;
                (z[i], value, share) =
                    penalty < (1 - fit) * claim.Value ? (z[i] + excess, value - penalty, share) : (z[i], value, Math.Min(share, fit));
                isFeasible = false;
            }
        }

        // A score that is not a number leaves nothing either.
        share = value > 0 && share > 0 ? share : 0;
        return isFeasible ? claim : new(
            claim.Matrix.Times(share),
            Array.ConvertAll(z, excess => share > 0 ? share * excess : 0),
            share > 0 ? share * value : 0,
            [.. claim.Separate.Where(_ => share > 0).Select(part => part with { Matrix = part.Matrix.Times(share) })]);
    }

    /// <summary>Aᵢ•Y for every variable, and what the rounding of Y can make of each. The parts of Y are diagonal or factored.</summary>
    public static double[] Scores(CoveringProblem problem, SymmetricMatrix[] parts, Workspace workspace, out double[] errors)
    {
        MatrixSet matrices = problem.Matrices;
        double[] scores = new double[matrices.Count], plain = new double[problem.Dimension], all = new double[plain.Length];
        Array.ForEach(parts, part => part.AddDiagonalTo(all));
        Array.ForEach(Array.FindAll(parts, part => part.Form == MatrixForm.Diagonal), part => part.AddDiagonalTo(plain));
        matrices.DiagonalScores(plain, scores);
        matrices.DiagonalScores(all, errors = new double[scores.Length]);
        double[] exact = [.. scores];
        bool[] isCancelled = new bool[scores.Length];
        ForEachFactor(matrices, parts, (v, variables) =>
        {
            double[] own = new double[variables.Length];
            matrices.Scores(v, variables, own, workspace);
            new VectorView(variables, own).AddTo(1, scores);
        });
        for (int i = 0; i < scores.Length; i++)
        {
            (scores[i], isCancelled[i]) = scores[i] >= Cancelled * errors[i] ? (scores[i], false) : (exact[i], true);
        }

        ForEachFactor(matrices, parts, (v, variables) =>
        {
            foreach (int i in variables)
            {
                scores[i] += isCancelled[i] ? AccurateSum.Quadratic(matrices.Matrix(i), v) : 0;
            }
        });

        double[]? traces = null;
        for (int i = 0; i < scores.Length; i++)
        {
            errors[i] = PsdCheck.Rounding * Math.Max(Math.Abs(scores[i]), errors[i]);
            bool isFree = problem.CostArray[i] == 0 && double.IsInfinity(problem.UpperArray[i]);
            scores[i] = isFree && scores[i] <= (traces ??= Traces(problem, all))[i] ? 0 : scores[i];
        }

        return scores;
    }

    /// <summary>B•Y for a Y that is diagonal or factored.</summary>
    public static double Value(SymmetricMatrix target, SymmetricMatrix y)
    {
        (double[] v, MatrixEntry[] entries) = (new double[y.Dimension], target.LowerEntries());
        target.AddDiagonalTo(v);
        double value = y.StoredEntries.Sum(entry => entry.Value * v[entry.Row]);
        double[] diagonal = [.. v];
        for (int k = 0; k < y.StoredFactors?.Count; k++)
        {
            VectorView g = y.StoredFactors[k];
            if (g.Length > 1)
            {
                Array.Clear(v);
                g.AddTo(1, v);
            }

            value += g.Length > 1 ? AccurateSum.Quadratic(entries, v) : g.WeightedSquares(diagonal);
        }

        return value;
    }

    /// <summary>Gives each factor as a dense vector, with the variables of the blocks that it reaches.</summary>
    private static void ForEachFactor(MatrixSet matrices, SymmetricMatrix[] parts, Action<double[], int[]> take)
    {
        double[] v = new double[matrices.Dimension];
        Growable<int> blocks = default, variables = default;
        foreach (VectorList factors in parts.Select(part => part.StoredFactors).OfType<VectorList>())
        {
            for (int k = 0; k < factors.Count; k++)
            {
                matrices.Blocks.Reached(factors, k, k + 1, ref blocks);
                variables.Truncate(0);
                foreach (int block in blocks.Span)
                {
                    variables.AddRange(matrices.Blocks.Variables(block));
                }

                factors[k].AddTo(1, v);
                take(v, [.. variables.Span]);
                factors[k].AddTo(-1, v);
            }
        }
    }

    /// <summary>
    /// A free, unbounded variable allows no score at any multiple of Y, and entries of Y that should be zero hold a trace of the others.
    /// This is the score of such a trace: a rounding error of all of Y, with the coordinates in the natural units of the matrices.
    /// </summary>
    private static double[] Traces(CoveringProblem problem, double[] diagonal)
    {
        double[] sum = problem.Matrices.Diagonal(Balance.Units(problem.Matrices, problem.UpperBounds)), traces = new double[problem.Variables];
        double size = PsdCheck.Rounding * Scans.Dot(sum, diagonal);
        problem.Matrices.DiagonalScores(Array.ConvertAll(Balance.Reciprocals(sum), inverse => size * inverse), traces);
        return traces;
    }
}
