namespace OnlineSdp.Cli.Output;

/// <summary>The cost and the lower bound at evenly spaced steps. When it is full it drops every other one, so its memory is bounded.</summary>
internal sealed class History
{
    public const int Capacity = 1024;

    private readonly List<Point> kept = [];
    private long stride = 1;
    private Point last;

    public History(long step, double cost, double lowerBound) => kept.Add(last = new Point(step, cost, lowerBound));

    /// <summary>The points in order, with the first and the last.</summary>
    public Point[] Points => kept[^1].Step == last.Step ? [.. kept[..^1], last] : [.. kept, last];

    public void Add(in StepResult step)
    {
        last = new Point(step.Step, step.Cost, step.LowerBound);
        if (last.Step - kept[^1].Step < stride)
        {
            return;
        }

        kept.Add(last);
        if (kept.Count > Capacity)
        {
            for (int i = 0; i <= Capacity / 2; i++)
            {
                kept[i] = kept[2 * i];
            }

            kept.RemoveRange((Capacity / 2) + 1, Capacity / 2);
            stride *= 2;
        }
    }

    /// <summary>Gives the last step the bound that the run ended with.</summary>
    public void EndWith(double lowerBound) => last = last with { LowerBound = lowerBound };

    public readonly record struct Point(long Step, double Cost, double LowerBound);
}
