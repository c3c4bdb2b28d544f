using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Cases;

/// <summary>Runs a case on a solver, and after every step checks all that the solver promises against the oracle.</summary>
internal sealed class Trial : IDisposable
{
    private readonly Case stream;
    private readonly Feeder feeder;
    private readonly SolverOptions options;
    private ExactMatrix packing = ExactMatrix.Zero(0);
    private int[] changed = [];
    private double lowerBound;
    private long steps;

    public Trial(Case stream, SolverOptions options, double tolerance = CoveringProblem.DefaultTolerance)
    {
        (this.stream, this.options, feeder) = (stream, options, new Feeder(stream, options.Integer));
        (Solver, X) = (new OnlineSolver(stream.Problem(tolerance), options), Model.Owned);
    }

    public OnlineSolver Solver { get; private set; }

    public Model Model => feeder.Model;

    public double[] X { get; private set; }

    public int Infeasible { get; private set; }

    /// <summary>The competitive ratio that the policy in use guarantees.</summary>
    public double Guarantee => Solver.Statistics.Sparsity is double sparsity
        ? (Model.Upper.All(double.IsFinite) ? 3 : 12) * Math.Log(sparsity + 1)
        : 16 * Math.Log(2 * X.Length);

    /// <summary>Runs a case in which every step can be covered, and holds the cost to the policy's guarantee.</summary>
    public static (double Cost, double LowerBound) Cover(Case stream, SolverOptions options, bool costIsBounded = true)
    {
        using var trial = new Trial(stream, options);
        trial.TakeAll();
        Assert.True(trial.Infeasible == 0, "A step that can be covered was called infeasible.");
        trial.CheckOwnVerdicts();
        double ratio = trial.Solver.Cost / Math.Max(trial.Solver.ImproveBound(), trial.Solver.GetPacking().Feasible.Value);
        Assert.True(!costIsBounded || trial.Solver.Cost == 0 || ratio <= trial.Guarantee,
            $"The cost is too far above the bound: {ratio} > {trial.Guarantee}.");
        return (trial.Solver.Cost, trial.Solver.LowerBound);
    }

    /// <summary>After each new variable, the steps that were infeasible are sent again. Returns how many of them still are.</summary>
    /// <param name="before">Is called before each move.</param>
    public int TakeAll(Action<Move>? before = null)
    {
        List<Move> refused = [];
        foreach (Move move in stream.Moves)
        {
            if (move.Kind == MoveKind.Candidate)
            {
                before?.Invoke(move);
                AddVariable();
                refused.RemoveAll(IsAccepted);
            }
            else if (!IsAccepted(move))
            {
                refused.Add(move);
            }
        }

        return refused.Count;

        bool IsAccepted(Move move)
        {
            before?.Invoke(move);
            return Take(move).Status == StepStatus.Covered;
        }
    }

    /// <summary>Goes on with a solver that is loaded from a checkpoint of this one.</summary>
    public void Resume()
    {
        using var file = new MemoryStream();
        using OnlineSolver saved = Solver;
        saved.Save(file);
        file.Position = 0;
        Solver = OnlineSolver.Load(file, stream.Problem(saved.Problem.Tolerance), options);
        Assert.Equal((saved.Variables, saved.Cost, saved.FractionalCost), (Solver.Variables, Solver.Cost, Solver.FractionalCost));
        CheckUnchanged();
    }

    public void ImproveBound()
    {
        double bound = Solver.ImproveBound();
        Assert.True(bound >= lowerBound, $"The bound fell: from {lowerBound} to {bound}.");
        lowerBound = bound;
        CheckUnchanged();
    }

    /// <summary>Goes on after a step that double precision cannot decide, which must have changed nothing. Returns how many there were.</summary>
    public int TakeAllThatCanBeDecided()
    {
        int undecided = 0;
        foreach (Move move in stream.Moves)
        {
            try
            {
                Take(move);
            }
            catch (PrecisionException)
            {
                undecided++;
                CheckUnchanged();
            }
        }

        return undecided;
    }

    public StepResult Take(Move move, CancellationToken cancellation = default)
    {
        Call call = feeder.Prepare(move, cancellation);
        StepResult result = call.Online(Solver);
        if (result.Status == StepStatus.Infeasible)
        {
            Infeasible++;
            call.After.CheckProof(result.Direction.ToArray());
            CheckUnchanged();
        }
        else
        {
            Assert.True(result.Direction.IsEmpty);
            feeder.Accept(call);
            steps++;
            CheckPurchase();
            CheckDuals();
        }

        Assert.Equal((steps, Solver.Cost, Solver.LowerBound, Solver.CertifiedRatio),
            (result.Step, result.Cost, result.LowerBound, result.CertifiedRatio));
        return result;
    }

