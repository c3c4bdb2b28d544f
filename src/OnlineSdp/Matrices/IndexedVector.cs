namespace OnlineSdp;

/// <summary>A vector given by its non-zero entries, in any order.</summary>
/// <param name="Index">The coordinates, from 0, each at most once.</param>
/// <param name="Value">The value at each.</param>
public readonly record struct IndexedVector(ReadOnlyMemory<int> Index, ReadOnlyMemory<double> Value);
