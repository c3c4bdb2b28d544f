using OnlineSdp.LinearAlgebra;
using OnlineSdp.LinearAlgebra.Native;

namespace OnlineSdp.Tests.LinearAlgebra;

public sealed class LoadingTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("onlinesdp-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Auto_takes_the_first_that_is_available()
    {
        IReadOnlyList<BackendStatus> found = Backends.Probe();
        using IBackend backend = Backends.Create(Backend.Auto, null);

        Assert.Equal(Processor.Current.Preference(), found.Select(s => s.Kind));
        Assert.Equal(found.First(s => s.Available).Kind, backend.Kind);
    }

    [Theory]
    [InlineData(Backend.Mkl, "Math Kernel Library")]
    [InlineData(Backend.OpenBlas, "OpenBLAS")]
    public void A_library_reports_its_file_and_version_and_can_be_named_by_either_file_or_folder(Backend kind, string name)
    {
        TestBackends.Require(kind);
        BackendStatus status = Backends.Probe().Single(s => s.Kind == kind);

        Assert.Contains(name, status.Version);
        Assert.Equal(status.Library, Load(kind, status.Library!).Status.Library);
        Assert.Equal(status.Library, Load(kind, Path.GetDirectoryName(status.Library)!).Status.Library);
    }

    [Theory]
    [InlineData(Backend.Mkl, "ONLINESDP_MKL")]
    [InlineData(Backend.OpenBlas, "ONLINESDP_OPENBLAS")]
    public void A_missing_library_is_an_error_that_says_where_it_was_looked_for(Backend kind, string variable)
    {
        LoadResult result = Load(kind, folder);

        Assert.False(result.Status.Available);
        Assert.Contains($"{folder} (from {variable}): has no ", Assert.Throws<BackendUnavailableException>(result.Require).Message);
        Assert.EndsWith("no such file or folder", Assert.Single(Load(kind, Path.Combine(folder, "absent")).Status.Tried));
    }

    [Fact]
    public void A_file_that_is_not_a_library_is_reported_with_the_reason()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The file names and the message are Linux's.");
        File.WriteAllText(Path.Combine(folder, "libopenblas.so.0"), "not a library");
        Assert.Matches("libopenblas.so.0: .*(too short|format)", Assert.Single(Load(Backend.OpenBlas, folder).Status.Tried));
    }

    [Theory]
    [InlineData("libmkl_core.so")]
    [InlineData("libmkl_intel_lp64.so")]
    [InlineData("libmkl_sequential.so")]
    [InlineData("libmkl_def.so")]
    public void An_incomplete_MKL_is_passed_over_before_it_can_end_the_process(string missing)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The file names are Linux's.");
        foreach (string part in new[] { "rt", "core", "intel_lp64", "sequential", "def" })
        {
            File.WriteAllText(Path.Combine(folder, $"libmkl_{part}.so"), "");
        }

        File.Delete(Path.Combine(folder, missing));
        Assert.EndsWith($"{missing} is not beside it", Assert.Single(Load(Backend.Mkl, folder).Status.Tried));
    }

    private static LoadResult Load(Backend kind, string place)
    {
        string? Environment(string name) => name.StartsWith("ONLINESDP_", StringComparison.Ordinal) ? place : null;
        return kind == Backend.Mkl ? new MklLoader(Environment).Load() : new OpenBlasLoader(Environment).Load();
    }
}
