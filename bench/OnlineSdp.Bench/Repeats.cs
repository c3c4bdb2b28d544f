namespace OnlineSdp.Bench;

internal static class Repeats
{
    /// <summary>The run with the median time, of as many as start within the given seconds. So a long run is made only once.</summary>
    public static T Median<T>(Func<T> run, Func<T, double> seconds, int mostRuns, double withinSeconds)
    {
        List<T> runs = [run()];
        while (runs.Count < mostRuns && runs.Sum(seconds) < withinSeconds)
        {
            runs.Add(run());
        }

        return runs.OrderBy(seconds).ElementAt(runs.Count / 2);
    }
}
