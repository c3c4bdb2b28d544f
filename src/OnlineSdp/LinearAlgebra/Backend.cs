namespace OnlineSdp;

/// <summary>The library that does the dense linear algebra.</summary>
public enum Backend
{
    /// <summary>The one that should be fastest on this processor, of those that work. The rule is fixed: nothing is timed.</summary>
    Auto,

    /// <summary>Intel's Math Kernel Library, through mkl_rt.</summary>
    Mkl,

    /// <summary>OpenBLAS.</summary>
    OpenBlas,

    /// <summary>SIMD code inside this assembly, which needs nothing installed.</summary>
    Managed,
}