    /// <summary>After a step that was not accepted.</summary>
    public void CheckUnchanged()
    {
        Assert.Equal(X, Solver.Solution.ToArray());
        Assert.Equal((steps, Model.Target.Order, lowerBound), (Solver.Steps, Solver.Dimension, Solver.LowerBound));
        Assert.Equal(Model.Cost(X), Solver.Cost, (1e-12 * Solver.Cost) + Model.CostError);
        Assert.True(Solver.Changed.IsEmpty || Solver.Changed.SequenceEqual(changed), "A step that was not accepted lists changes of its own.");
        ExactMatrix before = packing;
        CheckDuals();
        Assert.True(Model.IsNearlyAbove(before, packing, Model.Cover(X)), "A step that was not accepted raised the packing.");
    }

    public void CheckOwnVerdicts()
    {
        CoverReport report = Solver.Verify();
        Assert.True(report.Covered, $"Verify finds no cover: the load is {report.Load}.");
        Assert.Equal(Model.Cost(X), report.Cost, 1e-12 * report.Cost);
        Assert.True(Solver.Certify(), "Certify finds no cover.");
    }

    public void Dispose() => Solver.Dispose();

    private void AddVariable()
    {
        bool HasNulls() => Solver.SolverCore.Engine.Target is Targets.MatrixTarget { Space.Frame.Nulls.Length: > 0 };
        bool hadNulls = HasNulls();
        (Piece matrix, double cost, double upper, double owned) = feeder.NextVariable();
        Assert.Equal(X.Length, Solver.AddVariable(matrix.Given(Model.Target.Order), cost, upper, owned: owned));
        (X, lowerBound) = ([.. X, owned], Solver.LowerBound);

        // The packing is restated, up to the directions that no variable covers.
        packing = hadNulls || HasNulls() ? ExactMatrix.Zero(0) : packing;
        CheckUnchanged();
    }

    private void CheckPurchase()
    {
        double[] x = Solver.Solution.ToArray();
        Assert.Equal((steps, Model.Target.Order), (Solver.Steps, Solver.Dimension));
        Assert.True(Enumerable.Range(0, x.Length).All(i => x[i] >= X[i] && x[i] <= Model.Upper[i]), "A variable fell, or passed its bound.");
        changed = Solver.Changed.ToArray();
        Assert.Equal(Enumerable.Range(0, x.Length).Where(i => x[i] != X[i]), changed);
        Assert.Equal(Model.Cost(x), Solver.Cost, (1e-12 * Solver.Cost) + Model.CostError);
        Assert.True(
            !options.Integer || x.SequenceEqual(x.Zip(Model.Owned, (all, owned) => owned + Math.Round(all - owned))), "A purchase is not whole.");
        Assert.True(Model.Covers(x), $"The target is not covered: step {steps}.");
        X = x;
    }

    private void CheckDuals()
    {
        DualCertificate dual = Solver.GetDual();
        Assert.Equal(Solver.LowerBound, dual.Value);
        Assert.True(dual.Value <= Solver.Cost, $"The lower bound is above the cost of a cover: {dual.Value} > {Solver.Cost}.");
        ExactMatrix cover = Model.Cover(X);
        Model.Check(dual, cover);
        lowerBound = dual.Value;

        PackingSolution solution = Solver.GetPacking();
        (ExactMatrix y, double[] z) = (ExactMatrix.Of(solution.Matrix), solution.BoundMultipliers.ToArray());
        Assert.True(Model.IsNearlyAbove(y, packing, cover), "The packing shrank.");
        ExactMatrix extent = Model.Extent(y, cover);
        double value = Model.DualValue(y, z);
        ExactMatrix terms = Model.Target.Plus(1, Model.Cover(Model.Owned));
        double error = Model.Error(terms, y) + (1e-10 * Math.Abs(terms.Inner(y))) + (1e-22 * terms.Inner(extent));
        Assert.True(Math.Abs(value - solution.Value) <= error, $"The packing's value is wrong: {solution.Value} for {value}.");
        Assert.InRange(solution.Violation, Violation(y, z, extent, -1), Violation(y, z, extent, 1));
        Model.Check(solution.Feasible, cover);
        packing = y;
    }

    /// <summary>The largest (Aᵢ•Y − zᵢ) / cᵢ, with every rounding error taken in one direction.</summary>
    private double Violation(ExactMatrix y, double[] z, ExactMatrix extent, int direction) => Model.Matrices.Select((matrix, i) =>
    {
        double load = matrix.Inner(y);
        load += (direction * ((1e-10 * load) + Model.Error(matrix, y) + (1e-16 * matrix.Inner(extent)))) - z[i];
        return load > 0 ? load / Model.Costs[i] : Model.Costs[i] == 0 && direction > 0 ? 1 : 0;
    }).DefaultIfEmpty().Max();
}
