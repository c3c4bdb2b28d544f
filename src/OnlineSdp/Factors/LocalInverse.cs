using System.Runtime.Intrinsics;

namespace OnlineSdp.Factors;

/// <summary>
/// Stands in for the inverse of a sparse slack where Ax is diagonal, with no factor. An arrival on one or two coordinates is solved for only near
/// them, and the residual is made good by a <i>debt</i> on the diagonal, which purchases must then pay. docs/algorithms.md has the argument.
/// </summary>
/// <param name="sum">Where the slack is formed, and shown to be definite.</param>
/// <param name="scales">The square root of the price of each diagonal entry.</param>
/// <param name="tally">The solver's.</param>
internal sealed class LocalInverse(SparseSum sum, double[] scales, Tally tally) : KeptInverse
{
    /// <summary>The debt that is aimed for, as a share of what covering the arrival by itself would cost.</summary>
    private const double Tolerance = 0.01;

    /// <summary>After this many entries, a solve settles for twice the residual. The debt then goes where the slack is thin, and mends it.</summary>
    private const double Patience = 10_000;

    /// <summary>The most debt for an arrival on average, as such a share.</summary>
    private const double MostDebt = 0.1;

    /// <summary>
    /// A slow solve shows a thin slack, so each end then owes a margin too: at most the first share of the arrival, and the second of its own cover.
    /// </summary>
    private const double Margin = 0.6, MostMargin = 0.04;

    /// <summary>A debt is paid with this share of its diagonal entry in advance.</summary>
    private const double Advance = 0.005;

    private readonly LocalSolve solve = new(tally);

    /// <summary>The diagonal of Ax, and how far the true slack is above the one that is solved with.</summary>
    private Growable<(double Cover, double Spare)> accounts;

    private Growable<int> unnamed;
    private int debtors;
    private double excess;

    /// <summary>The probed g on the ends, and a = C⁻¹g.</summary>
    private Vector128<double> probed, solved;

    /// <summary>‖Ra‖₁.</summary>
    private double norm;

    public override DriftEstimate Drift { get; } = new();

    /// <summary>Its debts are too dear, or one has been asked for and not paid.</summary>
    public override bool IsWorn => !(excess < Excess) || debtors > unnamed.Count;

    public override int ChangesForFactorisation => int.MaxValue;

    /// <summary>By how many arrivals' worth a run of debts may exceed the most. The first ones mend a slack that a factor could leave thin.</summary>
    private double Excess => 20 + (0.002 * scales.Length);

    private double Quadratic => Vector128.Dot(probed, solved);

    private double Size => Vector128.Sum(Vector128.Abs(probed));

    /// <summary>Whether every arrival is on one or two coordinates.</summary>
    public static bool Takes(VectorList? arrivals)
    {
        bool takes = arrivals is not null;
        for (int k = 0; takes && k < arrivals!.Count; k++)
        {
            takes = arrivals[k].Length is 1 or 2;
        }

        return takes;
    }

    public override void Start(ReadOnlySpan<double> coverDiagonal)
    {
        solve.Load(sum, scales);
        accounts.Take(scales.Length);
        unnamed.Reserve(scales.Length);
        unnamed.Truncate(0);
        for (int j = 0; j < scales.Length; j++)
        {
            accounts[j] = (coverDiagonal[j] * scales[j] * scales[j], 0);
        }

        (Changes, debtors) = (0, 0);
        Drift.Set(0);
    }

    /// <summary>
    /// gᵀC⁻¹g, which is at most gᵀS⁻¹g. While that is below 1, the solve goes on until the debt would be small.
    /// It is not a number if the debt stays too dear.
    /// </summary>
    public override double Probe(VectorView g)
    {
        (int first, int second) = (g.CoordinateAt(0), g.Length == 2 ? g.CoordinateAt(1) : scales.Length);
        probed = Vector128.Create(g.Value[0] * scales[first], g.Length == 2 ? g.Value[1] * scales[second] : 0);
        if (!solve.Ends.SequenceEqual([first, second]))
        {
            // A purchase needs only a rough idea of C.
            solve.Begin(first, second);
            while (TryImprove(probed * (2 / Vector128.Dot(probed, probed)), 2.25 * Tolerance))
            {
            }
        }

        do
        {
            solved = OnEnds(probed);
        }
        while (TryImprove(solved, Quadratic < 1 ? Tolerance * (1 - Quadratic) : double.PositiveInfinity));

        excess = Quadratic is > 0 and < 0.99 && ExcessWith(norm * norm / (1 - Quadratic)) >= Excess ? Excess : excess;
        return IsWorn ? double.NaN : Quadratic;
    }

    public override void Solve(Span<double> v)
    {
        v.Clear();
        foreach (int j in solve.Reached)
        {
            if (j < v.Length)
            {
                v[j] = solve.Value(j, solved) * scales[j];
            }
        }
    }

