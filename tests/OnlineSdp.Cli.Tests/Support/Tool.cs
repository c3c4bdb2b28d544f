using System.Diagnostics;
using System.Text;
using System.Text.Json;
using OnlineSdp.Cli.Platform;

namespace OnlineSdp.Cli.Tests;

/// <summary>Runs <c>onlinesdp</c>, inside this process where that will do, and other programs.</summary>
internal static class Tool
{
    public static Outcome Run(params string[] args) => Feed("", args);

    public static Outcome Feed(string input, params string[] args) => Feed(input, new EarlyStop(), args);

    public static Outcome Feed(string input, EarlyStop stop, params string[] args)
    {
        using MemoryStream output = new(), error = new();
        int code = App.Run(args, new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error) { EarlyStop = stop });
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    public static string[] Words(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static string Generate(string arguments) => Run(["generate", .. arguments.Split(' ')]).Expect(0).Output;

    /// <summary>The built launcher, which the project reference copies here.</summary>
    public static string Launcher => Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "onlinesdp.exe" : "onlinesdp");

    public static Process Start(string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        string runtime = System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory();
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(runtime, "..", "..", ".."));
        start.Environment["PYTHONDONTWRITEBYTECODE"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        return Process.Start(start)!;
    }

    public static Outcome Execute(string program, params string[] args)
    {
        using Process process = Start(program, args);
        process.StandardInput.Close();
        return Finish(process);
    }

    /// <summary>Waits for the end of a process. The limit only keeps a hang from stopping the suite.</summary>
    public static Outcome Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill();
            Assert.Fail($"{process.StartInfo.FileName} did not end.");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public static void WaitUntil(Func<bool> condition)
    {
        for (int tries = 0; !condition(); tries++)
        {
            Assert.True(tries < 6000, "The condition was never met.");
            Thread.Sleep(20);
        }
    }

    public sealed record Outcome(int Code, string Output, string Error)
    {
        public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

        /// <summary>The last line of the output.</summary>
        public JsonElement Json => JsonElement.Parse(Lines[^1]);

        public double[] X => Json.List("x");

        public double this[string name] => Json.Number(name);

        public Outcome Expect(int code)
        {
            Assert.True(Code == code, $"The exit code is {Code}, not {code}.\n{Error}\n{Output[..Math.Min(Output.Length, 500)]}");
            return this;
        }

        /// <summary>Exit code 2, with these words in the message and no stack trace or result.</summary>
        public void ExpectRefusal(params string[] words)
        {
            Expect(2);
            Assert.All(words, word => Assert.Contains(word, Error, StringComparison.Ordinal));
            Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
            Assert.Empty(Output);
        }
    }

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static double[] List(this JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray().Select(item => item.GetDouble())];
}
