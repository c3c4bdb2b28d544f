namespace OnlineSdp.Bench.Instances;

/// <summary>What one checked run over an instance gave, online or planned.</summary>
internal interface ITrial
{
    Backend Backend { get; }

    double Seconds { get; }

    /// <summary>What was allocated on the calling thread, set-up included.</summary>
    long Bytes { get; }

    double Cost { get; }

    double CertifiedRatio { get; }

    /// <summary>What is wrong with the solution, or null.</summary>
    string? Fault { get; }
}
