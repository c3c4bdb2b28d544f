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
}

/// <summary>The step last read. One object serves a whole input, so that a rank-one step allocates nothing.</summary>
internal sealed class Step
{
    public StepKind Kind { get; set; }

    /// <summary>Whether the matrix is to be covered by itself, in place of changing B.</summary>
    public bool IsSeparate { get; set; }

    public long Line { get; set; }

    public VectorBuffer Factor { get; } = new();

    public SymmetricMatrix? Matrix { get; set; }

    public Growth? Growth { get; set; }
}
