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
        // CSDP's tolerances are absolute for small numbers, so a small problem is solved in units of its largest demand.
        double largest = model.Demands.SelectMany(demand => Enumerable.Range(0, demand.Order).Select(j => (double)demand[j, j])).Append(0).Max();
        double unit = largest is > 0 and < 1 ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("onlinesdp-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "problem"), Sdpa(model, unit));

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
                .Select(word => unit * double.Parse(word, CultureInfo.InvariantCulture))]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The first block holds the bounds, and each demand has one after it.</summary>
    private static string Sdpa(Model model, double unit)
    {
        (int n, int m, ExactMatrix[] demands) = (model.Costs.Length, model.Target.Order, [.. model.Demands]);
        var text = new StringBuilder(Invariant($"{n}\n{demands.Length + 1}\n{-n - model.Upper.Count(double.IsFinite)} "));
        text.AppendJoin(' ', demands.Select(_ => m)).Append('\n').AppendJoin(' ', model.Costs.Select(cost => Invariant($"{cost}"))).Append('\n');
        for (int k = 1, row = n; k <= n; k++)
        {
            text.Append(Invariant($"{k} 1 {k} {k} 1\n0 1 {k} {k} {model.Owned[k - 1] / unit}\n"));
            if (double.IsFinite(model.Upper[k - 1]))
            {
                text.Append(Invariant($"{k} 1 {++row} {row} -1\n0 1 {row} {row} {-model.Upper[k - 1] / unit}\n"));
            }
        }

        return text.AppendJoin("", from demand in demands.Index()
                                   from term in model.Matrices.Prepend(demand.Item).Index()
                                   from i in Enumerable.Range(0, m)
                                   from j in Enumerable.Range(i, m - i)
                                   where term.Item[i, j].Sign != 0
                                   let value = (double)term.Item[i, j] / (term.Index == 0 ? unit : 1)
                                   select Invariant($"{term.Index} {demand.Index + 2} {i + 1} {j + 1} {value}\n")).ToString();
    }
}
