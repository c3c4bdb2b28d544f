namespace OnlineSdp.Policies;

/// <summary>
/// Keeps what is spent within the advice at a fixed multiple of what is spent beyond it, by buying more of all of the advice. So if the advice
/// covers, x reaches it before much else has been bought, and then needs nothing more.
/// </summary>
internal sealed class AdviceShare(Holdings holdings, Transaction journal)
{
    /// <summary>Catching up takes a pass over all variables, so it waits until this share of the spending is owed.</summary>
    private const double Lag = 0.05;

    private readonly JournalValue<(double Within, double Beyond, bool IsReached)> saved = journal.Value<(double, double, bool)>();

    private ref (double Within, double Beyond, bool IsReached) Now => ref saved.Value;

    public void Restart() => Now = default;

    /// <summary>Takes in a purchase, before it is made.</summary>
    public void Note(int variable, double amount)
    {
        if (holdings.Advice is not null)
        {
            double beyond = Beyond(variable, amount), price = holdings.Prices.Values[variable] * Math.Max(0, amount - holdings.Amounts[variable]);
            Now = (Now.Within + Math.Max(0, price - beyond), Now.Beyond + beyond, Now.IsReached);
        }
    }

    /// <summary>Buys what the advice would be owed after a proposal. True if that completes it, and the proposal may no longer be needed.</summary>
    public bool CatchUp(Proposal proposal)
    {
        if (holdings.Advice is not { } advice || Now.IsReached)
        {
            return false;
        }

        (double beyond, double left) = (0, 0);
        foreach ((int variable, double amount) in proposal.Raises)
        {
            beyond += Beyond(variable, amount);
        }

        double owed = (advice.Share * (Now.Beyond + beyond)) - Now.Within - (proposal.Price - beyond);
        if (!(owed > Math.Min(Lag, 0.4 * advice.Share) * (Now.Within + Now.Beyond)))
        {
            return false;
        }

        for (int i = 0; i < advice.Goal.Length; i++)
        {
            left += holdings.Prices.Values[i] * Math.Max(0, advice.Goal[i] - holdings.Amounts[i]);
        }

        for (int i = 0; i < advice.Goal.Length; i++)
        {
            holdings.Publish(
                i, Math.Min(advice.Goal[i], owed >= left ? advice.Goal[i] : double.Lerp(holdings.Amounts[i], advice.Goal[i], owed / left)));
        }

        (Now.Within, Now.IsReached) = (Now.Within + Math.Min(owed, left), owed >= left);
        return Now.IsReached && left > 0;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(holdings.Advice?.Trust ?? 0);
        if (holdings.Advice is { } advice)
        {
            writer.WriteAmounts(advice.Goal);
            writer.WriteEach(Now.Within, Now.Beyond);
        }
    }

    public void Read(BinaryReader reader, double[] upper, double[] costs)
    {
        if (reader.Version() >= 2 && reader.ReadAmount(most: 1) is > 0 and double trust)
        {
            holdings.Advice = new Advice([.. reader.ReadAmounts(upper.Length).Zip(upper, Math.Min)], trust, costs);
            Now = (reader.ReadAmount(), reader.ReadAmount(), false);
        }
    }

    private double Beyond(int variable, double amount) =>
        holdings.Prices.Values[variable] * Math.Max(0, amount - Math.Max(holdings.Amounts[variable], holdings.Advice!.Goal[variable]));
}
