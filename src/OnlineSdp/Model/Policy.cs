namespace OnlineSdp;

/// <summary>The rule that decides how much to buy.</summary>
public enum Policy
{
    /// <summary>The paper's loop and its logarithmic guarantee, with small steps that usually end near the optimum.</summary>
    Lean,

    /// <summary>Algorithms 1 and 2 of Elad, Kale and Naor, or their Algorithm 3 when any variable has an upper bound.</summary>
    Paper,
}
