using System.Runtime.InteropServices;
using OnlineSdp.LinearAlgebra;

namespace OnlineSdp.Tests.LinearAlgebra;

public sealed class ProcessorTests
{
    [Theory]
    [InlineData(Architecture.X64, "AuthenticAMD", 512, Backend.Managed, Backend.OpenBlas, Backend.Mkl)]
    [InlineData(Architecture.X64, "AuthenticAMD", 256, Backend.Managed, Backend.OpenBlas, Backend.Mkl)]
    [InlineData(Architecture.X64, "HygonGenuine", 256, Backend.Managed, Backend.OpenBlas, Backend.Mkl)]
    [InlineData(Architecture.X64, "AuthenticAMD", 128, Backend.OpenBlas, Backend.Mkl, Backend.Managed)]
    [InlineData(Architecture.X64, "GenuineIntel", 512, Backend.Mkl, Backend.Managed, Backend.OpenBlas)]
    [InlineData(Architecture.X64, "GenuineIntel", 256, Backend.Mkl, Backend.Managed, Backend.OpenBlas)]
    [InlineData(Architecture.X64, "GenuineIntel", 128, Backend.Mkl, Backend.OpenBlas, Backend.Managed)]
    [InlineData(Architecture.Arm64, "", 128, Backend.OpenBlas, Backend.Managed, Backend.Mkl)]
    public void The_order_is_the_documented_one(Architecture architecture, string vendor, int bits, Backend first, Backend second, Backend third) =>
        Assert.Equal([first, second, third], new Processor(architecture, vendor, bits).Preference());

    [Fact]
    public void The_vendor_is_the_one_that_the_kernel_reports()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Processor.Current.Architecture == Architecture.X64, "This needs Linux on x86-64.");
        string reported = File.ReadLines("/proc/cpuinfo").First(line => line.StartsWith("vendor_id", StringComparison.Ordinal));
        Assert.StartsWith(reported.Split(':')[1].Trim() + " x64, ", Backends.ProcessorDescription);
    }
}
