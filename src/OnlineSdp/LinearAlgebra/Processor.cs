using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using OnlineSdp.LinearAlgebra.Managed;

namespace OnlineSdp.LinearAlgebra;

/// <summary>All that the choice of a back end depends on. Nothing is timed, so the choice and the results repeat.</summary>
/// <param name="Architecture">The instruction set of the process.</param>
/// <param name="Vendor">The name that an x86 processor gives its maker, and otherwise empty.</param>
/// <param name="VectorBits">The width that managed code uses, which a native AOT build may hold below the processor's.</param>
internal sealed record Processor(Architecture Architecture, string Vendor, int VectorBits)
{
    public static Processor Current { get; } = new(RuntimeInformation.ProcessArchitecture, ReadVendor(), VectorKernels.WidestBits);

    /// <summary>The back ends, from the one that should be fastest here. docs/backends.md gives the reasons.</summary>
    public Backend[] Preference() => (Vendor == "GenuineIntel", VectorBits >= 256) switch
    {
        (true, true) => [Backend.Mkl, Backend.Managed, Backend.OpenBlas],
        (true, false) => [Backend.Mkl, Backend.OpenBlas, Backend.Managed],
        (false, true) => [Backend.Managed, Backend.OpenBlas, Backend.Mkl],
        (false, false) when Architecture is Architecture.X64 or Architecture.X86 => [Backend.OpenBlas, Backend.Mkl, Backend.Managed],
        _ => [Backend.OpenBlas, Backend.Managed, Backend.Mkl],
    };

    public override string ToString() => $"{Vendor} {Architecture.ToString().ToLowerInvariant()}, {VectorBits}-bit vectors".TrimStart();

    private static string ReadVendor()
    {
        if (!X86Base.IsSupported)
        {
            return "";
        }

        (_, int first, int third, int second) = X86Base.CpuId(0, 0);
        return System.Text.Encoding.ASCII.GetString(MemoryMarshal.AsBytes<int>([first, second, third])).Trim();
    }
}
