namespace HighPerfPrefix.Native;

/// <summary>A forked child inherits the runtime's records of its threads, but not the threads.</summary>
internal static partial class Forks
{
    private const int Unused = -1;

    private static int _threadPoolDepth = Unused;

    /// <summary>How many forks lie between the process that loaded the library and this one.</summary>
    [LibraryImport("host", EntryPoint = "host_fork_depth")]
    [SuppressGCTransition]
    public static partial int Depth();

    /// <summary>The threads that a build may use, where 0 asks for all.</summary>
    public static int? UsableThreads(uint requested) =>
        requested == 1 || !ClaimThreadPool() ? 1 : requested == 0 ? null : int.CreateSaturating(requested);

    /// <summary>Whether this process has the pool, as the first to ask does. Work sent to an ancestor's pool would wait for ever.</summary>
    public static bool ClaimThreadPool()
    {
        Interlocked.CompareExchange(ref _threadPoolDepth, Depth(), Unused);
        return _threadPoolDepth == Depth();
    }
}
