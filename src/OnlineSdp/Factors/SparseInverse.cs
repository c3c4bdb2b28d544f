namespace OnlineSdp.Factors;

/// <summary>
/// The inverse of a sparse slack: a factor that is updated along its paths, and a <see cref="BlockedInverse"/> for its dense root. A few vectors
/// are in <i>focus</i>, with their products through the leaves and their remainders at the root, so that their combinations need no more solves.
/// </summary>
internal sealed class SparseInverse : KeptInverse
{
    /// <summary>A root pays where purchases are local, and its inverse is accurate where the blocks of Ax are this small.</summary>
    private const int LargestBlockForRoot = 16;

    /// <summary>A product from the focus that is below this share of its terms has lost digits, and is solved for afresh.</summary>
    private const double Cancelled = 1e-4;

    /// <summary>A place in the root costs about this much work, for each row there and each change before the order is renewed.</summary>
    private const double Busy = 0.002;

    /// <summary>The work of a slot, for each entry of the root.</summary>
    private const double Excess = 0.02;

    private readonly SparseSum sum;
    private readonly SparseFactor factor;
    private readonly FactorPaths paths;
    private readonly BlockedInverse root;
    private readonly Workspace workspace;
    private readonly int largestBlock;
    private readonly VectorList probed = new(), units = new(), solved = new(), remainders = new();

    /// <summary>The diagonal of Ax, and how much of it the ridge has been taken off for.</summary>
    private Growable<(double Cover, double Charged)> diagonal;

    private Growable<int> uncharged = new(256);
    private Growable<double> scattered;

    /// <summary>The coordinates in focus, in ascending order. Empty when the focus is on other vectors.</summary>
    private Growable<int> focus = new(256);

    /// <summary>
    /// For each vector in focus: its product with itself at first, its coefficient in the probed vector, and its product with that.
    /// </summary>
    private Growable<(double First, double Coefficient, double Product)> parts = new(256);

    /// <summary>The products through the leaves, and in each column a vector's remainder as a combination of the first remainders.</summary>
    private Growable<double> leafGram = new(256), mixes = new(256);

    private Growable<(int Slot, double Value)> slots = new(256), terms = new(256);
    private Growable<double> mixed = new(256);
    private double leafQuadratic;
    private double knownError;
    private bool isBroken;

    /// <summary>The size of the root at the start, and the work that its growth has cost since.</summary>
    private (int Size, double Work) firstRoot;

    /// <summary>About the changes that an order lasts for.</summary>
    private double lasted = 1000;

    public SparseInverse(SparseSum sum, int largestBlock, Workspace workspace)
    {
        (this.sum, factor, this.largestBlock, this.workspace) = (sum, sum.Factor, largestBlock, workspace);
        (paths, root) = (new(factor), new(factor.Root, workspace));
        factor.WantsRoot = largestBlock <= LargestBlockForRoot;
    }

    public override DriftEstimate Drift => root.Drift;

    public override int ChangesForFactorisation => largestBlock > Blocks.LargestLocal ? 8 : 64 + (sum.Dimension / 4);

    /// <summary>
    /// The share of Ax's diagonal that S must give up when it is formed. Large blocks can be badly conditioned, and are factored again at most
    /// purchases anyway, so theirs lasts for few changes.
    /// </summary>
    public double Ridge => largestBlock > Blocks.LargestLocal ? 8 * Contract.Rounding(sum.Dimension) : 4e-12;

    /// <summary>
    /// The rounding errors of the changes add in squares, until they use up the ridge; where Ax is diagonal the reserve takes them too. And an order
    /// is renewed once the paths have cost a few times what that does.
    /// </summary>
    public override bool IsWorn => isBroken || factor.IsNearlyFull || root.Changes > 4096 + (256L * factor.Root.Rows)
        || knownError > (largestBlock == 1 ? 1e-7 : Ridge / 4)
        || Changes > (largestBlock == 1 ? 1e8 : Math.Pow(Ridge / Contract.Rounding(sum.Dimension), 2) / 2)
        || IsDueForOrder;

