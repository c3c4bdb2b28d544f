using System.Runtime.InteropServices;

namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>MKL through mkl_rt, which ends the process if it cannot load one of its parts. They are looked for first.</summary>
internal sealed unsafe class MklLoader(Func<string, string?> environment) : LibraryLoader(environment)
{
    private const int Lp64Interface = 0;
    private const int Ilp64Bit = 1;
    private const int IntelThreading = 0;
    private const int SequentialThreading = 1;

    protected override Backend Kind => Backend.Mkl;

    protected override string Name => "MKL";

    protected override string Variable => "ONLINESDP_MKL";

    protected override string Remedy => $"Run native/install-mkl.sh, or set {Variable} to the folder that holds mkl_rt.";

    protected override string[] FileNames => Versions("mkl_rt");

    protected override long AddressSpace => (256L + (32L * Environment.ProcessorCount)) << 20;

    protected override IEnumerable<string> OwnFolders()
    {
        if ((Setting("XDG_DATA_HOME") ?? (Setting("HOME") is { } home ? Path.Combine(home, ".local", "share") : null)) is { } data)
        {
            yield return Path.Combine(data, "onlinesdp", "mkl");
        }

        if ((Setting("MKLROOT") ?? (OperatingSystem.IsWindows() ? null : "/opt/intel/oneapi/mkl/latest")) is { } root)
        {
            yield return Path.Combine(root, OperatingSystem.IsWindows() ? "bin" : "lib");
            yield return Path.Combine(root, OperatingSystem.IsWindows() ? "redist" : "lib", "intel64");
        }
    }

    protected override NativeKernels Open(string path, out string version)
    {
        int threading = CheckParts(Path.GetDirectoryName(path)!);
        nint library = NativeLibrary.Load(path);

        // The layer in force is a mask. Its other bit, for GNU Fortran, changes only how complex results are returned.
        if ((Call(library, "MKL_Set_Interface_Layer", Lp64Interface) & Ilp64Bit) != 0)
        {
            throw new DllNotFoundException("this process already uses MKL with 64-bit integers");
        }

        // The sequential layer needs no OpenMP run time. If the host has already chosen another, each call limits its own threads.
        bool threaded = Call(library, "MKL_Set_Threading_Layer", threading) != SequentialThreading;
        ThreadLimit threads = threaded ? ThreadLimit.Exchanged(NativeLibrary.GetExport(library, "MKL_Set_Num_Threads_Local")) : default;
        var kernels = new NativeKernels(Kind, new Lapack(name => NativeLibrary.GetExport(library, name), threads));

        const int Length = 256;
        byte* text = stackalloc byte[Length];
        ((delegate* unmanaged[Cdecl]<byte*, int, void>)NativeLibrary.GetExport(library, "MKL_Get_Version_String"))(text, Length - 1);
        version = Marshal.PtrToStringUTF8((nint)text)!.Trim();
        return kernels;
    }

    private static int Call(nint library, string name, int argument) =>
        ((delegate* unmanaged[Cdecl]<int, int>)NativeLibrary.GetExport(library, name))(argument);

    // Returns the threading layer to ask for.
    private static int CheckParts(string folder)
    {
        RequirePart(folder, "mkl_core");
        if (!OperatingSystem.IsWindows())
        {
            RequirePart(folder, "mkl_intel_lp64");
        }

        RequirePart(folder, OperatingSystem.IsMacOS() ? "mkl_avx2" : "mkl_def");
        if (!HasPart(folder, "mkl_sequential") && HasPart(folder, "mkl_intel_thread")
            && HasPart(folder, OperatingSystem.IsWindows() ? "libiomp5md" : "iomp5"))
        {
            return IntelThreading;
        }

        RequirePart(folder, "mkl_sequential");
        return SequentialThreading;
    }

    private static void RequirePart(string folder, string part)
    {
        if (!HasPart(folder, part))
        {
            throw new DllNotFoundException($"{Versions(part)[^1]} is not beside it");
        }
    }

    private static bool HasPart(string folder, string part) => Array.Exists(Versions(part), name => File.Exists(Path.Combine(folder, name)));

    private static string[] Versions(string part)
    {
        (string before, string after) = OperatingSystem.IsWindows() ? (part, ".dll")
            : OperatingSystem.IsMacOS() ? ("lib" + part, ".dylib") : ("lib" + part + ".so", "");
        return [before + ".3" + after, before + ".2" + after, before + ".1" + after, before + after];
    }
}
