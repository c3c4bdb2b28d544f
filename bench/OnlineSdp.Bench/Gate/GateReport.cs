using OnlineSdp.Bench.Reporting;
using static OnlineSdp.Bench.Reporting.Numbers;

namespace OnlineSdp.Bench.Gate;

/// <summary>Holds readings against their budgets.</summary>
internal sealed class GateReport
{
    private readonly List<string> broken = [];
    private readonly Table budgets = new(["case", .. Quantity.All.Select(quantity => quantity.Name)]);
    private readonly Table exponents = new("exponent", "measured / budget");
    private readonly Table stages =
        new(["case", "back end", "in all", "calibration", .. Enum.GetValues<SolverStage>().Select(stage => stage.Word())]);
    private readonly List<string> skipped = [];
    private int held;

    /// <param name="file">The budgets.</param>
    /// <param name="readings">By the name of the case. A case that has none was skipped.</param>
    public GateReport(BudgetFile file, IReadOnlyDictionary<string, Reading> readings)
    {
        foreach (Case one in file.Cases)
        {
            if (!readings.TryGetValue(one.Name, out Reading? reading))
            {
                skipped.Add($"Skipped: {one.Name}, since {one.Backend} is not installed.");
                continue;
            }

            if (reading.Trial.Fault is { } fault)
            {
                broken.Add($"Broken: {one.Name}/cover: {fault}.");
            }

            budgets.Add([one.Name, .. Quantity.All.Select(quantity => one.Budgets!.TryGetValue(quantity.Name, out double budget)
                ? Check($"{one.Name}/{quantity.Name}", quantity.Of(reading), budget)
                : Quantity.For(one).Contains(quantity) ? Short(quantity.Of(reading)) : "")]);
            stages.Add(
            [
                one.Name, reading.Trial.Backend.Word(), Figure(1e3 * reading.Trial.Seconds), Figure(1e3 * reading.Unit),
                .. Enum.GetValues<SolverStage>().Select(stage => $"{reading.Online?.Statistics.TimeIn(stage).TotalMilliseconds:F1}"),
            ]);
        }

        foreach (Slope slope in file.Exponents ?? [])
        {
            double? exponent = Fit(slope, readings);
            exponents.Add(slope.Name, exponent is null ? "skipped" : Check($"exponent/{slope.Name}", exponent.Value, slope.Budget!.Value));
        }
    }

    public bool Passed => broken.Count == 0;

    public string Verdict =>
        string.Join("\n\n", [.. skipped, .. broken, Passed ? $"Passed: all {held} budgets hold." : $"Failed: {broken.Count} broken."]);

    /// <summary>Null if one of its cases was skipped.</summary>
    public static double? Fit(Slope slope, IReadOnlyDictionary<string, Reading> readings) =>
        slope.Sizes.Keys.All(readings.ContainsKey) ? Exponent([.. slope.Sizes.Select(size => (size.Value, readings[size.Key].Time))]) : null;

    public override string ToString() =>
        $"# Performance gate\n\n## Measured / budget\n\n{budgets}\n{exponents}\n## Milliseconds by stage\n\n{stages}\n## Verdict\n\n{Verdict}\n";

    private static string Short(double value) => value == Math.Round(value) ? $"{value:N0}" : Figure(value);

    private string Check(string name, double value, double budget)
    {
        if (value <= budget)
        {
            held++;
            return $"{Short(value)} / {Short(budget)}";
        }

        broken.Add($"Broken: {name} is {Short(value)}, over its budget of {Short(budget)}.");
        return $"**{Short(value)}** / {Short(budget)}";
    }
}
