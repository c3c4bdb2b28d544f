using OnlineSdp.LinearAlgebra.Managed;
using OnlineSdp.LinearAlgebra.Native;

namespace OnlineSdp;

/// <summary>Finds the linear algebra libraries. Each is looked for once in a process, when it is first needed.</summary>
public static class Backends
{
    private static readonly Lazy<LoadResult> Mkl = new(() => new MklLoader(Environment.GetEnvironmentVariable).Load());
    private static readonly Lazy<LoadResult> OpenBlas = new(() => new OpenBlasLoader(Environment.GetEnvironmentVariable).Load());

    /// <summary>The processor's maker, instruction set and vector width, which decide the order of <see cref="Probe"/>.</summary>
    public static string ProcessorDescription => Processor.Current.ToString();

    /// <summary>The state of every back end, in the order in which <see cref="Backend.Auto"/> tries them. Loads all that are present.</summary>
    public static IReadOnlyList<BackendStatus> Probe() => Array.ConvertAll(
        Processor.Current.Preference(), kind => Native(kind)?.Status ?? new BackendStatus(kind, ManagedKernels.Best.Description, null, []));

    /// <param name="kind">The library.</param>
    /// <param name="threads">The most threads that one call may use; null for as many as its size repays.</param>
    internal static IBackend Create(Backend kind, int? threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        if (kind == Backend.Auto)
        {
            // No library is loaded past the first that works, so where that is the managed one, none is.
            kind = Array.Find(Processor.Current.Preference(), next => Native(next) is not { Kernels: null });
        }

        return new DenseBackend(Native(kind)?.Require() ?? ManagedKernels.Best, threads ?? Environment.ProcessorCount);
    }

    private static LoadResult? Native(Backend kind) => kind switch
    {
        Backend.Mkl => Mkl.Value,
        Backend.OpenBlas => OpenBlas.Value,
        Backend.Managed => null,
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such back end."),
    };
}
