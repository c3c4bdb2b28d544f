// Covers the identity with random projectors that are revealed one dimension at a time, and checks every step with Math.NET.
using System.Diagnostics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp;
using OnlineSdp.Applications;
using Complex = System.Numerics.Complex;

int[] sizes =
    [.. args.Except(["--integer", "--complex"]).Any() ? args.Where(arg => arg is not ("--integer" or "--complex")).Select(Size) : [300, 4, 40]];
if (sizes is not [> 0 and int edges, > 0 and int rank, int dimension] || dimension < rank)
{
    Console.Error.WriteLine("Usage: QuantumHypergraph [EDGES RANK DIMENSION] [--integer] [--complex], with 0 < RANK <= DIMENSION");
    return 2;
}

// An edge is F F* for a matrix F with orthonormal columns. Its leading blocks lie between 0 and I too.
bool isComplex = args.Contains("--complex");
var normal = new Normal(new Random(1));
Matrix<Complex>[] factors = [.. Enumerable.Range(0, edges).Select(_ =>
    Matrix<Complex>.Build.Dense(dimension, rank, (_, _) => new Complex(normal.Sample(), isComplex ? normal.Sample() : 0)).GramSchmidt().Q)];

using var cover = new QuantumHypergraphCover(edges, isComplex, new SolverOptions { Integer = args.Contains("--integer"), Seed = 1 });
var clock = new Stopwatch();
List<double[]> solutions = [];
Console.WriteLine("dimension       cost  lower bound  ratio");
for (int j = 0; j < dimension; j++)
{
    Complex[][] entries = [.. factors.Select(factor => factor.Row(j).ToArray())];
    double[][] realParts = [.. entries.Select(row => row.Select(entry => entry.Real).ToArray())];
    clock.Start();
    StepResult step = isComplex ? cover.AddFactorEntries(entries) : cover.AddFactorEntries(realParts);
    clock.Stop();
    if (step.Status == StepStatus.Infeasible)
    {
        Console.Error.WriteLine($"The edges do not span dimension {j + 1}.");
        return 3;
    }

    solutions.Add(cover.Solution.ToArray());
    if (int.IsPow2(j + 1) || j + 1 == dimension)
    {
        Console.WriteLine($"{step.Step,9} {step.Cost,10:F2} {step.LowerBound,12:F2} {step.CertifiedRatio,6:F2}");
    }
}

// Each edge has the trace `rank`, and the identity has the trace `dimension`.
double traceBound = (double)dimension / rank, least = LeastEigenvalue(factors, solutions);
Console.WriteLine($"Solved in {clock.Elapsed.TotalSeconds:F2} s with {cover.Statistics.Repairs} repairs.");
Console.WriteLine($"The cost is {cover.Cost / traceBound:F3} times the trace bound of {traceBound:F2}.");
Console.WriteLine($"The least eigenvalue of the cover at any step is {least:F6}.");
return least >= 1 - 1e-9 ? 0 : 1;

static int Size(string text) => int.TryParse(text, out int size) ? size : 0;

// Sums the edges at their final dimension, and takes the leading block that each step's solution had to cover.
static double LeastEigenvalue(Matrix<Complex>[] factors, List<double[]> solutions)
{
    Matrix<Complex> sum = Matrix<Complex>.Build.Dense(solutions.Count, solutions.Count);
    (double[] before, double least) = (new double[factors.Length], double.PositiveInfinity);
    for (int m = 1; m <= solutions.Count; m++)
    {
        double[] x = solutions[m - 1];
        Vector<Complex>[] bought =
            [.. factors.SelectMany((factor, e) => x[e] == before[e] ? [] : (factor * Math.Sqrt(x[e] - before[e])).EnumerateColumns())];
        if (bought.Length > 0)
        {
            Matrix<Complex> columns = Matrix<Complex>.Build.DenseOfColumnVectors(bought);
            sum += columns.ConjugateTransposeAndMultiply(columns);
        }

        (before, least) = (x, Math.Min(least, sum.SubMatrix(0, m, 0, m).Evd(Symmetricity.Hermitian).EigenValues.Min(value => value.Real)));
    }

    return least;
}
