using System.Diagnostics;
using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace OnlineSdp.Tests.Oracle;

/// <summary>The offline optimum, from CSDP.</summary>
internal static class Csdp
{
    private static readonly string? Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "csdp")).FirstOrDefault(File.Exists);

    public static void Require() => Surroundings.Require(Program is not null, "CSDP is not installed (Debian: coinor-csdp).");

    public static double Optimum(Model model)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("onlinesdp-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "problem"), Sdpa(model));

            // By default CSDP perturbs the problem, and its optimum can then be 2e-6 too low.
            File.WriteAllText(Path.Combine(folder.FullName, "param.csdp"), "perturbobj=0\n");
            var start = new ProcessStartInfo(Program!, ["problem", "solution"]) { WorkingDirectory = folder.FullName, RedirectStandardOutput = true };
            start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
            using Process process = Process.Start(start)!;
            string log = process.StandardOutput.ReadToEnd();
            process.WaitForExit();

            // Exit code 3 is a solution of slightly reduced accuracy.
            Assert.True(process.ExitCode is 0 or 3, log);
            string x = File.ReadLines(Path.Combine(folder.FullName, "solution")).First();
            return model.Cost([.. x.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture))]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Sdpa(Model model)
    {
        int n = model.Costs.Length, m = model.Target.Order, row = n;
        var text = new StringBuilder(Invariant($"{n}\n2\n{m} {-n - model.Upper.Count(double.IsFinite)}\n"));
        text.AppendJoin(' ', model.Costs.Select(cost => Invariant($"{cost}"))).Append('\n');
        foreach ((int k, ExactMatrix matrix) in model.Matrices.Prepend(model.Target).Index())
        {
            for (int i = 0; i < m; i++)
            {
                for (int j = i; j < m; j++)
                {
                    text.Append(matrix[i, j].Sign == 0 ? "" : Invariant($"{k} 1 {i + 1} {j + 1} {(double)matrix[i, j]}\n"));
                }
            }

            text.Append(k == 0 ? "" : Invariant($"{k} 2 {k} {k} 1\n"));
            if (k > 0 && double.IsFinite(model.Upper[k - 1]))
            {
                text.Append(Invariant($"{k} 2 {++row} {row} -1\n0 2 {row} {row} {-model.Upper[k - 1]}\n"));
            }
        }

        return text.ToString();
    }
}
