using System.Runtime.InteropServices;
using static OnlineSdp.Native.Arguments;

namespace OnlineSdp.Native;

/// <summary>The functions of onlinesdp.h that take steps, or do other work on them.</summary>
internal static unsafe class SolvingExports
{
    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_add")]
    private static Code Add(nint handle, MatrixArgument* increment) => Send(handle, new(StepKind.Add, increment));

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_raise")]
    private static Code Raise(nint handle, MatrixArgument* target) => Send(handle, new(StepKind.Raise, target));

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_require")]
    private static Code Require(nint handle, MatrixArgument* demand) => Send(handle, new(StepKind.Require, demand));

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_grow")]
    private static Code Grow(nint handle, int count, int* owner, int* column, double* value) =>
        Send(handle, new(StepKind.Grow, null, new(count, owner, column, value)));

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_take")]
    private static Code Take(nint handle, StepArgument* step)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            return lease.Hosted.As<HostedProblem>().Take(Required(step, nameof(step)));
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_quote")]
    private static Code Quote(nint handle, StepArgument* step, nint* result)
    {
        try
        {
            Required(result, nameof(result)) = 0;
            using Handles.Lease lease = Handles.Enter(handle);
            return Give(lease.Hosted.As<HostedSolver>().Quote(Required(step, nameof(step))), result);
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_plan")]
    private static Code Plan(nint handle, double gap, double seconds, nint* result)
    {
        try
        {
            Required(result, nameof(result)) = 0;
            using Handles.Lease lease = Handles.Enter(handle);
            return Give(lease.Hosted.As<HostedProblem>().Plan(gap, seconds), result);
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_advise")]
    private static Code Advise(nint handle, double* x, int count, double trust)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedSolver>().Advise(Span(x, count, nameof(x)), trust);
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_improve_bound")]
    private static Code ImproveBound(nint handle)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            lease.Hosted.As<HostedSolver>().ImproveBound();
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "onlinesdp_cancel")]
    private static Code Cancel(nint handle)
    {
        try
        {
            Handles.Cancel(handle);
            return Code.Ok;
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    private static Code Send(nint handle, in StepArgument step)
    {
        try
        {
            using Handles.Lease lease = Handles.Enter(handle);
            return lease.Hosted.As<HostedProblem>().Take(step);
        }
        catch (Exception error)
        {
            return Failures.Record(error);
        }
    }

    private static Code Give(HostedResult? found, nint* result)
    {
        *result = found is null ? 0 : Handles.Add(found);
        return found is null ? Failures.Infeasible() : Code.Ok;
    }
}
