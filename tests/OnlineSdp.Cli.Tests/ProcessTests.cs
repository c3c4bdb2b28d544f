using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace OnlineSdp.Cli.Tests;

/// <summary>What only a real process shows: pipes, signals, a terminal and the environment.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_step_is_answered_before_the_next_is_sent()
    {
        using Process process = Tool.Start(Tool.Launcher, "solve", "-", "--trace", "-", "--json");
        Assert.Equal(1, Send(process, Streams.Variables + Streams.FirstStep));
        Assert.Equal(2, Send(process, Streams.SecondStep));
        process.StandardInput.Close();
        Tool.Outcome run = Tool.Finish(process).Expect(0);
        Assert.Equal((2, ""), (run["steps"], run.Error));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_saves_every_traced_step_even_while_input_is_awaited(string signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");

        // A shell starts a background job with SIGINT ignored, and its children inherit that.
        using Process process = Tool.Start("env", "--default-signal", Tool.Launcher, "solve", "-", "--trace", "-", "--checkpoint", scratch["state"]);
        Send(process, Streams.Variables + Streams.FirstStep);
        Send(process, Streams.SecondStep);
        Tool.Execute("sh", "-c", $"kill -{signal} {process.Id}").Expect(0);
        Assert.Contains("holds 2 steps", Tool.Finish(process).Expect(130).Error, StringComparison.Ordinal);
        Assert.Equal(2, Tool.Feed(Streams.Axes, "solve", "-", "--json", "--checkpoint", scratch["state"]).Expect(0)["resumedSteps"]);
    }

    [Fact]
    public void A_plan_shows_its_progress_and_a_signal_ends_it_with_the_best_so_far()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "This needs script, from util-linux.");
        string input = scratch.Write("in", Tool.Generate("graph 2000 20000")), screen = scratch["screen"];
        string plan = $"exec env --default-signal TERM=xterm '{Tool.Launcher}' plan '{input}' --gap 1e-9"
            + $" --json --dual '{scratch["y"]}' >'{scratch["x"]}'";
        using Process process = Tool.Start("env", "SHELL=/bin/sh", "script", "--quiet", "--flush", "--return", "--command", plan, screen);
        Tool.WaitUntil(() => File.Exists(screen) && File.ReadAllText(screen).Contains("planning: cost", StringComparison.Ordinal));
        process.StandardInput.Write('\u0003');
        Assert.Contains("was interrupted", Tool.Finish(process).Expect(130).Output, StringComparison.Ordinal);
        Assert.True(scratch.Json("x").GetProperty("gapOpen").GetBoolean());
        Assert.Equal(scratch.Json("x").Number("lowerBound"), scratch.Json("y").Number("value"));
        Tool.Run("verify", input, "--solution", scratch["x"]).Expect(0);
    }

    [Fact]
    public void Idle_input_is_saved_without_a_signal()
    {
        using Process process = Tool.Start(Tool.Launcher, "solve", "-", "--trace", "-", "--checkpoint", scratch["state"]);
        Send(process, Streams.Variables + Streams.FirstStep);
        Send(process, Streams.SecondStep);
        Tool.WaitUntil(() =>
        {
            try
            {
                return Held(Streams.Axes).Steps == 2;
            }
            catch (IOException error) when (error is not CheckpointException)
            {
                // The file is locked for a moment as it is saved.
                return false;
            }
        });
        process.Kill();
        process.WaitForExit();
        Assert.Equal(2, Tool.Feed(Streams.Axes, "solve", "-", "--json", "--checkpoint", scratch["state"]).Expect(0)["resumedSteps"]);
    }

    [Fact]
    public void A_run_killed_at_random_moments_resumes_and_takes_nothing_back()
    {
        int kills = int.Parse(Environment.GetEnvironmentVariable("ONLINESDP_KILLS") ?? "6", CultureInfo.InvariantCulture), midway = 0;
        var random = new Random(1);
        for (int kill = 0; kill < kills; kill++)
        {
            (string family, string[] options) = (kill % 3) switch
            {
                0 => ("factored 60 24 8000", new[] { "--policy", "lean" }),
                1 => ("graph 40 8000", ["--policy", "paper"]),
                _ => ("factored 40 8 8000", ["--integer"]),
            };
            string stream = Tool.Generate($"{family} --seed {kill}");
            string[] solve = ["solve", "--json", "--checkpoint", scratch["state"], "--trace", scratch["trace"], .. options];
            File.Delete(scratch["state"]);
            File.Delete(scratch["trace"]);

            // The input is fed slowly and never ended, so the process is alive at the kill however fast the machine is.
            using (Process process = Tool.Start(Tool.Launcher, [.. solve, "-"]))
            {
                int end = random.Next(stream.Length), block = stream.Length / 400;
                for (int sent = 0; sent < end; sent += block)
                {
                    process.StandardInput.Write(stream.AsSpan(sent, Math.Min(block, end - sent)));
                    Thread.Sleep(1);
                }

                Thread.Sleep(random.Next(3));
                process.Kill();
                process.WaitForExit();
            }

            (long steps, double[] held) = Held(stream, options);
            Tool.Outcome run = Tool.Feed(stream, [.. solve, "-"]).Expect(0);
            Assert.Equal((steps, 8000), (run["resumedSteps"], run["steps"]));
            Assert.All(held.Zip(run.X), pair => Assert.True(pair.First <= pair.Second));
            Assert.Equal(run.X, Streams.Replay(File.ReadLines(scratch["trace"]), run.X.Length));
            new PlainInstance(stream).AssertCoveredBy(run.X);
            midway += steps > 0 ? 1 : 0;
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{midway} of {kills} kills left a checkpoint.");
        Assert.True(midway > 0, "No kill came after a checkpoint.");
    }

    [Theory]
    [InlineData("\"$0\" generate graph 100 2000000000 | head -n 1", 0)]
    [InlineData("\"$0\" generate graph 100 2000000000 | \"$0\" solve - --trace - --checkpoint \"$1\" | head -n 1", 141)]
    public void A_closed_pipe_ends_an_endless_run_quietly(string pipeline, int code)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");
        Tool.Outcome run = Tool.Execute("bash", "-o", "pipefail", "-c", pipeline, Tool.Launcher, scratch["state"]).Expect(code);
        Assert.Equal((1, "", code != 0), (run.Lines.Length, run.Error, File.Exists(scratch["state"])));
    }

    [Fact]
    public void A_file_that_is_redirected_to_standard_input_is_an_input_too()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");
        string input = scratch.Write("in", Streams.Axes);
        Assert.Equal(2, Tool.Execute("sh", "-c", "\"$0\" solve - --json < \"$1\"", Tool.Launcher, input).Expect(0)["steps"]);
        Tool.Execute("sh", "-c", "\"$0\" solve - --trace \"$1\" < \"$1\"", Tool.Launcher, input).ExpectRefusal("would overwrite the input");
    }

    [Fact]
    public void A_missing_back_end_is_an_error_only_when_it_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");
        string[] bare = [$"ONLINESDP_MKL={scratch.Folder}", $"ONLINESDP_OPENBLAS={scratch.Folder}", "LC_ALL=de_DE.UTF-8", Tool.Launcher];
        Tool.Execute("env", [.. bare, "solve", Streams.Sample, "--backend", "mkl"]).ExpectRefusal(scratch.Folder);
        Assert.Equal("managed", Tool.Execute("env", [.. bare, "solve", Streams.Sample, "--json", "--upper", "99.5"]).Expect(0).Json.Text("backend"));
        Assert.Contains("tried " + scratch.Folder, Tool.Execute("env", [.. bare, "doctor"]).Expect(0).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_problem_past_the_memory_is_refused_with_the_estimate()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");
        string graph = scratch.Write("graph.txt", "20000 1\n1 2 1\n");
        Tool.Execute("env", "DOTNET_GCHeapHardLimit=0x10000000", Tool.Launcher, "solve", graph, "--policy", "paper")
            .ExpectRefusal("graph.txt, line", " MB", "memory limit");
    }

    [Fact]
    public void Fill_that_would_not_fit_is_refused_with_the_estimate()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs Linux.");
        string graph = scratch.Write("graph.jsonl", Tool.Run("generate", "graph", "20000", "80000", "--seed", "1").Expect(0).Output);
        Tool.Execute("env", "DOTNET_GCHeapHardLimit=0x10000000", Tool.Launcher, "plan", graph)
            .ExpectRefusal("The sparse factor of dimension 20000", " MB", "memory limit");
    }

    [Fact]
    public void A_terminal_gets_a_progress_bar_and_its_cursor_back()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "This needs script, from util-linux.");
        string input = scratch.Write("in", Streams.Axes), screen = scratch["screen"];
        string pipeline = $"(cat '{input}'; while [ ! -e '{scratch["seen"]}' ]; do sleep 0.05; done) | TERM=xterm '{Tool.Launcher}' solve -";
        using Process process = Tool.Start("env", "SHELL=/bin/sh", "script", "--quiet", "--flush", "--return", "--command", pipeline, screen);
        try
        {
            Tool.WaitUntil(() => File.Exists(screen) && File.ReadAllText(screen).Contains("step 2, cost 11", StringComparison.Ordinal));
        }
        finally
        {
            scratch.Write("seen", "");
        }

        Assert.Matches(@"(?s)\e\[\?25l.*\e\[\?25h.*covered: 2 steps", Tool.Finish(process).Expect(0).Output);
    }

    /// <summary>Writes to the process, and returns the step that it answers with.</summary>
    private static double Send(Process process, string text)
    {
        process.StandardInput.Write(text);
        Task<string?> answer = process.StandardOutput.ReadLineAsync();
        Assert.True(answer.Wait(TimeSpan.FromMinutes(2)), "There was no answer.");
        return JsonElement.Parse(answer.Result!).Number("step");
    }

    /// <summary>What the checkpoint holds, if there is one.</summary>
    private (long Steps, double[] X) Held(string stream, params string[] options)
    {
        if (!File.Exists(scratch["state"]))
        {
            return (0, []);
        }

        using var reader = Formats.InstanceReader.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(stream)), "stream");
        var saved = new SolverOptions { Policy = options.Contains("paper") ? Policy.Paper : Policy.Lean, Integer = options.Contains("--integer") };
        using var solver = OnlineSolver.Load(scratch["state"], reader.Problem, saved);
        return (solver.Steps, solver.Solution.ToArray());
    }
}
