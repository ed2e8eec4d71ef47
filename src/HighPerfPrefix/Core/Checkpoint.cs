namespace HighPerfPrefix;

/// <summary>
/// A place where a long call can be stopped. A token is cancelled from another thread, but C and Python must be asked on
/// their own, so a checkpoint also runs the callback of the thread that passes it.
/// </summary>
internal static class Checkpoint
{
    /// <summary>A loop of cheap steps passes a checkpoint once in so many. A power of two.</summary>
    private const int Steps = 1 << 12;

    /// <summary>What this thread runs at each checkpoint. It throws to stop the call.</summary>
    [field: ThreadStatic]
    public static Action? Callback { get; set; }

    public static void Pass(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (Callback is Action callback)
        {
            Run(callback);
        }
    }

    /// <summary>For a loop that counts its steps by one, up or down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PassAt(long step, CancellationToken cancellationToken)
    {
        if ((step & (Steps - 1)) == Steps - 1)
        {
            Pass(cancellationToken);
        }
    }

    /// <summary>The callback may call the library, which must not call it back in turn.</summary>
    private static void Run(Action callback)
    {
        Callback = null;
        try
        {
            callback();
        }
        finally
        {
            Callback = callback;
        }
    }
}
