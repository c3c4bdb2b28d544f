using OnlineSdp.Frames;
using OnlineSdp.Targets;

namespace OnlineSdp.Duals;

/// <summary>
/// The dual of a general problem. The published bound is the best of the fixed dual, single witnesses and the sum of the witnesses. Each is evaluated
/// on the target itself at the true costs, so nothing that drifts can enter it.
/// </summary>
internal sealed class MatrixDual(MatrixTarget target, Holdings holdings, Workspace workspace) : IDual
{
    private readonly DualScaling scaling = new(target.Problem);
    private readonly LiftedProjection projection = new(workspace);
    private readonly WitnessSum sum = new(target.Space.Dimension, target.Problem.Variables, workspace);
    private readonly double[] scores = new double[target.Problem.Variables];
    private readonly FrameRounding rounding = new(target);
    private Growable<double> candidate = new(target.Space.Dimension);
    private double candidateBound;
    private FixedDual? fixedDual;
    private FixedDual? fixedInBest;
    private Schedule schedule;
    private Schedule keptSchedule;

    public double LowerBound => State.Bound;

    public double Known { get; private set; }

    private DualState State => sum.State;

    private int Dimension => target.Space.Dimension;

    /// <summary>Adding a witness to the sum takes m² operations, which on sparse data is more than finding it. Then only one in so many is added.</summary>
    private int Period => (int)Math.Clamp((double)Dimension * Dimension / (target.Space.Matrices.Size + (32.0 * Dimension)), 1, 64);

    public double Begin()
    {
        (sum.Dimension, candidateBound) = (Dimension, 0);
        sum.Follow(target.Space.Frame);
        fixedDual = fixedDual?.IsFor(target.Space, holdings.Prices) == true ? fixedDual : new FixedDual(target.Space, holdings.Prices);
        fixedDual.Follow(target.Sum.Diagonal, scaling);
        Known = Math.Max(State.Bound, fixedDual.Scaling.Bound(fixedDual.Value));
        return fixedDual.BoundAtPrices(target.Sum.Diagonal);
    }

