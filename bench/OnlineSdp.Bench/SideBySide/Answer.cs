using OnlineSdp.Bench.Instances;
using OnlineSdp.Bench.Reporting;

namespace OnlineSdp.Bench.SideBySide;

/// <summary>What the published command line printed for an instance, and how long its whole process took.</summary>
internal sealed record Answer(Child Run)
{
    private const int PlanSeconds = 30;

    public double Seconds => Run.Seconds;

    public double Cost => Field("cost");

    public double Bound => Field("lowerBound");

    public static Answer Solve(string program, FileInstance instance, Backend backend, params string[] options) =>
        Of([program, "solve", .. instance.Arguments, .. options], backend);

    /// <summary>A plan has a time limit, so its gap may be open.</summary>
    public static Answer Plan(string program, FileInstance instance, Backend backend, params string[] options) =>
        Of([program, "plan", .. instance.Arguments, "--time-limit", $"{PlanSeconds}", .. options], backend);

    /// <summary>The listed optimum, or where there is none the cost of a plan within 0.1%.</summary>
    /// <exception cref="SkippedException">Neither is to be had.</exception>
    public static double Optimum(Section section, string label)
    {
        if (section.Data.Optimum(label) is double listed)
        {
            return listed;
        }

        const double Gap = 0.001;
        Answer plan = Plan(section.Tool, section.Data[label], Backend.Auto, "--gap", $"{Gap}");
        return plan.IsWithin(Gap) ? plan.Cost : throw new SkippedException($"{label} has no listed optimum, and no plan came near enough to one.");
    }

    public bool IsWithin(double gap) => Cost <= (1 + gap) * Bound;

    /// <summary>Runs a command that ends in the arguments of <c>solve</c> or <c>plan</c>. A run that is stopped at the limit has no fields.</summary>
    public static Answer Of(string[] command, Backend backend, double limitSeconds = double.PositiveInfinity) =>
        new(Child.Median(() => Child.SucceedOrStop([.. command, "--backend", backend.Word(), "--json"], limitSeconds)));

    public double Field(string name) => Run.Number($"\"{name}\":") is var value && double.IsFinite(value)
        ? value
        : throw new BenchException($"The result has no \"{name}\".");
}
