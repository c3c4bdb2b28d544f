using System.CommandLine;

namespace OnlineSdp.Cli.Commands;

/// <summary>How far a plan goes, for <c>plan</c> and <c>solve --hindsight</c>.</summary>
internal sealed class PlanArguments
{
    public Option<string> Gap { get; } =
        Choice.Value("--gap", "G", "End the plan when its cost is within this share of its bound. The default is 0.01.");

    public Option<string> TimeLimit { get; } = Choice.Value("--time-limit", "SECONDS", "End the plan after so long, with the best so far.");

    public PlanOptions Read(ParseResult parsed) => new()
    {
        Gap = parsed.Real(Gap) switch
        {
            null => new PlanOptions().Gap,
            0 => throw Choice.Refusal(Gap.Name, parsed.Text(Gap)!, "above 0, such as 0.01"),
            double gap => gap,
        },
        TimeLimit = parsed.Real(TimeLimit) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, 1e9)) : null,
    };
}
