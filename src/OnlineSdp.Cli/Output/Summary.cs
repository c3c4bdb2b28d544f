using System.Globalization;
using System.Text;

namespace OnlineSdp.Cli.Output;

/// <summary>The result of <c>solve</c> or <c>plan</c>, for people.</summary>
internal static class Summary
{
    private const int PurchasesShown = 8;
    private const int LongestName = 40;
    private const int LabelWidth = 17;

    public static string Of(Outcome outcome)
    {
        var text = new StringBuilder();
        string steps = Words.Count(outcome.Steps, "step");
        text.Append((outcome.Direction, outcome.Online) switch
        {
            (null, _) => $"covered: {steps}",
            (_, null) => $"infeasible: {steps}",
            _ => $"infeasible at step {Words.Whole(outcome.Steps + 1)}, after {steps} covered",
        });
        text.Append(", " + Words.Count(outcome.Problem.Variables, "variable") + ", dimension " + Words.Whole(outcome.Problem.Dimension) + "\n\n");
        if (outcome.Online is not null || outcome.Direction is null)
        {
            AppendCosts(text, outcome);
        }

        if (outcome.Direction is not null)
        {
            Row(text, "direction", Describe(outcome.Direction));
        }

        Row(text, "format", outcome.Format);
        string policy = outcome.Online is null ? "" : outcome.Policy + " policy, ";
        Row(text, "time", $"{Words.Number(outcome.Seconds, 3)} s  ({policy}{Words.Of(outcome.Backend)} back end)");
        AppendPurchases(text, outcome);
        return text.ToString();
    }

    public static void Row(StringBuilder text, string label, string value) => text.Append(label.PadRight(LabelWidth)).Append(value).Append('\n');

    private static void AppendCosts(StringBuilder text, Outcome outcome)
    {
        Row(text, "cost", Words.Number(outcome.Cost) + (outcome.Problem.Owned.ContainsAnyExcept(0) ? "  (beyond what is owned)" : ""));
        Row(text, "lower bound", Words.Number(outcome.LowerBound));
        if (outcome.Online is not null)
        {
            Row(text, "certified ratio", Words.Ratio(outcome.CertifiedRatio) + "  (cost over the best in hindsight, at most)");
        }

        if (outcome.Online is { Options.Integer: true } rounded)
        {
            Row(text, "before rounding", Words.Number(rounded.FractionalCost));
            Row(text, "repairs", Words.Whole(rounded.Statistics.Repairs));
        }

        if (outcome.Plan is not PlanResult plan)
        {
            return;
        }

        if (outcome.Online is not null)
        {
            string extra = plan.Cost > 0 ? $"  (being online cost {Words.Gap((outcome.Cost / plan.Cost) - 1)} more)" : "";
            Row(text, "in hindsight", Words.Number(plan.Cost) + extra);
        }

        string state = plan.IsGapClosed ? "closed: the plan is within this of the optimum" : "still open: a cheaper plan may exist";
        Row(text, "gap", $"{Words.Gap(plan.Gap)}  ({state})");
    }

    /// <summary>A short direction in full, and of a long one the largest entries.</summary>
    private static string Describe(double[] direction)
    {
        if (direction.Length <= PurchasesShown)
        {
            return $"({string.Join(", ", direction.Select(entry => Words.Number(entry + 0.0, 4)))})";
        }

        int[] used = [.. Enumerable.Range(0, direction.Length).Where(i => direction[i] != 0).OrderByDescending(i => Math.Abs(direction[i]))];
        return string.Join(", ", used.Take(4).Select(i => $"v[{Words.Whole(i)}] = {Words.Number(direction[i], 4)}"))
            + (used.Length > 4 ? ", … (--json has it all)" : "");
    }

    private static void AppendPurchases(StringBuilder text, Outcome outcome)
    {
        const string Heading = "largest purchases";
        List<Purchase> largest = Purchase.Largest(outcome.Problem, outcome.X.Span, PurchasesShown, LongestName);
        if (largest.Count == 0)
        {
            return;
        }

        int width = Heading.Length;
        largest.ForEach(purchase => width = Math.Max(width, purchase.Name.Length));
        text.Append('\n');
        Line(Heading, "amount", "cost", "share");
        foreach (Purchase purchase in largest)
        {
            string share = (purchase.Cost == 0 ? 0 : 100 * purchase.Cost / outcome.Cost).ToString("F1", CultureInfo.InvariantCulture);
            Line(purchase.Name, Words.Number(purchase.Amount, 5), Words.Number(purchase.Cost, 5), share + "%");
        }

        void Line(string name, string amount, string cost, string share) =>
            text.Append(name.PadRight(width)).Append(amount.PadLeft(12)).Append(cost.PadLeft(12)).Append(share.PadLeft(8)).Append('\n');
    }
}
