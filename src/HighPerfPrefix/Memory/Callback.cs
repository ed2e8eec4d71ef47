namespace HighPerfPrefix.Memory;

/// <summary>
/// Marks a call from a query into the caller's code. Disposing the index from there would wait for that very query,
/// and a <see cref="ReadScope"/> does not say whose it is.
/// </summary>
internal readonly ref struct Callback
{
    [ThreadStatic]
    private static Stack<object>? _callersOnThisThread;

    private readonly Stack<object> _callers;

    public Callback(object caller)
    {
        _callers = _callersOnThisThread ??= new();
        _callers.Push(caller);
    }

    /// <summary>Refuses a disposal on a thread that is inside one of the caller's callbacks.</summary>
    public static void RequireOutside(object caller)
    {
        if (_callersOnThisThread?.Contains(caller) == true)
        {
            throw new InvalidOperationException("An index cannot be disposed from inside its own read of a key; dispose it after the query has returned.");
        }
    }

    public void Dispose() => _callers.Pop();
}
