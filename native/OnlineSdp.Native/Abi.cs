using System.Runtime.InteropServices;

// The types of onlinesdp.h, in its order and with its numbers.
namespace OnlineSdp.Native;

internal enum Code
{
    Ok,
    Infeasible,
    Cancelled,
    BadInput,
    BadHandle,
    Busy,
    TooLate,
    Precision,
    NoBackend,
    Checkpoint,
    NoMemory,
    Internal,
}

internal enum Form
{
    Dense = 1,
    Diagonal,
    Entries,
    Factors,
}

internal enum ArrayKind
{
    Solution = 1,
    Direction,
    Dual,
    DualDiagonal,
    BoundMultipliers,
}

internal enum StepKind
{
    Add = 1,
    Raise,
    Require,
    Grow,
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Options(Policy Policy, Backend Backend, int Threads, int Integer, long Seed, double Tolerance);

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct State(long Steps, double Cost, double LowerBound, int Variables, int Dimension, Policy Policy, Backend Backend);