    /// <summary>Once an order has run its course, what a change has cost on the paths and in renewal. Until then it is zero.</summary>
    public double WorkPerChange => Changes > 0 && IsDueForOrder ? (paths.Work + firstRoot.Work + RenewalWork) / Changes : 0;

    private bool IsDueForOrder => factor.Added > 16 && paths.Work + firstRoot.Work > 1.5 * RenewalWork;

    private double RenewalWork => factor.Plan.OrderingWork + factor.Work.Factor + (Tally.DenseFlop * Math.Pow(firstRoot.Size, 3)) + 2e4;

    private MatrixView LeafGram => new(leafGram.Span, parts.Count, parts.Count);

    private MatrixView Mixes => new(mixes.Span, slots.Count, parts.Count);

    public override void Start(ReadOnlySpan<double> coverDiagonal)
    {
        (int m, Elimination plan) = (sum.Dimension, factor.Plan);
        factor.MakeRoom(sum.Pattern);
        paths.Start();
        diagonal.Take(m);
        scattered.Take(m);
        for (int j = 0; j < m; j++)
        {
            (diagonal[j], scattered[j]) = ((coverDiagonal[j], coverDiagonal[j]), coverDiagonal[plan.Order[j]]);
        }

        (root.Room, firstRoot) = (factor.RootRoom, (factor.Root.Rows, 0));
        root.Start(scattered.Span[plan.Leaves..]);
        scattered.Span.Clear();
        focus.Truncate(0);
        uncharged.Truncate(0);
        solved.Reserve(2, 2 * m);
        remainders.Reserve(2, 2 * factor.RootRoom);
        (lasted, Changes, knownError, isBroken) = (Math.Max(Changes, lasted / 2), 0, 0, false);
    }

    public override double Probe(VectorView g)
    {
        probed.Clear();
        probed.AppendEntries(g);
        probed.EndVector();
        if (!TryCombine(probed[0]) && !(probed[0].Length <= 2 && factor.WantsRoot && TryFocusOnCoordinates(probed[0].Index) && TryCombine(probed[0])))
        {
            TryFocus(probed);
            (parts[0].Coefficient, parts[0].Product, leafQuadratic) = (1, LeafGram[0, 0], LeafGram[0, 0]);
        }

        return leafQuadratic + ProbeRoot();
    }

    public override void Solve(Span<double> v)
    {
        solved.Clear();
        remainders.Clear();
        paths.Forward(probed[0], solved, remainders);
        v.Clear();
        for (int p = 0; p < solved[0].Length; p++)
        {
            v[solved[0].Index[p]] = solved[0].Value[p] / Math.Sqrt(factor.Pivots[solved[0].Index[p]]);
        }

        if (slots.Count > 0)
        {
            Span<double> atRoot = scattered.Span[..factor.Root.Rows];
            root.Solve(atRoot);
            new VectorView(factor.RootPlaces, atRoot).AddTo(1, v);
            atRoot.Clear();
        }

        factor.Substitute(v);
    }

    public override void Buy(VectorView g, double weight)
    {
        Probe(g);
        for (int p = 0; p < g.Length; p++)
        {
            Raise(g.CoordinateAt(p), weight * g.Value[p] * g.Value[p]);
        }

        Change(g, weight);
    }

    public override void Change(VectorView g, double weight)
    {
        double before = paths.Work, rootWeight = paths.Update(g, weight);
        (workspace.Tally.Work, isBroken) = (workspace.Tally.Work + paths.Work - before + 100, isBroken || !double.IsFinite(rootWeight));
        (Changes, workspace.Tally.SlackUpdates) = (Changes + 1, workspace.Tally.SlackUpdates + 1);

        // Sherman and Morrison's formula, on the leaves alone. With the factor's weight, each change would magnify the errors of those before.
        double focusWeight = weight / (1 + (weight * leafQuadratic));
        for (int k = 0; k < focus.Count; k++)
        {
            double share = -focusWeight * parts[k].Product;
            Span<double> column = LeafGram.Column(k);
            for (int j = 0; j < column.Length; j++)
            {
                column[j] += share * parts[j].Product;
            }

            Scans.AddMultiple(share, mixed.Span, Mixes.Column(k));
        }

        if (slots.Count > 0 && !root.ChangeByTerms(rootWeight))
        {
            focus.Truncate(0);
        }
    }

