using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Embedding;

/// <summary>An endless seeded stream of rank-one arrivals that allocates nothing, with its own sum of them.</summary>
internal sealed class Workload
{
    private readonly string kind;
    private readonly Random random = new(7);
    private readonly double[] dense;
    private readonly double[,] target;

    public Workload(string kind, CoveringProblem? shared = null)
    {
        this.kind = kind;
        Problem = shared ?? kind switch
        {
            "dense" => CoveringProblem.FromRows(Families.Gaussian(80, 20, seed: 1)),
            "edges" => Families.Vertices(40),
            _ => Families.Sets(50, seed: 1),
        };
        (dense, target) = (new double[Problem.Dimension], new double[Problem.Dimension, Problem.Dimension]);
    }

    public static TheoryData<string, Policy, Backend> All =>
    [
        .. from kind in (string[])["dense", "edges", "sets"]
           from policy in Enum.GetValues<Policy>()
           from backend in kind == "sets" ? [Backend.Managed] : (Backend[])[Backend.Managed, Backend.Mkl, Backend.OpenBlas]
           select (kind, policy, backend),
    ];

    public CoveringProblem Problem { get; }

    public Oracle.Model Model => Oracle.Model.Of(Problem, new Oracle.ExactMatrix(dense.Length, (i, j) => target[i, j]));

    public void Feed(OnlineSolver solver, int steps)
    {
        for (int t = 0; t < steps; t++)
        {
            int first = random.Next(dense.Length), second = (first + random.Next(1, dense.Length)) % dense.Length;
            if (kind == "dense")
            {
                FeedDense(solver);
            }
            else if (kind == "edges")
            {
                solver.Add([first, second], [0.5, -0.5]);
                (target[first, first], target[second, second]) = (target[first, first] + 0.25, target[second, second] + 0.25);
                target[Math.Max(first, second), Math.Min(first, second)] -= 0.25;
            }
            else
            {
                solver.Add([first], [1.0]);
                target[first, first]++;
            }
        }
    }

    /// <summary>Multiples of a quarter, whose products add up without rounding.</summary>
    private void FeedDense(OnlineSolver solver)
    {
        for (int i = 0; i < dense.Length; i++)
        {
            dense[i] = random.Next(-8, 9) / 4.0;
            for (int j = 0; j <= i; j++)
            {
                target[i, j] += dense[i] * dense[j];
            }
        }

        solver.Add(dense);
    }
}
