using System.Runtime.InteropServices;
using System.Text;

namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>OpenBLAS with 32-bit integers and LAPACK built in, set to one thread.</summary>
internal sealed unsafe class OpenBlasLoader(Func<string, string?> environment) : LibraryLoader(environment)
{
    private const int SerialBuild = 0;
    private const int OpenMpBuild = 2;

    protected override Backend Kind => Backend.OpenBlas;

    protected override string Name => "OpenBLAS";

    protected override string Variable => "ONLINESDP_OPENBLAS";

    protected override string Remedy => $"Install it (libopenblas0-pthread on Debian), or set {Variable} to its file or folder.";

    protected override string[] FileNames => OperatingSystem.IsWindows() ? ["openblas.dll", "libopenblas.dll"]
        : OperatingSystem.IsMacOS() ? ["libopenblas.0.dylib", "libopenblas.dylib"]
        : ["libopenblasp.so.0", "libopenblas.so.0", "libopenblas.so"];

    // A buffer of 128 MB for each of its own threads and each of ours, and their stacks.
    protected override long AddressSpace => (64L + (288L * Environment.ProcessorCount)) << 20;

    protected override IEnumerable<string> OwnFolders() =>
        OperatingSystem.IsMacOS() ? ["/opt/homebrew/opt/openblas/lib", "/usr/local/opt/openblas/lib"] : [];

    protected override NativeKernels Open(string path, out string version)
    {
        bool firstUser = IsKnownNotLoaded(path);
        nint library = NativeLibrary.Load(path);
        version = Marshal.PtrToStringUTF8(((delegate* unmanaged[Cdecl]<nint>)Export("openblas_get_config"))())!.Trim();
        if (version.Contains("USE64BITINT", StringComparison.Ordinal))
        {
            throw new DllNotFoundException("it was built with 64-bit integers");
        }

        // A build without threads has no locks either, unless it was given them by an option that it does not report.
        int parallel = ((delegate* unmanaged[Cdecl]<int>)Export("openblas_get_parallel"))();
        if (parallel == SerialBuild)
        {
            throw new DllNotFoundException("it is a serial build, which may not be safe to call from two threads; install the pthread build");
        }

        // The OpenMP build follows each calling thread's OpenMP limit. Its own openblas_set_num_threads must not be used: from 0.3.22 that
        // leaves the limit alone, and it frees buffers that other threads may be using.
        var kernels = new NativeKernels(Kind, new Lapack(Export, parallel == OpenMpBuild ? OpenMpLimit(library) : default));
        if (parallel == OpenMpBuild)
        {
            return kernels;
        }

        ((delegate* unmanaged[Cdecl]<int, void>)Export("openblas_set_num_threads"))(1);

        // Its idle threads spin for their first 60 ms, on the cores that ours want.
        // It stops them like this before a fork, and restarts them on demand.
        if (firstUser && NativeLibrary.TryGetExport(library, "blas_thread_shutdown_", out nint stopThreads))
        {
            ((delegate* unmanaged[Cdecl]<int>)stopThreads)();
        }

        return kernels;

        nint Export(string name) => NativeLibrary.GetExport(library, name);
    }

    /// <summary>The limit of the OpenMP run time that the library calls: on Linux any in the global scope, else its own dependency.</summary>
    private static ThreadLimit OpenMpLimit(nint library)
    {
        foreach (nint scope in OperatingSystem.IsLinux() ? [NativeLibrary.GetMainProgramHandle(), library] : new[] { library })
        {
            if (NativeLibrary.TryGetExport(scope, "omp_get_max_threads", out nint get)
                && NativeLibrary.TryGetExport(scope, "omp_set_num_threads", out nint set))
            {
                return ThreadLimit.ReadAndSet(get, set);
            }
        }

        throw new DllNotFoundException("it is an OpenMP build whose threads cannot be limited, for want of omp_set_num_threads; use a pthread build");
    }

    private static bool IsKnownNotLoaded(string path)
    {
        const int LazyAndOnlyIfLoaded = 1 | 4;
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        {
            return OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dlopen", out nint open)
                && ((delegate* unmanaged[Cdecl]<byte*, int, nint>)open)(name, LazyAndOnlyIfLoaded) == 0;
        }
    }
}
