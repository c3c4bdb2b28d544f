using MathNet.Numerics.LinearAlgebra;

namespace OnlineSdp.Tests.Checkpoints;

/// <summary>
/// A small stream of one kind, from whole numbers by a fixed formula, so that the committed checkpoints keep matching it.
/// It follows the stream with Math.NET to check the cover.
/// </summary>
internal sealed class Scenario
{
    public const int Steps = 12;

    private const int Variables = 14;
    private const int First = 4;

    private readonly string data;
    private readonly string[] parts;

    public Scenario(string kind)
    {
        parts = kind.Split('-');
        data = parts[0];
        Policy policy = parts.Contains("paper") ? Policy.Paper : Policy.Lean;
        Options = new() { Policy = policy, Integer = parts.Contains("integer"), Seed = 7, Backend = Backend.Managed };
        var builder = new CoveringProblemBuilder(First);
        for (int i = 0; i < Variables; i++)
        {
            builder.Add(Matrix(i, First), 1 + (i % 3), parts.Contains("box") ? 400 : double.PositiveInfinity);
            builder.SetOwned(i, parts.Contains("owned") && i % 4 == 1 ? 0.125 : 0);
        }

        Problem = builder.Build();
    }

    /// <summary>Every policy, with and without rounding, on each engine, and every part of version 1 that only some files have.</summary>
    public static string[] FirstKinds { get; } =
    [
        "diagonal-lean", "diagonal-paper", "diagonal-paper-box", "diagonal-lean-integer-grown", "diagonal-paper-integer",
        "factored-lean", "factored-paper", "factored-paper-box", "factored-lean-box-integer", "factored-paper-integer", "factored-lean-grown",
        "singular-lean", "singular-paper-grown",
    ];

    /// <summary>Those, and the parts that version 2 added.</summary>
    public static string[] AllKinds { get; } =
    [
        .. FirstKinds,
        "diagonal-lean-separate-advised-added-grown", "diagonal-paper-owned-integer-separate", "factored-lean-separate-advised-owned",
        "factored-lean-integer-added-grown-advised", "factored-paper-added-separate", "paired-lean-separate",
    ];

    public static TheoryData<string> Kinds => [.. AllKinds];

    public CoveringProblem Problem { get; }

    public SolverOptions Options { get; }

    public OnlineSolver Run(int steps, Action<OnlineSolver>? afterEach = null)
    {
        var solver = new OnlineSolver(Problem, Options);
        while (solver.Steps < steps)
        {
            Step(solver);
            afterEach?.Invoke(solver);
        }

        return solver;
    }

    public void Step(OnlineSolver solver)
    {
        int t = (int)solver.Steps, m = solver.Dimension;
        if (parts.Contains("added") && t % 4 == 1)
        {
            solver.AddVariable(Matrix(solver.Variables, m), 2, t == 5 ? 400 : double.PositiveInfinity, t == 1 ? "late" : null, t == 5 ? 0.25 : 0);
        }

        if (parts.Contains("advised") && t == 3)
        {
            solver.Advise([.. Enumerable.Range(0, solver.Variables).Select(i => 1.5 * (i % 3))]);
        }

        if (!IsGrowth(t))
        {
            SymmetricMatrix demand = Matrix(100 + t, m);
            Assert.Equal(StepStatus.Covered, (IsSeparate(t) ? solver.Require(demand) : solver.Add(demand)).Status);
            return;
        }

        var growth = new Growth(m + 1);
        for (int i = 0; i < solver.Variables; i++)
        {
            if (data == "diagonal")
            {
                growth.SetRow(i, [m], [Entry(i, m)]);
            }
            else
            {
                growth.SetFactorEntries(i, [Entry(i, m)]);
            }
        }

        growth.SetTargetRow([m], [2]);
        Assert.Equal(StepStatus.Covered, solver.Grow(growth).Status);
    }

    public void AssertCovered(OnlineSolver solver)
    {
        int m = solver.Dimension;
        Matrix<double> cover = Matrix<double>.Build.Dense(m, m);
        for (int i = 0; i < solver.Variables; i++)
        {
            cover += solver.Solution[i] * Term(Vector(i, m), m);
        }

        List<Matrix<double>> slacks = [cover];
        for (int t = 0, size = First; t < solver.Steps; t++)
        {
            Matrix<double> demand =
                IsGrowth(t) ? Matrix<double>.Build.Dense(m, m, (i, j) => i == size && j == size ? 2 : 0) : Term(Vector(100 + t, size), m);
            slacks.AddRange(IsSeparate(t) ? [cover - demand] : []);
            slacks[0] = IsSeparate(t) ? slacks[0] : slacks[0] - demand;
            size += IsGrowth(t) ? 1 : 0;
        }

        Assert.All(slacks, slack => Assert.InRange(slack.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real), -1e-9, double.MaxValue));
    }

    private SymmetricMatrix Matrix(int row, int m) =>
        data == "diagonal" ? SymmetricMatrix.Diagonal(Vector(row, m)) : SymmetricMatrix.Factored(m, Vector(row, m));

    private Matrix<double> Term(double[] vector, int m)
    {
        var padded = Vector<double>.Build.Dense(m, j => j < vector.Length ? vector[j] : 0);
        return data == "diagonal" ? Matrix<double>.Build.DenseOfDiagonalVector(padded) : padded.OuterProduct(padded);
    }

    private bool IsGrowth(int step) => parts.Contains("grown") && step % 4 == 2;

    private bool IsSeparate(int step) => parts.Contains("separate") && step % 3 != 2 && !IsGrowth(step);

    private double[] Vector(int row, int length) => [.. Enumerable.Range(0, length).Select(j => Entry(row, j))];

    private double Entry(int row, int j)
    {
        int value = ((row * row * 7) + (row * j * j * 3) + (row * j * 5) + (j * 11) + 1) % 13;
        return (data, j) switch
        {
            ("singular", 3) => Entry(row, 0) - Entry(row, 1),
            ("diagonal", _) => value % 3,

            // Two blocks of two coordinates, of which the second is singular.
            ("paired", 3) => 2 * Entry(row, 2),
            ("paired", _) when row < 100 && row % 2 != j / 2 => 0,
            _ => value - 6,
        };
    }
}
