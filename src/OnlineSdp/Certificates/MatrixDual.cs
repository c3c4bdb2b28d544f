using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Policies;
using OnlineSdp.Targets;

namespace OnlineSdp.Certificates;

/// <summary>
/// The dual of a general problem. The published bound is the best of the fixed dual, single witnesses and the sum of the witnesses. Each is evaluated
/// on the target itself at the true costs, so nothing that drifts can enter it.
/// </summary>
internal sealed class MatrixDual(MatrixInstance instance, CoverPolicy policy, Workspace workspace) : IBoundSource, IDisposable
{
    private readonly DualScaling scaling = new(instance.Problem);
    private readonly LiftedProjection projection = new(workspace);
    private readonly WitnessSum sum = new(instance.Space.Dimension, instance.Variables, workspace);
    private readonly double[] scores = new double[instance.Variables];
    private readonly FrameRounding rounding = new(instance);
    private Growable<double> candidate = new(instance.Space.Dimension);
    private double candidateBound;
    private FixedDual? fixedDual;
    private FixedDual? fixedInBest;
    private Schedule schedule;
    private Schedule keptSchedule;

    public double LowerBound => State.Bound;

    public double Known { get; private set; }

    private DualState State => sum.State;

    private int Dimension => instance.Space.Dimension;

    /// <summary>Adding a witness to the sum takes m² operations, which on sparse data is more than finding it. Then only one in so many is added.</summary>
    private int Period => (int)Math.Clamp((double)Dimension * Dimension / (instance.Space.Matrices.Size + (32.0 * Dimension)), 1, 64);

    /// <summary>Takes in the staged step, and returns a lower bound at the policy's prices that is positive unless the target is zero.</summary>
    public double Begin()
    {
        (sum.Dimension, candidateBound) = (Dimension, 0);
        sum.Follow(instance.Space.Frame);
        fixedDual = fixedDual?.IsFor(instance.Space, policy.Prices) == true ? fixedDual : new FixedDual(instance.Space, policy.Prices);
        fixedDual.Follow(instance.Target.Diagonal, scaling);
        Known = Math.Max(State.Bound, fixedDual.Scaling.Bound(fixedDual.Value));
        return fixedDual.BoundAtPrices(instance.Target.Diagonal);
    }

    public void Record(ReadOnlySpan<double> v, ReadOnlySpan<double> witnessScores, Purchase purchase)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        if (purchase.Bound > Math.Max(candidateBound, 1.01 * Known))
        {
            candidateBound = purchase.Bound;
            v.CopyTo(candidate.Take(v.Length));
        }

        int period = purchase.IsNeeded ? 1 : Period;
        if (purchase.Weight > 0 && schedule.Witnesses++ % period == 0)
        {
            projection.Apply(instance.Space, policy.Prices, ref v, ref witnessScores);
            sum.Add(v, witnessScores, purchase.Weight * period);
        }

