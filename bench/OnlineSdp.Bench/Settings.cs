using OnlineSdp.Bench.Instances;

namespace OnlineSdp.Bench;

/// <summary>What the command line gives every section.</summary>
/// <param name="IsShort">Whether to take fewer and shorter iterations.</param>
/// <param name="Largest">The last sparse m, and the last n, of the scaling plots.</param>
/// <param name="Patience">The most seconds that a point of those plots may be expected to take, or a large instance may take.</param>
/// <param name="Data">The public instances.</param>
/// <param name="Tool">The path of the published command line.</param>
/// <param name="Earlier">The path of an earlier release's, if given.</param>
/// <param name="Lorads">The path of LoRADS, if given.</param>
internal sealed record Settings(bool IsShort, int Largest, double Patience, PublicData Data, Lazy<string> Tool, string? Earlier, string? Lorads);
