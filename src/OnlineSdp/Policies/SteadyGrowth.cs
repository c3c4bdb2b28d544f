namespace OnlineSdp.Policies;

/// <summary>
/// In a long stream whose cost rises in step with its length, the next many small purchases will add up to more of what has been bought. This buys
/// that at once, in a fraction of the time.
/// </summary>
internal sealed class SteadyGrowth(Transaction journal)
{
    /// <summary>The share by which x is raised.</summary>
    private const double Ahead = 0.015;

    /// <summary>The growth is steady when the cost has risen by this share while the stream grew by no more than twice that.</summary>
    private const double Evidence = 0.002;

    /// <summary>A stream is long from this many steps for each coordinate.</summary>
    private const int Long = 30;

    /// <summary>The steps so far, and the step and the cost at which the evidence began.</summary>
    private readonly JournalValue<(double Steps, double Since, double Cost)> saved = journal.Value<(double, double, double)>();

    public void CountStep() => saved.Value.Steps++;

    /// <summary>The factor by which to raise all of x, with a purchase.</summary>
    public double Factor(double spent, double price, int dimension)
    {
        (double steps, double since, double cost) = saved.Value;
        (since, cost) = steps > (1 + (2 * Evidence)) * since ? (steps, spent) : (since, cost);
        bool isSteady = steps > Long * dimension && spent + price > (1 + Evidence) * cost && spent > cost && price < Ahead * spent;
        saved.Value = (steps, isSteady ? 0 : since, cost);
        return isSteady ? 1 + Ahead : 1;
    }

    public void Write(BinaryWriter writer) => writer.WriteEach(saved.Value.Steps, saved.Value.Since, saved.Value.Cost);

    public void Read(BinaryReader reader) => saved.Value = (reader.ReadAmount(), reader.ReadAmount(), reader.ReadAmount());
}