    public override void AddError(double share) => knownError += share;

    public override Weakness? TakeWeakest() =>
        base.TakeWeakest() is { } inRoot ? inRoot with { Coordinate = factor.Plan.Order[factor.RootPlaces[inRoot.Coordinate]] } : null;

    /// <summary>Takes the ridge off for what the purchases added, and as much again so that this is seldom.</summary>
    public override void Settle()
    {
        foreach (int j in uncharged.Span)
        {
            (double cover, double charged) = diagonal[j];
            if (cover > charged)
            {
                var unit = new VectorView([j], [1]);
                isBroken |= !(Ridge * ((2 * cover) - charged) * Probe(unit) < 0.5);
                Change(unit, -Ridge * ((2 * cover) - charged));
                diagonal[j].Charged = 2 * cover;
            }
        }

        uncharged.Truncate(0);
    }

    /// <summary>The pivot becomes as small as the ridge, and is taken off with it.</summary>
    public override bool TryOpen(int coordinate, double coverDiagonal)
    {
        int place = factor.Plan.Places[coordinate];
        if (factor.InRoot(place) >= 0 || factor.Count(place) > 0)
        {
            return false;
        }

        (factor.Pivots[place], diagonal[coordinate]) = (Ridge * coverDiagonal, (0, -coverDiagonal));
        focus.Truncate(0);
        return true;
    }

    public override void Gram(VectorList vectors, MatrixView gram)
    {
        bool areUnits = true;
        for (int k = 0; k < vectors.Count; k++)
        {
            areUnits &= vectors[k].Value is [1] && (k == 0 || vectors[k].CoordinateAt(0) > vectors[k - 1].CoordinateAt(0));
        }

        if (!(areUnits && IsFocusOn(vectors)) && !TryFocus(vectors))
        {
            GramBySolves(vectors, gram, sum.Dimension);
            return;
        }

        for (int k = 0; k < vectors.Count; k++)
        {
            LeafGram.Column(k).CopyTo(gram.Column(k));
            if (areUnits && focus.Count == k)
            {
                focus.Add(vectors[k].CoordinateAt(0));
            }

            if (slots.Count > 0)
            {
                SetTerms(Mixes.Column(k));
                root.Probe(terms.Span);
                for (int s = 0; s < slots.Count; s++)
                {
                    double product = slots[s].Value * root.ProductWith(slots[s].Slot);
                    for (int j = 0; j < vectors.Count; j++)
                    {
                        gram[j, k] += Mixes[s, j] * product;
                    }
                }
            }
        }
    }

    public override void Dispose() => root.Dispose();

    private void Raise(int coordinate, double amount)
    {
        diagonal[coordinate].Cover += amount;
        if (largestBlock > 1 && diagonal[coordinate].Cover > diagonal[coordinate].Charged)
        {
            uncharged.Add(coordinate);
        }

        if (factor.InRoot(factor.Plan.Places[coordinate]) is >= 0 and int inRoot)
        {
            Drift.Raise(new VectorView([inRoot], [1]), amount);
        }
    }

    /// <summary>Whether these unit vectors are in focus, with products that have kept their digits.</summary>
    private bool IsFocusOn(VectorList vectors)
    {
        bool isSame = focus.Count == vectors.Count;
        for (int k = 0; isSame && k < vectors.Count; k++)
        {
            isSame = focus[k] == vectors[k].CoordinateAt(0) && LeafGram[k, k] >= Cancelled * parts[k].First;
        }

        return isSame;
    }

