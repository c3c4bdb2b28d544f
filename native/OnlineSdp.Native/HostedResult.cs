namespace OnlineSdp.Native;

/// <summary>A quote, or a plan with its dual.</summary>
internal sealed class HostedResult(State state, ReadOnlyMemory<double> solution, DualCertificate? dual = null) : Hosted
{
    public override State State => state;

    protected override string Kind => dual is null ? "a quote" : "a plan";

    protected override ReadOnlySpan<double> Solution => solution.Span;

    protected override DualCertificate Dual => dual ?? base.Dual;
}
