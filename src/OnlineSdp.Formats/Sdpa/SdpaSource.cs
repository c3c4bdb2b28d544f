using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Sdpa;

/// <summary>An SDPA file as a covering problem: Aᵢ = Fᵢ, and one step to B = F₀.</summary>
internal sealed class SdpaSource : IInstanceSource
{
    private const string Remedy =
        "Only problems with every matrix positive semidefinite and no negative cost can be solved here; use a general SDP solver.";

    private readonly LineReader lines;
    private readonly SdpaFile file;
    private readonly SdpaBounds bounds;
    private readonly double tolerance;
    private readonly Buffer<MatrixEntry> entries = new();
    private readonly Mender mender;
    private readonly SdpaEntry[]? targetWithLoads;
    private bool stepTaken;

    public SdpaSource(LineReader lines, ReadOptions options)
    {
        (this.lines, tolerance, file, mender) = (lines, options.Tolerance, new SdpaFile(lines, options.Tolerance), new Mender(options, lines));
        int matrix = 0;
        try
        {
            bounds = new SdpaBounds(file, lines);
            targetWithLoads = bounds.Schur.HasLoads && !Collect(file.Matrix(0)).IsEmpty ? bounds.Schur.AddTo(file.Matrix(0)) : null;
            var builder = new CoveringProblemBuilder(bounds.Dimension, tolerance);

            // A matrix is the more telling reason to refuse a file, so a negative cost waits until all of them are checked.
            for (matrix = 1; matrix <= file.Variables; matrix++)
            {
                builder.Add(mender.Mend(Matrix(matrix), LineOf(matrix)), Math.Max(file.Costs[matrix - 1], 0), bounds.Upper[matrix - 1]);
            }

            matrix = 0;
            RequireCosts();
            Problem = builder.Build();
        }
        catch (CoveringInputException error)
        {
            throw matrix > 0 ? Explain(matrix, error) : lines.Refuse(file.SizesLine, error.Message, error);
        }
    }

    public CoveringProblem Problem { get; }

    public long? StepCount => 1;

    public bool Read(Step step, StepHash hash)
    {
        if (stepTaken)
        {
            return false;
        }

        stepTaken = true;
        (step.Kind, step.Line) = (StepKind.Raise, LineOf(0));
        step.Matrix = mender.Mend(Matrix(0), step.Line);
        hash.Add(Collect(file.Matrix(0)));
        foreach (IndexedVector load in bounds.Schur.Factors(bounds.Coordinate))
        {
            hash.Add(load.Index.Span);
            hash.Add(load.Value.Span);
        }

        return true;
    }

    public InputFormatException? Explain(CoveringInputException error) => Explain(0, error);

    private long LineOf(int matrix) => file.Matrix(matrix) is [var first, ..] ? first.Line : file.CostsLine;

    private InputFormatException Explain(int matrix, CoveringInputException error) =>
        Indefinite(matrix, error) ?? lines.Refuse(LineOf(matrix), $"Matrix {matrix} is refused. {error.Message}", error);

    private ReadOnlySpan<SdpaEntry> Entries(int matrix) => matrix == 0 && targetWithLoads is not null ? targetWithLoads : file.Matrix(matrix);

    /// <summary>A target of nothing but loads stays factored, which is exact and no larger than the file.</summary>
    private SymmetricMatrix Matrix(int matrix) => matrix == 0 && bounds.Schur.HasLoads && targetWithLoads is null
        ? SymmetricMatrix.Factored(bounds.Dimension, bounds.Schur.Factors(bounds.Coordinate))
        : SymmetricMatrix.Sparse(bounds.Dimension, Collect(Entries(matrix)));

