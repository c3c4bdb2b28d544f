namespace OnlineSdp;

/// <summary>One entry of a symmetric matrix. An off-diagonal entry stands for its mirror image too.</summary>
/// <param name="Row">The row, from 0.</param>
/// <param name="Column">The column, from 0.</param>
/// <param name="Value">The value.</param>
public readonly record struct MatrixEntry(int Row, int Column, double Value);
