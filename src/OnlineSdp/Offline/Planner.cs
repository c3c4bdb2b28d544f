using OnlineSdp.Engine;

namespace OnlineSdp.Offline;

/// <summary>Brackets the offline optimum between a cover and a dual, both checked against the data.</summary>
internal sealed class Planner(Catalogue catalogue, ITarget target, PlanOptions options, Workspace workspace)
{
    /// <summary>From this many advances on, the search ends when doubling them has closed less than a tenth of the gap.</summary>
    private const int Patience = 128;

    private readonly PlanCover cover = new(target, workspace);
    private readonly double gap = options.Gap is > 0 and < double.PositiveInfinity
        ? options.Gap
        : throw new CoveringInputException(FormattableString.Invariant($"The gap is {options.Gap}. It must be a positive number, such as 0.01."));

    /// <summary>The plan of what a solver has accepted. It works on a target of its own, so that the solver's stays bit for bit as it is.</summary>
    public static PlanResult WithHindsight(SolverCore solver, PlanOptions options, CancellationToken cancellation)
    {
        (ITarget accepted, var workspace) =
            (solver.Engine.Target, new Workspace(solver.Workspace.Backend) { ForcesSparse = solver.Workspace.ForcesSparse });
        CoveringProblem columns = accepted.Problem.WithUpperBounds(solver.Catalogue.Columns.UpperArray);
        using ITarget target =
            EngineFactory.TargetOf(columns, accepted, new SeparateDemands().Inherit(accepted.Separate), maySparse: true, workspace);
        var planner = new Planner(solver.Catalogue, target, options, workspace);
        planner.cover.TryKeep([.. solver.Holdings.Solution.Span], isThorough: true);
        return planner.Run(null, cancellation, solver.Engine.Dual.Certificate());
    }

    /// <param name="direction">One in which a demand is known to be out of every variable's reach.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <param name="known">A dual to start from, by columns.</param>
    public PlanResult Run(double[]? direction, CancellationToken cancellation, DualCertificate? known = null)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (options.TimeLimit is { TotalDays: < 24 } limit && limit != Timeout.InfiniteTimeSpan)
        {
            (limit > TimeSpan.Zero ? () => stop.CancelAfter(limit) : (Action)stop.Cancel)();
        }

        var holdings = new Holdings(target.Problem, hasPhases: false);
        holdings.Prices = target.Units is { } units ? new Prices(target.Problem, units, 0) : holdings.Prices;
        holdings.Prices.Observe(target.UnitsNeeded, 0);
        using IDual dual = EngineFactory.DualOf(target, holdings, workspace);
        if (direction is null && !IsCoveredAlready())
        {
            if (known is not null)
            {
                dual.Inherit(known, SymmetricMatrix.FromEntries(target.Dimension, []));
                dual.Commit();
            }

            dual.Begin();
            dual.Commit();
            Search(dual, stop.Token);
            cover.ForgetIfBelow(dual.LowerBound);
            bool isInDoubt = target.Problem.HasBounds && (cover.IsVast || (!IsClosed(dual) && !stop.IsCancellationRequested));
            direction = cover.Amounts is null || isInDoubt ? CoverOnline() : null;
            cover.ForgetIfBelow(dual.LowerBound);
        }

        double[] amounts = direction is null ? cover.Amounts ?? throw PrecisionException.TightBox() : [.. target.Problem.Owned];
        DualCertificate proof = direction is null ? dual.Certificate() : DualCertificate.Zero(target.Dimension, amounts.Length);
        direction = direction is null ? null : SolverCore.Normalise([.. direction, .. new double[target.Dimension - direction.Length]]);
        return new PlanResult(catalogue.Join(amounts), direction is null ? cover.Cost : 0, catalogue.Restate(proof), gap, direction);
    }

    private bool IsCoveredAlready() => cover.Cost == 0
        || ((target.Problem.HasOwned || target.UnitsNeeded == 0) && cover.TryKeep([.. target.Problem.Owned], isThorough: true));

    private double Limit(IDual dual) => (1 + gap) * (1 - 1e-9) * dual.LowerBound;

    private bool IsClosed(IDual dual) => cover.Cost <= Limit(dual);

    private void Search(IDual dual, CancellationToken stop)
    {
        using IOptimumSearch search = dual.Search(gap);
        try
        {
            workspace.Cancellation = stop;
            Iterate(search, dual);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The best pair so far is the answer.
        }
        finally
        {
            workspace.Cancellation = default;
        }

        if (!IsClosed(dual))
        {
            cover.Consider(search);
            cover.Confirm(search, margin: 1e-3, limit: double.PositiveInfinity);
        }

        cover.Tidy(search);
        if (dual.LowerBound == 0)
        {
            cover.TryFreeAlone();
        }
    }

    private void Iterate(IOptimumSearch search, IDual dual)
    {
        double earlier = double.PositiveInfinity;
        for (int advances = 1; search.TryAdvance(); advances++)
        {
            cover.Consider(search);
            cover.Confirm(search, margin: gap / 16, Limit(dual));
            options.Progress?.Report(new PlanProgress(cover.Estimate, dual.LowerBound));
            double open = (cover.Estimate / dual.LowerBound) - 1;
            bool isHopeless = !double.IsFinite(open) && advances >= Patience / 8;
            if (IsClosed(dual) || isHopeless || (advances >= Patience && int.IsPow2(advances) && !(open > 0 && open < 0.9 * earlier)))
            {
                return;
            }

            earlier = int.IsPow2(advances) ? open : earlier;
        }
    }

    /// <summary>
    /// The online solver settles what the search cannot: a box that is too small, or that fits exactly. Returns a direction if nothing covers.
    /// </summary>
    private double[]? CoverOnline()
    {
        var online = new SolverOptions { Backend = workspace.Backend.Kind, ForcesSparse = workspace.ForcesSparse };
        using var solver = new SolverCore(catalogue.Describe(target.Problem), online);
        for (int demand = -1; demand < target.Separate.Count; demand++)
        {
            StepData step = demand < 0 ? new(NewTarget: target.ToMatrix()) : new(Separate: target.Separate.Matrix(demand, target.Dimension));
            if (solver.Take(step, default) is { Status: StepStatus.Infeasible } result)
            {
                return cover.Amounts is null || cover.IsVast ? result.Direction.ToArray() : null;
            }
        }

        cover.TryKeep([.. solver.Amounts], isThorough: true);
        return null;
    }
}
