namespace OnlineSdp.Cli.Tests;

public sealed class DoctorTests
{
    [Fact]
    public void The_doctor_shows_the_order_of_auto_and_the_processor_behind_it()
    {
        string order = string.Join(", ", Backends.Probe().Select(status => status.Kind.ToString().ToLowerInvariant()));
        Assert.Matches($"by the order +{order}\nwhich is for +{Backends.ProcessorDescription}\n", Tool.Run("doctor").Expect(0).Output);
        Assert.Equal(Backends.ProcessorDescription, Tool.Run("doctor", "--json").Expect(0).Json.Text("processor"));
    }
}
