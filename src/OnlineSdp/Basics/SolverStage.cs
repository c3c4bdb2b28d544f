namespace OnlineSdp;

/// <summary>A part of the solver's work, for <see cref="SolverStatistics.TimeIn"/>.</summary>
public enum SolverStage
{
    /// <summary>Checking the problem and each step, and keeping the target.</summary>
    Input,

    /// <summary>Testing an arrival against the slack, and finding a witness from it.</summary>
    Probe,

    /// <summary>Applying a block of updates to the slack's inverse.</summary>
    Update,

    /// <summary>Factoring the slack afresh from the data.</summary>
    Refactor,

    /// <summary>Eigenproblems.</summary>
    Eigen,

    /// <summary>Evaluating a witness on every variable.</summary>
    Scores,

    /// <summary>The policy and its step search. In a diagonal problem, all the work of covering.</summary>
    Purchase,

    /// <summary>Keeping the dual and the lower bound.</summary>
    Dual,

    /// <summary>Rounding to integers.</summary>
    Rounding,
}
