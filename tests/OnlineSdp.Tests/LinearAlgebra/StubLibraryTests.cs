using System.Diagnostics;
using System.Runtime.InteropServices;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.LinearAlgebra.Native;

namespace OnlineSdp.Tests.LinearAlgebra;

/// <summary>Builds and settings that are not installed here, played by small C libraries.</summary>
public sealed class StubLibraryTests : IDisposable
{
    /// <summary>A product of untransposed matrices, which notes the calling thread's limit.</summary>
    private const string Routines = """
        static __thread int limit = 8;
        int limit_in_product, unsafe_calls;
        void dgemm_(char *ta, char *tb, int *m, int *n, int *k, double *alpha, double *a, int *lda, double *b, int *ldb, double *beta,
                    double *c, int *ldc) {
          limit_in_product = limit;
          for (int i = 0; i < *m; i++) for (int j = 0; j < *n; j++) {
            double sum = 0;
            for (int p = 0; p < *k; p++) sum += a[i + p * *lda] * b[p + j * *ldb];
            c[i + j * *ldc] = *alpha * sum + *beta * c[i + j * *ldc];
          }
        }
        void dpotrf_(void) {} void dtrtri_(void) {} void dlauum_(void) {} void dsyevr_(void) {} void dsygvx_(void) {}
        int own_limit(void) { return limit; }
        """;

    private const string OpenMpBlas = """
        const char *openblas_get_config(void) { return "OpenBLAS 0.3.29 USE_OPENMP"; }
        int openblas_get_parallel(void) { return 2; }
        void openblas_set_num_threads(int threads) { unsafe_calls++; }
        """;

    private const string OpenMp = "int omp_get_max_threads(void) { return limit; } void omp_set_num_threads(int threads) { limit = threads; }";

    private readonly string folder = Directory.CreateTempSubdirectory("onlinesdp-").FullName;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate int Query();

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void An_OpenMP_build_is_limited_through_OpenMP_on_every_calling_thread()
    {
        string file = Compile("libopenblas.so.0", OpenMpBlas + OpenMp);
        AssertLimitedOnlyDuringACall(new OpenBlasLoader(_ => file).Load(), file);
    }

    [Fact]
    public void An_OpenMP_build_that_cannot_be_limited_is_passed_over()
    {
        string file = Compile("libopenblas.so.0", OpenMpBlas);
        Assert.Contains("cannot be limited", Assert.Throws<BackendUnavailableException>(new OpenBlasLoader(_ => file).Load().Require).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_hosts_threaded_MKL_with_32_bit_integers_is_shared(int layer)
    {
        string file = CompileMkl(layer);
        AssertLimitedOnlyDuringACall(new MklLoader(_ => file).Load(), file);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_hosts_MKL_with_64_bit_integers_is_refused(int layer)
    {
        string file = CompileMkl(layer);
        Assert.EndsWith("64-bit integers", Assert.Single(new MklLoader(_ => file).Load().Status.Tried));
    }

    private static void AssertLimitedOnlyDuringACall(LoadResult loaded, string file)
    {
        nint library = NativeLibrary.Load(file), seen = NativeLibrary.GetExport(library, "limit_in_product");
        Query ownLimit = Marshal.GetDelegateForFunctionPointer<Query>(NativeLibrary.GetExport(library, "own_limit"));
        var kernels = (NativeKernels)loaded.Require();
        Marshal.WriteInt32(seen, 0);
        int afterwards = 0;
        var other = new Thread(() =>
        {
            kernels.CheckProduct();
            afterwards = ownLimit();
        });
        other.Start();
        other.Join();
        Assert.Equal((1, 8, 8), (Marshal.ReadInt32(seen), afterwards, ownLimit()));
        Assert.Equal(0, Marshal.ReadInt32(NativeLibrary.GetExport(library, "unsafe_calls")));
    }

    private string CompileMkl(int layer)
    {
        Array.ForEach(["core", "intel_lp64", "sequential", "def"], part => File.WriteAllText(Path.Combine(folder, $"libmkl_{part}.so"), ""));
        return Compile("libmkl_rt.so", $$"""
            int MKL_Set_Interface_Layer(int asked) { return {{layer}}; }
            int MKL_Set_Threading_Layer(int asked) { return 3; }
            int MKL_Set_Num_Threads_Local(int threads) { int old = limit; limit = threads; return old; }
            void MKL_Get_Version_String(char *text, int length) { text[0] = 'M'; text[1] = 0; }
            """);
    }

    private string Compile(string name, string code)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The file names are Linux's.");
        Surroundings.Require(File.Exists("/usr/bin/cc"), "This needs a C compiler.");
        (string source, string library) = (Path.Combine(folder, "stub.c"), Path.Combine(folder, name));
        File.WriteAllText(source, Routines + "\n" + code + "\n");
        using var compiler = Process.Start("/usr/bin/cc", ["-shared", "-fPIC", "-o", library, source]);
        compiler.WaitForExit();
        Assert.Equal(0, compiler.ExitCode);
        return library;
    }
}
