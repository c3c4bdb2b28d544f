namespace OnlineSdp.LinearAlgebra.Native;

/// <summary>A library's limit on the threads that serve calls from the current thread. The default value is for one that needs none.</summary>
internal readonly unsafe struct ThreadLimit
{
    private readonly nint get;
    private readonly nint set;

    private ThreadLimit(nint get, nint set)
    {
        this.get = get;
        this.set = set;
    }

    /// <summary>From one function, which sets the limit and returns the old one.</summary>
    public static ThreadLimit Exchanged(nint exchange) => new(0, exchange);

    public static ThreadLimit ReadAndSet(nint get, nint set) => new(get, set);

    /// <summary>Holds the limit at 1, and then gives the host its own back.</summary>
    public Scope HoldAtOne() => new(this);

    private int Exchange(int threads)
    {
        if (get == 0)
        {
            return set == 0 ? 0 : ((delegate* unmanaged[Cdecl]<int, int>)set)(threads);
        }

        int previous = ((delegate* unmanaged[Cdecl]<int>)get)();
        ((delegate* unmanaged[Cdecl]<int, void>)set)(threads);
        return previous;
    }

    public readonly ref struct Scope(ThreadLimit limit)
    {
        private readonly int previous = limit.Exchange(1);

        public void Dispose() => limit.Exchange(previous);
    }
}
