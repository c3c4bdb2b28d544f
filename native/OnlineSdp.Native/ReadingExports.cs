using System.Runtime.InteropServices;
using static OnlineSdp.Native.Arguments;

namespace OnlineSdp.Native;

/// <summary>The functions of onlinesdp.h that only read.</summary>
internal static unsafe class ReadingExports
{
    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_get_state")]
    private static Code GetState(nint handle, State* state)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            Required(state, nameof(state)) = lease.Hosted.State;
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_get_size")]
    private static Code GetSize(nint handle, int* variables, int* dimension)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            (Required(variables, nameof(variables)), Required(dimension, nameof(dimension))) = lease.Hosted.Size;
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_get_name")]
    private static Code GetName(nint handle, int variable, nint* name)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            Required(name, nameof(name)) = lease.Hosted.As<HostedProblem>().LendName(variable);
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_get_dual")]
    private static Code GetDual(nint handle, int part, long* step, MatrixArgument* matrix)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            (Required(step, nameof(step)), Required(matrix, nameof(matrix))) = lease.Hosted.LendDual(part);
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_get_array")]
    private static Code GetArray(nint handle, ArrayKind array, double* buffer, long capacity)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.CopyArray(array, Span(buffer, int.CreateSaturating(capacity), nameof(buffer)));
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }
}
