using System.CommandLine;

namespace OnlineSdp.Bench.Gate;

/// <summary>Runs the cases of a budget file, and checks or records their budgets.</summary>
internal static class GateCommand
{
    private const double ExponentAllowance = 0.3;

    public static Command Create()
    {
        var budgets = new Argument<FileInfo?>("budgets") { Description = "By default bench/budgets.json.", Arity = ArgumentArity.ZeroOrOne };
        var record = new Option<bool>("--record") { Description = "Replace the file's budgets by what is measured now, with headroom." };
        var report = new Option<FileInfo>("--report") { Description = "Where the report goes; by default artifacts/bench/gate.md." };
        var noBlocking = new Option<bool>("--no-blocking") { Description = "Apply each update of the slack at once, to see the gate fail." };
        var command = new Command("gate", "Check counts, memory, cost and relative time against budgets.") { budgets, record, report, noBlocking };
        command.SetAction(given =>
        {
            string path = given.GetValue(budgets)?.FullName ?? Path.Combine(Checkout.Root, "bench", "budgets.json");
            GateReport result = Run(path, given.GetValue(record), !given.GetValue(noBlocking));
            Console.Write(result);
            File.WriteAllText(given.GetValue(report)?.FullName ?? Path.Combine(Checkout.Artifacts, "gate.md"), result.ToString());
            return result.Passed ? 0 : 1;
        });
        return command;
    }

    public static GateReport Run(string path, bool records, bool isBlocked)
    {
        BudgetFile file = BudgetFile.Read(path, needsBudgets: !records);
        var calibration = new Calibration();
        Dictionary<string, Reading> readings = [];
        foreach (Case one in file.Cases)
        {
            (Policy policy, Backend backend) = (one.Policy ?? Policy.Lean, one.Backend ?? Backend.Managed);
            var options = new SolverOptions { Policy = policy, Backend = backend, Threads = 1, Integer = one.Integer == true, IsBlocked = isBlocked };
            try
            {
                readings[one.Name] = Reading.Take(one.Open(Path.GetDirectoryName(path)!), options, one.Plan == true, calibration);
            }
            catch (BackendUnavailableException) when (!records && Environment.GetEnvironmentVariable("ONLINESDP_REQUIRE_ALL") != "1")
            {
                // The report names the case as skipped.
            }
            catch (Exception error) when (error is BenchException or CoveringInputException or PrecisionException)
            {
                throw new BenchException($"{path}: case \"{one.Name}\": {error.Message}");
            }
        }

        if (readings.Count == 0)
        {
            throw new BenchException($"{path}: every case needs a back end that is not installed, so nothing was checked.");
        }

        if (records)
        {
            Record(file, readings);
            file.Write(path);
        }

        return new GateReport(file, readings);
    }

    private static void Record(BudgetFile file, Dictionary<string, Reading> readings)
    {
        file.Cases.ForEach(one =>
            one.Budgets = Quantity.For(one).ToDictionary(quantity => quantity.Name, quantity => quantity.Budget(readings[one.Name])));
        file.Exponents?.ForEach(slope => slope.Budget = Math.Round(GateReport.Fit(slope, readings)!.Value + ExponentAllowance, 2));
    }
}