    public void Record(VectorView witness, Constraint constraint, Purchase purchase)
    {
        ReadOnlySpan<double> v = witness.Value, witnessScores = constraint.Scores;
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        if (purchase.Bound > Math.Max(candidateBound, 1.01 * Known))
        {
            candidateBound = purchase.Bound;
            v.CopyTo(candidate.Take(v.Length));
        }

        int period = purchase.IsNeeded ? 1 : Period;
        if (purchase.Weight > 0 && schedule.Witnesses++ % period == 0)
        {
            projection.Apply(target.Space, holdings.Prices, ref v, ref witnessScores);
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

        // Each e-fold of the cost sums the variables about equally, so over many of them the early witnesses only weaken the sum.
        if (holdings.Cost > 1e3 * schedule.CostAtPhase)
        {
            if (schedule.CostAtPhase > 0)
            {
                sum.EndPhase();
            }

            schedule.CostAtPhase = holdings.Cost;
        }

        return Known = Math.Max(Known, State.Bound);
    }

    /// <summary>Ends the step, and brings the bound up to date as often as the work since the last time pays for.</summary>
    public void Commit()
    {
        using Tally.Timing timing = workspace.Tally.Time(SolverStage.Dual);
        sum.Commit();
        long work = ++schedule.Steps + schedule.Witnesses - schedule.WorkAtSum;
        bool moved = holdings.Cost > 1.02 * schedule.CostAtSum || schedule.Steps > schedule.StepsAtSum * 17 / 16;
        bool mayHaveShrunk = target.Residual > 1e-10;
        if (mayHaveShrunk || (moved && work >= 32 * (Period - 1)))
        {
            State.BestVector.Resize(Dimension, 1);
            State.BestValue = Value(State.BestForm, State.BestVector.View.Column(0), State.BestSum);
            sum.Flush();
            ConsiderSum();
            (schedule.WorkAtSum, schedule.CostAtSum, schedule.StepsAtSum) = (schedule.Steps + schedule.Witnesses, holdings.Cost, schedule.Steps);
        }

        if (candidateBound > 1.01 * Math.Max(Known, State.Bound))
        {
            target.Space.Matrices.Scores(candidate.Span, scores, workspace);
            ReadOnlySpan<double> v = candidate.Span, sums = scores;
            projection.Apply(target.Space, holdings.Prices, ref v, ref sums);
            Consider(DualForm.Witness, v, sums);
        }

        if (fixedDual!.Scaling.Bound(fixedDual.Value) > State.Bound)
        {
            if (fixedInBest != fixedDual)
            {
                Adopt(DualForm.Diagonal, fixedDual.Diagonal, fixedDual.Scores);
            }

            (State.BestValue, State.BestScaling, fixedInBest) = (fixedDual.Value, fixedDual.Scaling, fixedDual);
        }

        keptSchedule = schedule;
    }

    public void Rollback()
    {
        sum.Rollback(Dimension);
        sum.Follow(target.Space.Frame);
        (schedule, fixedDual, fixedInBest) = (keptSchedule, null, null);
    }

    /// <summary>Takes over from a diagonal problem's dual, whose coordinates are plain or empty in the frame.</summary>
    public void Inherit(DiagonalDual diagonal)
    {
        (double[] y, double[] sums) = diagonal.BestDual();
        Consider(DualForm.Diagonal, Array.ConvertAll(target.Space.Frame.Axes, axis => y[axis.Coordinate]), sums);
        diagonal.Scores.Span.CopyTo(State.CurrentScores);
        int size = diagonal.Weights.Span.IndexOfAnyExcept(0.0) < 0 ? 0 : Dimension;
        State.Current.Resize(size, size);
        for (int k = 0; k < size; k++)
        {
            State.Current.View[k, k] = diagonal.Weights[target.Space.Frame.Axes[k].Coordinate];
        }
    }

    public DualCertificate Certificate()
    {
        double multiple = DualScaling.Spare * State.BestScaling.Multiple;
        double[] vector = new double[Dimension];
        State.BestVector.View.Column(0).CopyTo(vector);
        var factor = new VectorList();
        factor.Add(new VectorView(target.Space.Frame.Unmap(Array.ConvertAll(vector, value => value * Math.Sqrt(multiple)))));
        SymmetricMatrix matrix = State.BestForm switch
        {
            DualForm.Witness => SymmetricMatrix.FromFactors(target.Dimension, factor),
            DualForm.Sum => Unmap(State.BestSum, multiple),
            _ => target.Space.Frame.Unmap(MatrixOperations.FromDiagonal(vector, multiple)),
        };
        return scaling.Certificate(matrix, State.BestScores, State.BestScaling.Multiple / DualScaling.Safety, State.Bound);
    }

    public PackingSolution Packing(bool withMultipliers)
    {
        using var all = new DenseMatrix(Dimension, Dimension);
        double[] sums = sum.AddAllTo(all);
        SymmetricMatrix matrix = sum.AllFromRoot() ?? Unmap(all, 1);
        double value = target.Sum.Inner(all.View);
        if (target.Space.Frame.HasCombinations)
        {
            value = DualCheck.Clamp(value, target.ToMatrix(), matrix);

            // Rounding in the frame may have moved the sums. A variable that is free and unbounded can bear none, and keeps what its witnesses had.
            CoveringProblem problem = target.Problem;
            sums = [.. DualCheck.Scores(problem, matrix)
                .Select((score, i) => problem.CostArray[i] > 0 || double.IsFinite(problem.UpperArray[i]) ? score : sums[i])];
        }

        return scaling.Packing(matrix, sums, value, withMultipliers);
    }

    public void Write(BinaryWriter writer) => sum.Write(writer);

    public void Read(BinaryReader reader) => sum.Read(reader);

    public void Dispose() => sum.Dispose();

    private SymmetricMatrix Unmap(DenseMatrix working, double multiple)
    {
        using var padded = new DenseMatrix(Dimension, Dimension);
        DualState.Add(working, padded);
        return target.Space.Frame.Unmap(MatrixOperations.FromLower(padded.View, multiple));
    }

    /// <summary>B•Y for a dual in any form, less what rounding in the frame may have added.</summary>
    private double Value(DualForm form, ReadOnlySpan<double> vector, DenseMatrix matrix)
    {
        if (form != DualForm.Sum)
        {
            return form == DualForm.Witness
                ? rounding.Lowered(target.Sum.Quadratic(vector), vector, default)
                : Scans.Dot(vector, target.Sum.Diagonal);
        }

        matrix.Resize(Dimension, Dimension);
        target.Sum.Flush();
        return rounding.Lowered(target.Sum.Inner(matrix.View), default, matrix.View);
    }

    private void ConsiderSum()
    {
        if (State.Current.Rows > 0)
        {
            Consider(DualForm.Sum, default, State.CurrentScores);
        }
    }

    private void Consider(DualForm form, ReadOnlySpan<double> vector, ReadOnlySpan<double> sums)
    {
        double value = Value(form, vector, State.Current);
        sums = form == DualForm.Diagonal ? sums : rounding.Raised(sums, holdings.Prices, vector, State.Current.View);
        Scaling scaled = scaling.Best(value, sums);
        if (scaled.Bound(value) > Math.Max(State.Bound, fixedDual?.Scaling.Bound(fixedDual.Value) ?? 0) && !IsNoise(form, vector, value, scaled))
        {
            Adopt(form, vector, sums);
            (State.BestValue, State.BestScaling) = (value, scaled);
        }
    }

    /// <summary>Where free variables cover everything, rounding error alone would give a bound above the optimum of 0.</summary>
    private bool IsNoise(DualForm form, ReadOnlySpan<double> vector, double value, Scaling scaled)
    {
        double size = 0;
        for (int j = 0; holdings.Prices.Lifted > 0 && j < Dimension; j++)
        {
            size += target.Sum.Diagonal[j] * (form == DualForm.Sum ? State.Current.View[j, j] : form == DualForm.Witness ? vector[j] * vector[j] : 0);
        }

        return holdings.Prices.Lifted > 0 && (value < 1e-13 * size || scaled.Bound(value) < 1e-9 * holdings.Cost);
    }

    private void Adopt(DualForm form, ReadOnlySpan<double> vector, ReadOnlySpan<double> sums)
    {
        if (form == DualForm.Sum)
        {
            DualState.Copy(State.Current, State.BestSum);
        }

        State.BestVector.Resize(vector.Length, 1);
        vector.CopyTo(State.BestVector.View.Column(0));
        sums.CopyTo(State.BestScores);
        (State.BestForm, fixedInBest) = (form, null);
    }

    /// <summary>Counts of witnesses and steps, and their values and the cost when the sum was last evaluated and last restarted.</summary>
    private record struct Schedule(long Witnesses, long Steps, long WorkAtSum, long StepsAtSum, double CostAtSum, double CostAtPhase);
}
