namespace OnlineSdp;

/// <summary>Turns a second thread's call, or a call after Dispose, into an exception before it touches anything.</summary>
internal sealed class UseGuard(string owner)
{
    private const int Idle = 0, Busy = 1, Closed = 2;

    private int state;

    public Use Enter()
    {
        Throw(Interlocked.CompareExchange(ref state, Busy, Idle));
        return new Use(this);
    }

    public T Run<T>(Func<T> work)
    {
        using Use use = Enter();
        return work();
    }

    /// <summary>Passes on an object to read a field of, unless another call is under way.</summary>
    public T Read<T>(T value)
    {
        Throw(Volatile.Read(ref state));
        return value;
    }

    /// <summary>True for the one call that should free the resources.</summary>
    public bool Close()
    {
        int before = Interlocked.CompareExchange(ref state, Closed, Idle);
        Throw(before == Busy ? Busy : Idle);
        return before == Idle;
    }

    private void Throw(int seen)
    {
        if (seen != Idle)
        {
            throw seen == Closed
                ? new ObjectDisposedException(owner)
                : new InvalidOperationException($"This {owner} is in use on another thread. Give each thread its own; they can share the problem.");
        }
    }

    public readonly ref struct Use(UseGuard guard)
    {
        public void Dispose() => Volatile.Write(ref guard.state, Idle);
    }
}
