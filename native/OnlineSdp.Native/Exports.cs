using System.Runtime.InteropServices;
using static OnlineSdp.Native.Arguments;

namespace OnlineSdp.Native;

/// <summary>The functions of onlinesdp.h that make and keep a handle. An exception in C would end the process, so each catches everything.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_create")]
    private static Code Create(int dimension, Options* options, nint* handle) => Open(dimension, options, handle, isOffline: false);

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_create_offline")]
    private static Code CreateOffline(int dimension, Options* options, nint* handle) => Open(dimension, options, handle, isOffline: true);

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_add_variable")]
    private static Code AddVariable(nint handle, MatrixArgument* matrix, double cost, double upper) => Offer(handle, matrix, cost, upper, 0, null);

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_add_candidate")]
    private static Code AddCandidate(nint handle, MatrixArgument* matrix, double cost, double upper, double owned, byte* name) =>
        Offer(handle, matrix, cost, upper, owned, name);

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_start")]
    private static Code Start(nint handle)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedProblem>().Start();
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_save")]
    private static Code Save(nint handle, byte* path)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedSolver>().Save(Arguments.Path(path));
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_load")]
    private static Code Load(nint handle, byte* path)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedSolver>().Load(Arguments.Path(path));
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_destroy")]
    private static Code Destroy(nint handle)
    {
        try
        {
            Handles.Destroy(handle);
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_last_error")]
    private static byte* LastError() => Failures.LastMessage;

    private static Code Open(int dimension, Options* options, nint* handle, bool isOffline)
    {
        try
        {
            Required(handle, nameof(handle)) = 0;
            Options given = options == null ? default : *options;
            *handle = Handles.Add(isOffline ? new HostedOffline(dimension, given) : new HostedSolver(dimension, given));
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    private static Code Offer(nint handle, MatrixArgument* matrix, double cost, double upper, double owned, byte* name)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedProblem>().AddVariable(Required(matrix, nameof(matrix)), cost, upper, owned, Marshal.PtrToStringUTF8((nint)name));
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }
}
