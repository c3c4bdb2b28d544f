using OnlineSdp.LinearAlgebra.Managed;
using OnlineSdp.LinearAlgebra.Native;

namespace OnlineSdp;

/// <summary>Finds the linear algebra libraries. Each is looked for once in a process, when it is first needed.</summary>
public static class Backends
{
    private static readonly Lazy<LoadResult> Mkl = new(() => new MklLoader(Environment.GetEnvironmentVariable).Load());
    private static readonly Lazy<LoadResult> OpenBlas = new(() => new OpenBlasLoader(Environment.GetEnvironmentVariable).Load());

    /// <summary>The state of every back end, in the order in which <see cref="Backend.Auto"/> tries them. Loads all that are present.</summary>
    public static IReadOnlyList<BackendStatus> Probe() =>
        [Mkl.Value.Status, OpenBlas.Value.Status, new BackendStatus(Backend.Managed, ManagedKernels.Best.Description, null, [])];

    /// <param name="kind">The library.</param>
    /// <param name="threads">The most threads that one call may use; null for as many as its size repays.</param>
    internal static IBackend Create(Backend kind, int? threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        Kernels kernels = kind switch
        {
            Backend.Auto => Mkl.Value.Kernels ?? OpenBlas.Value.Kernels ?? ManagedKernels.Best,
            Backend.Mkl => Mkl.Value.Require(),
            Backend.OpenBlas => OpenBlas.Value.Require(),
            Backend.Managed => ManagedKernels.Best,
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such back end."),
        };
        return new DenseBackend(kernels, threads ?? Environment.ProcessorCount);
    }
}