        if (purchase.EndsPhase)
        {
            sum.FlushWithinStep();
            ConsiderSum();
            sum.EndPhase();
        }
    }

    public double Refine()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        sum.FlushWithinStep();
        ConsiderSum();

        // Each e-fold of the cost loads the variables about equally, so over many of them the early witnesses only weaken the sum.
        if (policy.Cost > 1e3 * schedule.CostAtPhase)
        {
            if (schedule.CostAtPhase > 0)
            {
                sum.EndPhase();
            }

            schedule.CostAtPhase = policy.Cost;
        }

        return Known = Math.Max(Known, State.Bound);
    }

    /// <summary>Ends the step, and brings the bound up to date as often as the work since the last time pays for.</summary>
    /// <param name="mayHaveShrunk">Whether the target may be below the one before, within the tolerance.</param>
    public void Commit(bool mayHaveShrunk)
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        sum.Commit();
        long work = ++schedule.Steps + schedule.Witnesses - schedule.WorkAtSum;
        bool moved = policy.Cost > 1.02 * schedule.CostAtSum || schedule.Steps > schedule.StepsAtSum * 17 / 16;
        if (mayHaveShrunk || (moved && work >= 32 * (Period - 1)))
        {
            State.BestVector.Resize(Dimension, 1);
            State.BestValue = Value(State.BestForm, State.BestVector.View.Column(0), State.BestSum);
            sum.Flush();
            ConsiderSum();
            (schedule.WorkAtSum, schedule.CostAtSum, schedule.StepsAtSum) = (schedule.Steps + schedule.Witnesses, policy.Cost, schedule.Steps);
        }

        if (candidateBound > 1.01 * Math.Max(Known, State.Bound))
        {
            instance.Space.Matrices.Scores(candidate.Span, scores, workspace);
            ReadOnlySpan<double> v = candidate.Span, loads = scores;
            projection.Apply(instance.Space, policy.Prices, ref v, ref loads);
            Consider(DualForm.Witness, v, loads);
        }

        if (fixedDual!.Scaling.Bound(fixedDual.Value) > State.Bound)
        {
            if (fixedInBest != fixedDual)
            {
                Adopt(DualForm.Diagonal, fixedDual.Diagonal, fixedDual.Loads);
            }

            (State.BestValue, State.BestScaling, fixedInBest) = (fixedDual.Value, fixedDual.Scaling, fixedDual);
        }

        keptSchedule = schedule;
    }

    /// <summary>Undoes the step, after the instance has.</summary>
    public void Rollback()
    {
        sum.Rollback(Dimension);
        sum.Follow(instance.Space.Frame);
        (schedule, fixedDual, fixedInBest) = (keptSchedule, null, null);
    }

    /// <summary>Takes over from a diagonal problem's dual, whose coordinates are plain or empty in the frame.</summary>
    public void Inherit(DiagonalDual diagonal)
    {
        (double[] y, double[] loads) = diagonal.BestDual();
        Consider(DualForm.Diagonal, Array.ConvertAll(instance.Space.Frame.Axes, axis => y[axis.Coordinate]), loads);
        diagonal.Loads.Span.CopyTo(State.CurrentLoads);
        int size = diagonal.Packing.Span.IndexOfAnyExcept(0.0) < 0 ? 0 : Dimension;
        State.Current.Resize(size, size);
        for (int k = 0; k < size; k++)
        {
            State.Current.View[k, k] = diagonal.Packing[instance.Space.Frame.Axes[k].Coordinate];
        }
    }

    public DualCertificate Certificate()
    {
        double multiple = DualScaling.Spare * State.BestScaling.Multiple;
        double[] vector = new double[Dimension];
        State.BestVector.View.Column(0).CopyTo(vector);
        var factor = new VectorList();
        factor.Add(new VectorView(instance.Space.Frame.Lift(Array.ConvertAll(vector, value => value * Math.Sqrt(multiple)))));
        SymmetricMatrix matrix = State.BestForm switch
        {
            DualForm.Witness => SymmetricMatrix.FromFactors(instance.Dimension, factor),
            DualForm.Sum => Lift(State.BestSum, multiple),
            _ => instance.Space.Frame.Lift(MatrixOperations.FromDiagonal(vector, multiple)),
        };
        return scaling.Certificate(matrix, State.BestLoads, State.BestScaling.Multiple / DualScaling.Safety, State.Bound);
    }

    public PackingSolution PackingSolution(bool withMultipliers)
    {
        using var all = new DenseMatrix(Dimension, Dimension);
        double[] loads = sum.AddAllTo(all);
        SymmetricMatrix matrix = sum.AllFromRoot() ?? Lift(all, 1);
        double value = instance.Target.Inner(all.View);
        if (instance.Space.Frame.HasCombinations)
        {
            value = DualCheck.Clamp(value, instance.CopyTarget(), matrix);

            // Rounding in the frame may have moved the loads. A variable that is free and unbounded can bear none, and keeps what its witnesses had.
            CoveringProblem problem = instance.Problem;
            loads = [.. DualCheck.Loads(problem, matrix)
                .Select((load, i) => problem.CostArray[i] > 0 || double.IsFinite(problem.UpperArray[i]) ? load : loads[i])];
        }

        return scaling.Packing(matrix, loads, value, withMultipliers);
    }

    public void Write(BinaryWriter writer) => sum.Write(writer);

    public void Read(BinaryReader reader) => sum.Read(reader);

    public void Dispose() => sum.Dispose();

    private SymmetricMatrix Lift(DenseMatrix working, double multiple)
    {
        using var padded = new DenseMatrix(Dimension, Dimension);
        DualState.Add(working, padded);
        return instance.Space.Frame.Lift(MatrixOperations.FromLower(padded.View, multiple));
    }

    /// <summary>B•Y for a dual in any form, less what rounding in the frame may have added.</summary>
    private double Value(DualForm form, ReadOnlySpan<double> vector, DenseMatrix matrix)
    {
        if (form != DualForm.Sum)
        {
            return form == DualForm.Witness
                ? rounding.Lowered(instance.Target.Quadratic(vector), vector, default)
                : Scans.Dot(vector, instance.Target.Diagonal);
        }

        matrix.Resize(Dimension, Dimension);
        instance.Target.Flush();
        return rounding.Lowered(instance.Target.Inner(matrix.View), default, matrix.View);
    }

    private void ConsiderSum()
    {
        if (State.Current.Rows > 0)
        {
            Consider(DualForm.Sum, default, State.CurrentLoads);
        }
    }

    private void Consider(DualForm form, ReadOnlySpan<double> vector, ReadOnlySpan<double> loads)
    {
        double value = Value(form, vector, State.Current);
        loads = form == DualForm.Diagonal ? loads : rounding.Raised(loads, policy.Prices, vector, State.Current.View);
        Scaling scaled = scaling.Best(value, loads);
        if (scaled.Bound(value) > Math.Max(State.Bound, fixedDual?.Scaling.Bound(fixedDual.Value) ?? 0) && !IsNoise(form, vector, value, scaled))
        {
            Adopt(form, vector, loads);
            (State.BestValue, State.BestScaling) = (value, scaled);
        }
    }

    /// <summary>Where free variables cover everything, rounding error alone would give a bound above the optimum of 0.</summary>
    private bool IsNoise(DualForm form, ReadOnlySpan<double> vector, double value, Scaling scaled)
    {
        double size = 0;
        for (int j = 0; policy.Prices.Lifted > 0 && j < Dimension; j++)
        {
            size += instance.Target.Diagonal[j] * (form == DualForm.Sum ? State.Current.View[j, j] : form == DualForm.Witness ? vector[j] * vector[j] : 0);
        }

        return policy.Prices.Lifted > 0 && (value < 1e-13 * size || scaled.Bound(value) < 1e-9 * policy.Cost);
    }

    private void Adopt(DualForm form, ReadOnlySpan<double> vector, ReadOnlySpan<double> loads)
    {
        if (form == DualForm.Sum)
        {
            DualState.Copy(State.Current, State.BestSum);
        }

        State.BestVector.Resize(vector.Length, 1);
        vector.CopyTo(State.BestVector.View.Column(0));
        loads.CopyTo(State.BestLoads);
        (State.BestForm, fixedInBest) = (form, null);
    }

    /// <summary>Counts of witnesses and steps, and their values and the cost when the sum was last evaluated and last restarted.</summary>
    private record struct Schedule(long Witnesses, long Steps, long WorkAtSum, long StepsAtSum, double CostAtSum, double CostAtPhase);
}
