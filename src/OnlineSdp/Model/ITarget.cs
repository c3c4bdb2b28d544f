namespace OnlineSdp;

/// <summary>All that has been demanded so far, with the problem as it has grown.</summary>
internal interface ITarget : ITransactional, IDisposable
{
    int Dimension { get; }

    CoveringProblem Problem { get; }

    /// <summary>The natural unit of each variable, which sets the price of a free one. Null in a diagonal problem, which has no prices.</summary>
    double[]? Units { get; }

    /// <summary>About how many natural units of every variable would cover all demands, the staged one included.</summary>
    double UnitsNeeded { get; }

    /// <summary>Whether the staged step leaves anything that a general slack must cover.</summary>
    bool HasDemand { get; }

    /// <summary>The target stages them, and the owner commits them with its journal.</summary>
    SeparateDemands Separate { get; }

    /// <summary>Whether this kind of target can hold the step.</summary>
    bool Takes(StepData step);

    /// <summary>Checks a step and stages it. Returns a direction when it shows already that no x can cover it.</summary>
    double[]? Stage(StepData step);

    /// <summary>The sum B.</summary>
    SymmetricMatrix ToMatrix();

    void Write(BinaryWriter writer, CoveringProblem original);

    void Read(BinaryReader reader);
}
