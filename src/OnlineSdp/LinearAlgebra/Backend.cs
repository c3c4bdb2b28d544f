namespace OnlineSdp;

/// <summary>The library that does the dense linear algebra.</summary>
public enum Backend
{
    /// <summary>The first that works of MKL, OpenBLAS and managed.</summary>
    Auto,

    /// <summary>Intel's Math Kernel Library, through mkl_rt.</summary>
    Mkl,

    /// <summary>OpenBLAS.</summary>
    OpenBlas,

    /// <summary>SIMD code inside this assembly, which needs nothing installed.</summary>
    Managed,
}
