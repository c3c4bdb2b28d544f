using OnlineSdp.Slacks;

namespace OnlineSdp.Offline;

/// <summary>Turns a search's weights into covers, and keeps the cheapest that the data has confirmed.</summary>
internal sealed class PlanCover(ITarget target, Workspace workspace)
{
    private const double Fits = 1 + (Contract.Tolerance / 4);

    private readonly CoveringProblem problem = target.Problem;

    /// <summary>The weights whose cover should be the cheapest so far, their load, and the share of their cost that is only spread.</summary>
    private (double[] Weights, double Load, double Spread, bool IsTried)? candidate;

    /// <summary>Null before there is a cover.</summary>
    public double[]? Amounts { get; private set; }

    public double Cost { get; private set; } = double.PositiveInfinity;

    /// <summary>About what the best weights would cost.</summary>
    public double Estimate { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether some amount is so far above the target's scale that the cover may rest on its rounding error.</summary>
    public bool IsVast => target.Units is { } units
        && (Amounts ?? []).Index().Any(amount => units[amount.Index] > 0 && amount.Item > 1e10 * target.UnitsNeeded * units[amount.Index]);

    /// <summary>Keeps an x if it is cheaper and covers. Unless asked to be thorough, it takes none that leaves the slack singular.</summary>
    public bool TryKeep(double[] x, bool isThorough = false)
    {
        double cost = Scans.Dot(x, problem.Costs);
        bool isBetter = cost < Cost && Array.TrueForAll(x, amount => amount < 1e250) && CoverCheck.Certify(target, x, workspace, !isThorough);
        (Amounts, Cost, Estimate) = isBetter ? (x, cost, Math.Min(cost, Estimate)) : (Amounts, Cost, Estimate);
        return isBetter;
    }

    /// <summary>A cover that costs less than a proven bound rests on the rounding error of vast amounts.</summary>
    public void ForgetIfBelow(double bound) =>
        (Amounts, Cost) = Cost * (1 + 1e-6) < bound ? (null, double.PositiveInfinity) : (Amounts, Cost);

    /// <summary>Takes in a search's weights, unchecked.</summary>
    public void Consider(IOptimumSearch search)
    {
        double load = search.EstimateLoad(search.Weights);
        if (Fit(search, search.Weights, load) is { } x && Scans.Dot(x, problem.Costs) is var cost && (cost < Estimate || candidate is null))
        {
            (candidate, Estimate) = (([.. search.Weights], load, search.Spread, false), Math.Min(cost, Estimate));
        }
    }

    /// <summary>Checks the best weights with a growing margin, for as long as they would cost no more than a limit.</summary>
    public void Confirm(IOptimumSearch search, double margin, double limit)
    {
        if (candidate is not (var weights, double load, double spread, bool isTried) || (isTried && double.IsFinite(limit)))
        {
            return;
        }

        for (; margin < 1e3 && Fit(search, weights, (1 + margin) * load) is { } x && Scans.Dot(x, problem.Costs) < Math.Min(limit, Cost); margin *= 4)
        {
            candidate = (weights, load, spread, true);
            if (TryKeep(x))
            {
                return;
            }

            Estimate = Math.Min(Cost, Scans.Dot(x, problem.Costs));
        }
    }

    /// <summary>Sets the variables that have only their part of the spread to 0, if the rest cover for no more.</summary>
    public void Tidy(IOptimumSearch search)
    {
        if (Amounts is not { } x || candidate is null)
        {
            return;
        }

        foreach (double dust in (ReadOnlySpan<double>)[10, 3])
        {
            double least = dust * candidate.Value.Spread * Cost / x.Length;
            double[] kept = [.. x.Select((amount, i) => problem.CostArray[i] is > 0 and double cost && cost * amount < least ? 0 : amount)];
            double share = Scans.Dot(kept, problem.Costs) / Cost;
            if (share is 0 or 1 || TryKeep(Scaled(kept, (1 - 1e-9) / share)))
            {
                return;
            }
        }
    }

    /// <summary>Where nothing proves the optimum positive, the free variables may cover alone.</summary>
    public void TryFreeAlone()
    {
        double[] free = [.. (Amounts ?? []).Select((amount, i) => problem.CostArray[i] > 0 ? 0 : amount)];
        _ = free.AsSpan().ContainsAnyExcept(0) && (TryKeep(Scaled(free, 2), isThorough: true) || TryKeep(Scaled(free, 1e4), isThorough: true));
    }

    private double[] Scaled(ReadOnlySpan<double> weights, double multiple)
    {
        double[] x = [.. weights];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = Math.Clamp(multiple * x[i], problem.OwnedArray[i], problem.UpperArray[i]);
        }

        return x;
    }

    /// <summary>
    /// A multiple of the weights that seems to cover. The variables at their bounds leave the others to rise by more than the load.
    /// </summary>
    private double[]? Fit(IOptimumSearch search, ReadOnlySpan<double> weights, double multiple)
    {
        double tooSmall = multiple;
        for (int power = 1; power <= 1024 && double.IsFinite(multiple); power *= 2)
        {
            double[] x = Scaled(weights, multiple);
            bool isClipped = false;
            for (int i = 0; problem.HasBounds && i < x.Length; i++)
            {
                isClipped |= x[i] < multiple * weights[i];
            }

            double load = isClipped ? search.EstimateLoad(x) : 1;
            if (load <= Fits)
            {
                return Narrow(search, weights, tooSmall, multiple);
            }

            tooSmall = multiple;
            multiple *= Math.Min(1e3, Math.Pow(Math.Max(load, 1 + 1e-5), power));
        }

        return null;
    }

    /// <summary>Where most of the cover is owned or at its bounds, the last rise can pass the least multiple by much.</summary>
    private double[] Narrow(IOptimumSearch search, ReadOnlySpan<double> weights, double tooSmall, double enough)
    {
        for (int halvings = 0; halvings < 4 && enough > 1.002 * tooSmall; halvings++)
        {
            double middle = Math.Sqrt(tooSmall) * Math.Sqrt(enough);
            (tooSmall, enough) = search.EstimateLoad(Scaled(weights, middle)) <= Fits ? (tooSmall, middle) : (middle, enough);
        }

        return Scaled(weights, enough);
    }
}
