using OnlineSdp.Bench.Instances;

namespace OnlineSdp.Bench.Gate;

/// <summary>What the gate measured for one case.</summary>
/// <param name="Trial">A warm pass, with its counts.</param>
/// <param name="Seconds">The least processor time for a pass.</param>
/// <param name="Unit">The least time of the calibration kernel, run in between the passes.</param>
internal sealed record Reading(ITrial Trial, double Seconds, double Unit)
{
    private const int Samples = 3;
    private const double ShortestSample = 0.1;

    /// <summary>The pass, if it was online. A plan has no counts.</summary>
    public Trial? Online => Trial as Trial;

    public double Time => Seconds / Unit;

    /// <summary>Noise only adds time, so the least of a few samples is the steadiest figure.</summary>
    public static Reading Take(IInstance instance, SolverOptions options, bool isPlan, Calibration calibration)
    {
        Action pass = isPlan ? () => _ = new PlanTrial(instance, options) : () => instance.Solve(options);
        (double seconds, double unit) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int sample = 0; sample < Samples; sample++)
        {
            GC.Collect();
            (unit, double total, int passes) = (Math.Min(unit, calibration.Seconds()), 0, 0);
            for (; total < ShortestSample; passes++)
            {
                total += ProcessorTime.Of(pass);
            }

            seconds = Math.Min(seconds, total / passes);
        }

        ITrial trial = isPlan ? new PlanTrial(instance, options) : new Trial(instance, options);
        return new Reading(trial, seconds, Math.Min(unit, calibration.Seconds()));
    }
}