    /// <summary>
    /// Updates fill the leaves, and a stream dwells on some of them. Those that have cost what a place in the root would are given one.
    /// </summary>
    private void GrowRoot()
    {
        for (int k = paths.Busy.Count - 1; k >= 0 && factor.Root.Rows < factor.RootRoom; k--)
        {
            int j = paths.Busy[k];
            if (factor.InRoot(j) < 0 && factor.Parent(j) < 0 && factor.Pivots[j] > 0)
            {
                Span<int> rows = factor.Rows(j);
                foreach (ref int row in rows)
                {
                    row = factor.InRoot(row);
                }

                root.Append(new VectorView(rows, factor.Values(j)), factor.Pivots[j], diagonal[factor.Plan.Order[j]].Cover);
                factor.MoveToRoot(j);
            }
        }

        paths.Busy.Truncate(0);
        paths.BusyFrom =
            factor.Root.Rows < factor.RootRoom ? (float)(Busy * Math.Max(lasted, Changes) * (factor.Root.Rows + 100)) : float.PositiveInfinity;
    }

    private bool TryFocusOnCoordinates(ReadOnlySpan<int> coordinates)
    {
        units.Clear();
        foreach (int j in coordinates)
        {
            units.Append(j, 1);
            units.EndVector();
        }

        bool isFocused = TryFocus(units);
        focus.AddRange(isFocused ? coordinates : default);
        return isFocused;
    }

    /// <summary>False if the root has too few slots.</summary>
    private bool TryFocus(VectorList vectors)
    {
        (int count, double before) = (vectors.Count, paths.Work);
        focus.Truncate(0);
        GrowRoot();
        solved.Clear();
        remainders.Clear();
        int needed = 0;
        for (int k = 0; k < count; k++)
        {
            paths.Forward(vectors[k], solved, remainders);
            needed += remainders[k].Length > 0 ? 1 : 0;
        }

        workspace.Tally.Work += paths.Work - before + (count * (100.0 + solved.StoredValues));
        if (!root.TryMakeRoom(needed))
        {
            return false;
        }

        firstRoot.Work += needed * Excess * (Math.Pow(factor.Root.Rows, 2) - Math.Pow(firstRoot.Size, 2));
        parts.Take(count);
        leafGram.Take(count * count);
        mixes.Take(needed * count).Clear();
        slots.Take(needed);
        for (int k = 0, s = 0; k < count; k++)
        {
            solved[k].AddTo(1, scattered.Span);
            for (int j = 0; j <= k; j++)
            {
                LeafGram[j, k] = LeafGram[k, j] = solved[j].Dot(scattered.Span);
            }

            solved[k].AddTo(-1, scattered.Span);
            parts[k] = (LeafGram[k, k], 0, 0);
            if (remainders[k].Length > 0)
            {
                (slots[s], Mixes[s++, k]) = (root.Slot(remainders[k]), 1);
            }
        }

        return true;
    }

    /// <summary>Expresses g by the coordinates in focus, if it has no others and that is accurate.</summary>
    private bool TryCombine(VectorView g)
    {
        (int p, double size) = (0, 0);
        for (int k = 0; k < focus.Count; k++)
        {
            double coefficient = p < g.Length && g.Index[p] == focus[k] ? g.Value[p++] : 0;
            (parts[k].Coefficient, parts[k].Product) = (coefficient, 0);
            size += coefficient * coefficient * Math.Max(parts[k].First, LeafGram[k, k]);
        }

        leafQuadratic = 0;
        for (int k = 0; k < focus.Count && p == g.Length; k++)
        {
            ReadOnlySpan<double> column = LeafGram.Column(k);
            for (int j = 0; j < column.Length; j++)
            {
                parts[k].Product += column[j] * parts[j].Coefficient;
            }

            leafQuadratic += parts[k].Coefficient * parts[k].Product;
        }

        return focus.Count > 0 && p == g.Length && leafQuadratic >= Cancelled * size;
    }

    private double ProbeRoot()
    {
        mixed.Take(slots.Count).Clear();
        for (int k = 0; k < parts.Count && slots.Count > 0; k++)
        {
            Scans.AddMultiple(parts[k].Coefficient, Mixes.Column(k), mixed.Span);
        }

        SetTerms(mixed.Span);
        return slots.Count > 0 ? root.Probe(terms.Span) : 0;
    }

    private void SetTerms(ReadOnlySpan<double> mix)
    {
        terms.Truncate(0);
        for (int s = 0; s < mix.Length; s++)
        {
            terms.Add((slots[s].Slot, slots[s].Value * mix[s]));
        }
    }
}
