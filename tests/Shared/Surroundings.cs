namespace OnlineSdp.Testing;

/// <summary>What tests may find around the checkout. Anything absent is a visible skip.</summary>
internal static class Surroundings
{
    public static string Repository { get; } = FindRepository();

    /// <summary>
    /// A path under the folder of public data and tools beside the checkout. CI has none of it, so its absence fails a test only with
    /// ONLINESDP_REQUIRE_DATA=1.
    /// </summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Repository, "..", "shared", relativePath));
        SkipOrFailUnless(Path.Exists(path), $"../shared/{relativePath} is not beside the checkout.", "ONLINESDP_REQUIRE_DATA");
        return path;
    }

    /// <summary>Skips the test when something that CI installs is missing, and fails it in CI.</summary>
    public static void Require(bool present, string reason) => SkipOrFailUnless(present, reason, "ONLINESDP_REQUIRE_ALL");

    private static void SkipOrFailUnless(bool present, string reason, string failSwitch)
    {
        Assert.True(present || Environment.GetEnvironmentVariable(failSwitch) != "1", reason);
        Assert.SkipUnless(present, reason);
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "OnlineSdp.Perf.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