    public override double Spare(ReadOnlySpan<double> v)
    {
        double spare = 0;
        for (int j = 0; j < v.Length; j++)
        {
            spare += v[j] == 0 ? 0 : accounts[j].Spare * Math.Pow(v[j] / scales[j], 2);
        }

        return spare;
    }

    /// <summary>With r = Ra, the new slack is semidefinite once it gains r rᵀ / (1 − q), and r rᵀ is below ‖r‖₁ diag |r|.</summary>
    public override void Change(VectorView g, double weight)
    {
        double q = -weight * Quadratic, rate = -weight * norm / (1 - q), margin = Margin * q * Math.Min(1, 2 * solve.Effort / Patience);
        ReadOnlySpan<int> ends = solve.Ends[..g.Length];
        (double mass, double massAtEnds) = (0, 0);
        foreach (int j in solve.Around)
        {
            mass += accounts[j].Cover * solve.Value(j, solved) * solve.Value(j, solved);
            Owe(j, rate * Math.Abs(solve.Residual(j, solved)));
        }

        for (int p = 0; p < ends.Length; p++)
        {
            massAtEnds += accounts[ends[p]].Cover * solved[p] * solved[p];
            Owe(ends[p], Math.Min(-weight * margin * probed[p] * probed[p], MostMargin * accounts[ends[p]].Cover));
            for (int k = 0; k <= p; k++)
            {
                solve.Add(ends[p], ends[k], weight * probed[p] * probed[k]);
            }
        }

        Drift.Add(4e-16 * Math.Sqrt(solve.Effort + 16) * (1 + (mass > 0 ? mass / massAtEnds : 0)));
        (excess, Changes, tally.SlackUpdates) = (ExcessWith(rate * norm), Changes + 1, tally.SlackUpdates + 1);
        solve.End();
    }

    /// <summary>A purchase where there is a debt is all kept spare.</summary>
    public override void Buy(VectorView g, double weight)
    {
        for (int p = 0; p < g.Length; p++)
        {
            int j = g.CoordinateAt(p);
            double amount = weight * Math.Pow(g.Value[p] * scales[j], 2);
            accounts[j].Cover += amount;
            if (accounts[j].Spare >= 0)
            {
                solve.Add(j, j, amount);
            }
            else if ((accounts[j].Spare += amount) >= 0)
            {
                debtors--;
            }
        }
    }

    public override void AddError(double share) => Drift.Add(share);

    public override Weakness? TakeWeakest()
    {
        if (unnamed.Count == 0)
        {
            return null;
        }

        int j = unnamed[unnamed.Count - 1];
        unnamed.Truncate(unnamed.Count - 1);
        return new(j, Advance - Math.Min(0, accounts[j].Spare / accounts[j].Cover));
    }

    public override bool TryOpen(int coordinate, double coverDiagonal)
    {
        solve.End();
        solve.Diagonal(coordinate) = 0;
        return true;
    }

    /// <summary>The vectors are the unit vectors of the ends.</summary>
    public override void Gram(VectorList vectors, MatrixView gram)
    {
        ReadOnlySpan<int> ends = solve.Ends;
        for (int k = 0; k < vectors.Count; k++)
        {
            (int i, int end) = (vectors[k].CoordinateAt(0), ends.IndexOf(vectors[k].CoordinateAt(0)));
            Vector128<double> column = OnEnds(Vector128<double>.Zero.WithElement(end, scales[i]));
            for (int j = 0; j < vectors.Count; j++)
            {
                gram[j, k] = column[ends.IndexOf(vectors[j].CoordinateAt(0))] * scales[vectors[j].CoordinateAt(0)];
            }
        }
    }

    public override void Dispose()
    {
    }

    private double ExcessWith(double debt) => Math.Max(0, excess + (debt == 0 ? 0 : debt / (Size * Size)) - MostDebt);

    private void Owe(int coordinate, double debt)
    {
        ref double spare = ref accounts[coordinate].Spare;
        if (spare >= 0 && spare < debt)
        {
            unnamed.Add(coordinate);
            debtors++;
        }

        spare -= debt;
        solve.Diagonal(coordinate) += debt;
    }

    /// <summary>C⁻¹b, or not a number if C is not definite.</summary>
    private Vector128<double> OnEnds(Vector128<double> b)
    {
        (double first, double between, double second) = solve.Energy;
        double ratio = between / first, pivot = second - (ratio * between), last = (b[1] - (ratio * b[0])) / pivot;
        return first > 0 && pivot > 0 ? Vector128.Create((b[0] / first) - (ratio * last), last) : Vector128.Create(double.NaN);
    }

    /// <summary>Takes a round, unless ‖Ra‖₁² is within a share of the arrival's own cost.</summary>
    private bool TryImprove(Vector128<double> a, double share)
    {
        (norm, double typical) = solve.Measure(a);
        double impatience = solve.Effort / Patience;
        bool isRough = norm > Math.Sqrt(share) * Size * (1 + (impatience * impatience)) && impatience < 100;
        if (isRough)
        {
            solve.Relax(a, typical);
        }

        return isRough;
    }
}