    /// <summary>The option that accepts this matrix and all that are checked after it.</summary>
    private string? Advise(int matrix)
    {
        try
        {
            bool isCovering = !file.Costs.ContainsAnyInRange(double.MinValue, -double.Epsilon);
            IEnumerable<int> rest = matrix == 0 ? [0] : Enumerable.Range(matrix, file.Variables + 1 - matrix).Append(0);
            return isCovering ? mender.Advise(rest.Select(k => new Mender.Arrival(Matrix(k)))) : null;
        }
        catch (CoveringInputException)
        {
            // A later matrix has a fault that no option mends.
            return null;
        }
    }

    private void RequireCosts()
    {
        for (int i = 0; i < file.Variables; i++)
        {
            if (file.Costs[i] < 0)
            {
                throw Indefinite(0, null) ?? lines.Refuse(
                    file.CostsLine, $"Not a covering problem: matrix {i + 1} has the negative cost {Quote.Of(file.Costs[i])}. {Remedy}");
            }
        }
    }

    private ReadOnlySpan<MatrixEntry> Collect(ReadOnlySpan<SdpaEntry> entries)
    {
        this.entries.Clear();
        foreach (SdpaEntry entry in entries)
        {
            if (IsData(entry))
            {
                this.entries.Add(new MatrixEntry(bounds.Coordinate(entry.Row), bounds.Coordinate(entry.Column), entry.Value));
            }
        }

        return this.entries.Span;
    }

    private bool IsData(SdpaEntry entry) => entry.Value != 0 && bounds.Coordinate(entry.Row) >= 0 && bounds.Coordinate(entry.Column) >= 0;

    /// <summary>The refusal for the first block of a matrix that is not positive semidefinite on its own, if there is one.</summary>
    private InputFormatException? Indefinite(int matrix, CoveringInputException? cause)
    {
        ReadOnlySpan<SdpaEntry> rest = Entries(matrix);
        while (!rest.IsEmpty)
        {
            int block = file.BlockOf(rest[0].Row), count = 1;
            while (count < rest.Length && rest[count].Row < file.BlockStart(block + 1))
            {
                count++;
            }

            if (IsIndefinite(rest[..count]))
            {
                (long line, string reason) = Reason(rest[..count], file.BlockStart(block) - 1);
                string fault = $"{matrix}, block {block + 1} is not positive semidefinite: {reason}.";
                return lines.Refuse(
                    line, Advise(matrix) is string advice ? $"Matrix {fault} {advice}" : $"Not a covering problem: matrix {fault} {Remedy}", cause);
            }

            rest = rest[count..];
        }

        return null;
    }

    private bool IsIndefinite(ReadOnlySpan<SdpaEntry> block)
    {
        try
        {
            return !Mender.IsAccepted(SymmetricMatrix.Sparse(bounds.Dimension, Collect(block)), tolerance);
        }
        catch (CoveringInputException)
        {
            // The block is refused for the size of its entries.
            return false;
        }
    }

    private (long Line, string Reason) Reason(ReadOnlySpan<SdpaEntry> block, int origin)
    {
        Dictionary<int, double> diagonal = [];
        long firstLine = long.MaxValue;
        foreach (SdpaEntry entry in block)
        {
            firstLine = Math.Min(firstLine, entry.Line);
            if (entry.Row == entry.Column && IsData(entry) && (diagonal[entry.Row] = entry.Value) < 0)
            {
                return (entry.Line, $"its diagonal entry ({entry.Row - origin}, {entry.Row - origin}) is {Quote.Of(entry.Value)}");
            }
        }

        foreach (SdpaEntry entry in block)
        {
            double most = Math.Sqrt(diagonal.GetValueOrDefault(entry.Row)) * Math.Sqrt(diagonal.GetValueOrDefault(entry.Column));
            if (entry.Row != entry.Column && IsData(entry) && Math.Abs(entry.Value) > most * (1 + tolerance))
            {
                return (entry.Line, $"its entry ({entry.Column - origin}, {entry.Row - origin}) is {Quote.Of(entry.Value)}, "
                    + $"and the diagonal allows a size of at most {Quote.Of(most)}");
            }
        }

        return (firstLine, "it has a negative eigenvalue beyond the tolerance");
    }
}
