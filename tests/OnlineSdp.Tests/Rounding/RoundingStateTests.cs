using OnlineSdp.Integer;

namespace OnlineSdp.Tests.Rounding;

public class RoundingStateTests
{
    /// <summary>No variable covers the last coordinate.</summary>
    private static readonly CoveringProblem Problem = CoveringProblem.FromRows([.. Rows(1, 200)]);

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void Steps_that_fail_leave_the_state_as_it_was(Policy policy)
    {
        using OnlineSolver solver = Start(policy, seed: 4), undisturbed = Start(policy, seed: 4);
        foreach (double[] demand in Rows(2, 10))
        {
            byte[] before = Saved(solver);
            Assert.Equal(StepStatus.Infeasible, solver.Add([9, 9, 9, 9, 1]).Status);
            Assert.Throws<CoveringInputException>(() => solver.Add(SymmetricMatrix.Diagonal([9, -1, 9, 9, 0])));
            Assert.Throws<OperationCanceledException>(() => solver.Add(demand, new CancellationToken(canceled: true)));
            Assert.Equal(before, Saved(solver));
            solver.Add(demand);
            undisturbed.Add(demand);
            Assert.Equal(undisturbed.Solution.ToArray(), solver.Solution.ToArray(), (a, b) => Math.Abs(a - b) <= 1e-6 * a);
        }
    }

    [Theory]
    [InlineData(Policy.Lean)]
    [InlineData(Policy.Paper)]
    public void A_step_that_is_cancelled_inside_the_rounding_is_undone(Policy policy)
    {
        using OnlineSolver solver = Start(policy, seed: 4);
        solver.Add(Rows(2, 1)[0]);
        (byte[] before, Rounder rounder, var demand) = (Saved(solver), solver.SolverCore.Rounder!, new Matrices.VectorList());
        demand.AddDense([50, -50, 50, 50, 0]);
        var step = new StepData(demand);
        Assert.Null(solver.SolverCore.Engine.Cover(step));
        solver.SolverCore.Workspace.Cancellation = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => rounder.Cover(solver.SolverCore.Engine.Target, step));
        Assert.NotEqual(before, Saved(solver));
        solver.SolverCore.Rollback(solver.SolverCore.Engine);
        Assert.Equal(before, Saved(solver));
        solver.Add([50, -50, 50, 50, 0]);
        Assert.True(solver.Verify().Covered);
    }

    [Fact]
    public void The_seed_decides_the_sample()
    {
        using OnlineSolver first = Run(7), again = Run(7), other = Run(8);
        Assert.Equal(Saved(first), Saved(again));
        Assert.NotEqual(first.Solution.ToArray(), other.Solution.ToArray());
        Assert.Equal(first.FractionalCost, other.FractionalCost);
    }

    [Fact]
    public void The_state_reads_back_and_damage_to_it_is_refused()
    {
        using OnlineSolver solver = Run(7), copy = Start(Policy.Paper, seed: 7);
        byte[] saved = Saved(solver);
        Read(copy, saved);
        Assert.Equal(saved, Saved(copy));
        Assert.Equal(solver.Solution.ToArray(), copy.Solution.ToArray());

        // Every field is a count or a number of 0 or more, so eight bytes of ones spoil whichever they reach the top of.
        for (int at = 0; at < saved.Length - 8; at += 4)
        {
            byte[] damaged = [.. saved];
            damaged.AsSpan(at, 8).Fill(0xFF);
            Assert.Throws<InvalidDataException>(() => Read(copy, damaged));
            Assert.Throws<EndOfStreamException>(() => Read(copy, saved[..at]));
        }
    }

    [Fact]
    public void A_row_allocates_nothing_and_a_million_of_them_need_no_matrix()
    {
        const int Size = 1_000_000;
        var builder = new CoveringProblemBuilder(Size);
        for (int i = 0; i < Size; i += 2)
        {
            builder.AddDiagonal([i, i + 1, (i + 2) % Size], [1, 1, 1], upper: 1);
        }

        using var solver = new OnlineSolver(builder.Build(), new() { Integer = true });
        long allocated = 0;
        for (int row = 0; row < 2000; row++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Add([row], [1]);
            allocated += row >= 1500 ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
        }

        Assert.InRange(solver.Cost, 1000, 1001);
        Assert.Equal(0, allocated);
    }

    private static double[][] Rows(int seed, int count) => Ledger.Gaussian(new Random(seed), count, 4).Resize(count, 5).ToRowArrays();

    private static OnlineSolver Start(Policy policy, long seed) =>
        new(Problem, new() { Integer = true, Policy = policy, Seed = seed, Backend = Backend.Managed });

    private static OnlineSolver Run(long seed)
    {
        OnlineSolver solver = Start(Policy.Paper, seed);
        Array.ForEach(Rows(2, 10), demand => solver.Add(demand));
        return solver;
    }

    private static byte[] Saved(OnlineSolver solver)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        solver.SolverCore.Rounder!.Write(writer);
        return stream.ToArray();
    }

    private static void Read(OnlineSolver solver, byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        solver.SolverCore.Rounder!.Read(reader);
    }
}
