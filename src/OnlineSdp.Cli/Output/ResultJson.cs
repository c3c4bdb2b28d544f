using System.Text.Json;

namespace OnlineSdp.Cli.Output;

/// <summary>The result of <c>solve</c> or <c>plan</c>, with <c>--json</c>.</summary>
internal static class ResultJson
{
    /// <summary>In the order of <see cref="SolverStage"/>.</summary>
    private static readonly string[] Stages = ["input", "probe", "update", "refactor", "eigen", "scores", "purchase", "dual", "rounding"];

    public static void Write(Stream output, Outcome outcome) => JsonOutput.WriteObject(output, json =>
    {
        OnlineRun? online = outcome.Online;
        json.WriteString("status"u8, outcome.Status);
        json.WriteString("format"u8, outcome.Format);
        json.WriteString("policy"u8, outcome.Policy);
        json.WriteString("backend"u8, Words.Of(outcome.Backend));
        json.WriteNumber("variables"u8, outcome.Problem.Variables);
        json.WriteNumber("dimension"u8, outcome.Problem.Dimension);
        json.WriteNumber("steps"u8, outcome.Steps);
        json.WriteNumber("resumedSteps"u8, online?.ResumedSteps ?? 0);
        json.WriteReal("cost"u8, outcome.Cost);
        json.WriteReal("lowerBound"u8, outcome.LowerBound);
        json.WriteReal("certifiedRatio"u8, outcome.CertifiedRatio);
        if (outcome.Plan is { Status: StepStatus.Covered } plan)
        {
            if (online is not null)
            {
                json.WriteReal("hindsightCost"u8, plan.Cost);
            }

            json.WriteReal("gap"u8, Math.Max(0, plan.Gap));
            json.WriteBoolean("gapOpen"u8, !plan.IsGapClosed);
        }

        if (online is { Options.Integer: true })
        {
            json.WriteNumber("seed"u8, online.Options.Seed);
            json.WriteReal("fractionalCost"u8, online.FractionalCost);
            json.WriteNumber("repairs"u8, online.Statistics.Repairs);
        }

        json.WriteNumber("witnesses"u8, online?.Statistics.Witnesses ?? 0);
        json.WriteNumber("seconds"u8, outcome.Seconds);
        if (online is not null)
        {
            WriteStatistics(json, online.Statistics);
        }

        if (outcome.Direction is not null)
        {
            json.WriteList("direction"u8, outcome.Direction);
        }

        json.WriteList("x"u8, outcome.X.Span);
        WriteNames(json, outcome.Problem);
    });

    /// <summary>What the input calls each entry of x, if it names any.</summary>
    private static void WriteNames(Utf8JsonWriter json, CoveringProblem problem)
    {
        int named = 0;
        while (named < problem.Variables && problem.Name(named) is null)
        {
            named++;
        }

        if (named < problem.Variables)
        {
            json.WriteStartArray("names"u8);
            for (int i = 0; i < problem.Variables; i++)
            {
                json.WriteStringValue(problem.Name(i));
                json.FlushIfFull();
            }

            json.WriteEndArray();
        }
    }

    private static void WriteStatistics(Utf8JsonWriter json, SolverStatistics statistics)
    {
        json.WriteStartObject("statistics"u8);
        json.WriteNumber("refactorisations"u8, statistics.Refactorisations);
        json.WriteNumber("eigenproblems"u8, statistics.Eigenproblems);
        json.WriteNumber("slackUpdates"u8, statistics.SlackUpdates);
        json.WriteNumber("flops"u8, statistics.Flops);
        json.WriteNumber("phases"u8, statistics.Phases);
        if (statistics.Sparsity is double sparsity)
        {
            json.WriteReal("sparsity"u8, sparsity);
        }

        json.WriteStartObject("stageSeconds"u8);
        for (int stage = 0; stage < Stages.Length; stage++)
        {
            json.WriteNumber(Stages[stage], statistics.TimeIn((SolverStage)stage).TotalSeconds);
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
