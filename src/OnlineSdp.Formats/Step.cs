namespace OnlineSdp.Formats;

internal enum StepKind
{
    /// <summary>B += ggᵀ for g in <see cref="Step.Factor"/>.</summary>
    Factor,

    /// <summary>B += <see cref="Step.Matrix"/>.</summary>
    Add,

    /// <summary>B = <see cref="Step.Matrix"/>.</summary>
    Raise,

    /// <summary>One more dimension, by <see cref="Step.Growth"/>.</summary>
    Grow,

    /// <summary>No step, but a new variable with <see cref="Step.Matrix"/> and <see cref="Step.Terms"/>.</summary>
    Variable,
}

/// <summary>The step last read. One object serves a whole input, so that a rank-one step allocates nothing.</summary>
internal sealed class Step
{
    public StepKind Kind { get; set; }

    /// <summary>Whether the matrix is to be covered by itself, in place of changing B.</summary>
    public bool IsSeparate { get; set; }

    /// <summary>Whether the step is only to be priced.</summary>
    public bool IsQuote { get; set; }

    public VariableTerms Terms { get; set; }

    public long Line { get; set; }

    public VectorBuffer Factor { get; } = new();

    public SymmetricMatrix? Matrix { get; set; }

    public Growth? Growth { get; set; }

    public StepResult TakeOn(OnlineSolver solver, CancellationToken cancellation) => Kind switch
    {
        StepKind.Factor when IsSeparate && Factor.IsSparse => solver.Require(Factor.Index.Span, Factor.Value.Span, cancellation),
        StepKind.Factor when IsSeparate => solver.Require(Factor.Value.Span, cancellation),
        _ when IsSeparate => solver.Require(Matrix!, cancellation),
        StepKind.Factor when Factor.IsSparse => solver.Add(Factor.Index.Span, Factor.Value.Span, cancellation),
        StepKind.Factor => solver.Add(Factor.Value.Span, cancellation),
        StepKind.Add => solver.Add(Matrix!, cancellation),
        StepKind.Raise => solver.Raise(Matrix!, cancellation),
        _ => solver.Grow(Growth!, cancellation),
    };

    public void AddTo(OfflineInstance instance)
    {
        switch (Kind)
        {
            case StepKind.Variable:
                instance.AddVariable(Matrix!, Terms.Cost, Terms.Upper, Terms.Name, Terms.Owned);
                break;
            case StepKind.Factor when IsSeparate && Factor.IsSparse:
                instance.Require(Factor.Index.Span, Factor.Value.Span);
                break;
            case StepKind.Factor when IsSeparate:
                instance.Require(Factor.Value.Span);
                break;
            case var _ when IsSeparate:
                instance.Require(Matrix!);
                break;
            case StepKind.Factor when Factor.IsSparse:
                instance.Add(Factor.Index.Span, Factor.Value.Span);
                break;
            case StepKind.Factor:
                instance.Add(Factor.Value.Span);
                break;
            case StepKind.Add:
                instance.Add(Matrix!);
                break;
            case StepKind.Raise:
                instance.Raise(Matrix!);
                break;
            default:
                instance.Grow(Growth!);
                break;
        }
    }
}
